#pragma once

// What a CLAP host tells an editor, and its menus, for headers before 1.2. Include <trimpot/formats/clap.h>
// instead.

#include <clap/id.h>
#include <clap/plugin.h>
#include <clap/string-sizes.h>

// Upstream's 1.1 headers have drafts under these names, some with other layouts. The namespace hides them.
namespace trimpot {

struct clap_color_t {
  uint8_t alpha;
  uint8_t red;
  uint8_t green;
  uint8_t blue;
};

inline constexpr char CLAP_EXT_CONTEXT_MENU[] = "clap.context-menu/1";
inline constexpr char CLAP_EXT_CONTEXT_MENU_COMPAT[] = "clap.context-menu.draft/0";
inline constexpr uint32_t CLAP_CONTEXT_MENU_TARGET_KIND_PARAM = 1;
struct clap_context_menu_target_t {
  uint32_t kind;
  clap_id id;
};
struct clap_context_menu_builder_t;
struct clap_host_context_menu_t {
  bool(CLAP_ABI* populate)(const clap_host_t*, const clap_context_menu_target_t*,
                           const clap_context_menu_builder_t*);
  bool(CLAP_ABI* perform)(const clap_host_t*, const clap_context_menu_target_t*, clap_id action);
  bool(CLAP_ABI* can_popup)(const clap_host_t*);
  bool(CLAP_ABI* popup)(const clap_host_t*, const clap_context_menu_target_t*, int32_t screen, int32_t x,
                        int32_t y);
};

inline constexpr char CLAP_EXT_TRACK_INFO[] = "clap.track-info/1";
inline constexpr char CLAP_EXT_TRACK_INFO_COMPAT[] = "clap.track-info.draft/1";
inline constexpr uint64_t CLAP_TRACK_INFO_HAS_TRACK_NAME = 1;
inline constexpr uint64_t CLAP_TRACK_INFO_HAS_TRACK_COLOR = 2;
struct clap_track_info_t {
  uint64_t flags;
  char name[CLAP_NAME_SIZE];
  clap_color_t color;
  int32_t audio_channel_count;
  const char* audio_port_type;
};
struct clap_plugin_track_info_t {
  void(CLAP_ABI* changed)(const clap_plugin_t*);
};
struct clap_host_track_info_t {
  bool(CLAP_ABI* get)(const clap_host_t*, clap_track_info_t*);
};

inline constexpr char CLAP_EXT_PARAM_INDICATION[] = "clap.param-indication/4";
inline constexpr char CLAP_EXT_PARAM_INDICATION_COMPAT[] = "clap.param-indication.draft/4";
inline constexpr uint32_t CLAP_PARAM_INDICATION_AUTOMATION_NONE = 0;
inline constexpr uint32_t CLAP_PARAM_INDICATION_AUTOMATION_PRESENT = 1;
inline constexpr uint32_t CLAP_PARAM_INDICATION_AUTOMATION_PLAYING = 2;
inline constexpr uint32_t CLAP_PARAM_INDICATION_AUTOMATION_RECORDING = 3;
inline constexpr uint32_t CLAP_PARAM_INDICATION_AUTOMATION_OVERRIDING = 4;
struct clap_plugin_param_indication_t {
  void(CLAP_ABI* set_mapping)(const clap_plugin_t*, clap_id param, bool hasMapping, const clap_color_t*,
                              const char* label, const char* description);
  void(CLAP_ABI* set_automation)(const clap_plugin_t*, clap_id param, uint32_t state, const clap_color_t*);
};

}  // namespace trimpot
