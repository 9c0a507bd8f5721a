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
inline constexpr clap_log_severity CLAP_LOG_ERROR = 3;
struct clap_host_log_t {
  void(CLAP_ABI* log)(const clap_host_t*, clap_log_severity, const char*);
};

inline constexpr char CLAP_EXT_AUDIO_PORTS_ACTIVATION[] = "clap.audio-ports-activation/2";
inline constexpr char CLAP_EXT_AUDIO_PORTS_ACTIVATION_COMPAT[] = "clap.audio-ports-activation/draft-2";
struct clap_plugin_audio_ports_activation_t {
  bool(CLAP_ABI* can_activate_while_processing)(const clap_plugin_t*);
  bool(CLAP_ABI* set_active)(const clap_plugin_t*, bool, uint32_t, bool, uint32_t);
};

inline constexpr char CLAP_EXT_SURROUND[] = "clap.surround/4";
inline constexpr char CLAP_EXT_SURROUND_COMPAT[] = "clap.surround.draft/4";
inline constexpr char CLAP_PORT_SURROUND[] = "surround";
struct clap_plugin_surround_t {
  bool(CLAP_ABI* is_channel_mask_supported)(const clap_plugin_t*, uint64_t);
  uint32_t(CLAP_ABI* get_channel_map)(const clap_plugin_t*, bool, uint32_t, uint8_t*, uint32_t);
};

inline constexpr char CLAP_EXT_REMOTE_CONTROLS[] = "clap.remote-controls/2";
inline constexpr char CLAP_EXT_REMOTE_CONTROLS_COMPAT[] = "clap.remote-controls.draft/2";
inline constexpr int CLAP_REMOTE_CONTROLS_COUNT = 8;
struct clap_remote_controls_page_t {
  char section_name[CLAP_NAME_SIZE];
  clap_id page_id;
  char page_name[CLAP_NAME_SIZE];
  clap_id param_ids[CLAP_REMOTE_CONTROLS_COUNT];
  bool is_for_preset;
};
struct clap_plugin_remote_controls_t {
  uint32_t(CLAP_ABI* count)(const clap_plugin_t*);
  bool(CLAP_ABI* get)(const clap_plugin_t*, uint32_t, clap_remote_controls_page_t*);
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
