#pragma once

// Ports' speakers and switches, and pages for controllers, for headers before 1.2. Some of those have drafts
// under the same names, which the namespace hides. Include <trimpot/formats/clap.h> instead.

#include <clap/id.h>
#include <clap/plugin.h>
#include <clap/string-sizes.h>

namespace trimpot {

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

}  // namespace trimpot
