#pragma once

// Stable CLAP extensions that Debian's headers leave out. Include <trimpot/formats/clap.h> instead.

#include <clap/plugin.h>
#include <clap/string-sizes.h>

inline constexpr char CLAP_EXT_TAIL[] = "clap.tail";
struct clap_plugin_tail_t {
  uint32_t(CLAP_ABI* get)(const clap_plugin_t*);
};
struct clap_host_tail_t {
  void(CLAP_ABI* changed)(const clap_host_t*);
};

inline constexpr char CLAP_EXT_RENDER[] = "clap.render";
using clap_plugin_render_mode = int32_t;
inline constexpr clap_plugin_render_mode CLAP_RENDER_REALTIME = 0;
inline constexpr clap_plugin_render_mode CLAP_RENDER_OFFLINE = 1;
struct clap_plugin_render_t {
  bool(CLAP_ABI* has_hard_realtime_requirement)(const clap_plugin_t*);
  bool(CLAP_ABI* set)(const clap_plugin_t*, clap_plugin_render_mode);
};

inline constexpr char CLAP_EXT_POSIX_FD_SUPPORT[] = "clap.posix-fd-support";
using clap_posix_fd_flags_t = uint32_t;
inline constexpr clap_posix_fd_flags_t CLAP_POSIX_FD_READ = 1;
inline constexpr clap_posix_fd_flags_t CLAP_POSIX_FD_WRITE = 2;
inline constexpr clap_posix_fd_flags_t CLAP_POSIX_FD_ERROR = 4;
struct clap_plugin_posix_fd_support_t {
  void(CLAP_ABI* on_fd)(const clap_plugin_t*, int, clap_posix_fd_flags_t);
};
struct clap_host_posix_fd_support_t {
  bool(CLAP_ABI* register_fd)(const clap_host_t*, int, clap_posix_fd_flags_t);
  bool(CLAP_ABI* modify_fd)(const clap_host_t*, int, clap_posix_fd_flags_t);
  bool(CLAP_ABI* unregister_fd)(const clap_host_t*, int);
};

inline constexpr char CLAP_EXT_AUDIO_PORTS_CONFIG[] = "clap.audio-ports-config";
struct clap_audio_ports_config_t {
  clap_id id;
  char name[CLAP_NAME_SIZE];
  uint32_t input_port_count;
  uint32_t output_port_count;
  bool has_main_input;
  uint32_t main_input_channel_count;
  const char* main_input_port_type;
  bool has_main_output;
  uint32_t main_output_channel_count;
  const char* main_output_port_type;
};
struct clap_plugin_audio_ports_config_t {
  uint32_t(CLAP_ABI* count)(const clap_plugin_t*);
  bool(CLAP_ABI* get)(const clap_plugin_t*, uint32_t, clap_audio_ports_config_t*);
  bool(CLAP_ABI* select)(const clap_plugin_t*, clap_id);
};

inline constexpr char CLAP_EXT_LOG[] = "clap.log";
using clap_log_severity = int32_t;
inline constexpr clap_log_severity CLAP_LOG_WARNING = 2;
inline constexpr clap_log_severity CLAP_LOG_ERROR = 3;
struct clap_host_log_t {
  void(CLAP_ABI* log)(const clap_host_t*, clap_log_severity, const char*);
};

inline constexpr char CLAP_EXT_NOTE_NAME[] = "clap.note-name";
struct clap_note_name_t {
  char name[CLAP_NAME_SIZE];
  int16_t port;
  int16_t key;
  int16_t channel;
};
struct clap_plugin_note_name_t {
  uint32_t(CLAP_ABI* count)(const clap_plugin_t*);
  bool(CLAP_ABI* get)(const clap_plugin_t*, uint32_t, clap_note_name_t*);
};

inline constexpr char CLAP_EXT_VOICE_INFO[] = "clap.voice-info";
inline constexpr uint64_t CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES = 1;
struct clap_voice_info_t {
  uint32_t voice_count;
  uint32_t voice_capacity;
  uint64_t flags;
};
struct clap_plugin_voice_info_t {
  bool(CLAP_ABI* get)(const clap_plugin_t*, clap_voice_info_t*);
};
