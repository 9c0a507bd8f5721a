// clap.track-info, clap.param-indication and the host's side of clap.context-menu. Each has the id of its
// last draft too, for hosts from before CLAP 1.2.

#include "../src/guarded.h"
#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

template <class Extension>
const Extension* findUnderEitherId(const clap_host_t& host, const char* id, const char* draftId) {
  if (host.get_extension == nullptr) return nullptr;
  const void* found = host.get_extension(&host, id);
  return static_cast<const Extension*>(found != nullptr ? found : host.get_extension(&host, draftId));
}

/// Null unless the host can show a menu now.
const clap_host_context_menu_t* findMenus(const clap_host_t& host) {
  const auto* menus =
      findUnderEitherId<clap_host_context_menu_t>(host, CLAP_EXT_CONTEXT_MENU, CLAP_EXT_CONTEXT_MENU_COMPAT);
  const bool whole = menus != nullptr && menus->can_popup != nullptr && menus->popup != nullptr;
  return whole && menus->can_popup(&host) ? menus : nullptr;
}

/// Valid UTF-8, from a host's text that may be in another encoding, or fill its field with no zero.
std::string textOfHost(const char* text, std::size_t maxBytes) {
  std::size_t length = 0;
  while (text != nullptr && length < maxBytes && text[length] != '\0') ++length;
  return toUtf8(toUtf16({text, length}));
}

std::uint32_t argbOf(const clap_color_t* color) noexcept {
  if (color == nullptr) return 0;
  return static_cast<std::uint32_t>(color->alpha) << 24 | color->red << 16 | color->green << 8 | color->blue;
}

void CLAP_ABI setMapping(const clap_plugin_t* plugin, clap_id id, bool hasMapping, const clap_color_t* color,
                         const char* label, const char* description) noexcept {
  const auto index = pluginInfo().findParam(id);
  if (!index) return;
  guarded("cannot keep a mapping", [&, at = *index] {
    std::optional<Surroundings::Mapping> mapping;
    if (hasMapping) {
      mapping = {textOfHost(label, CLAP_NAME_SIZE), textOfHost(description, CLAP_PATH_SIZE),
                 SurroundingsStore::colorOf(argbOf(color))};
    }
    Plugin::runtimeOf(plugin).surroundings().setMapping(at, std::move(mapping));
  });
}

void CLAP_ABI setAutomation(const clap_plugin_t* plugin, clap_id id, std::uint32_t state,
                            const clap_color_t* color) noexcept {
  using State = Surroundings::Automation::State;
  static_assert(static_cast<std::uint32_t>(State::Overriding) == CLAP_PARAM_INDICATION_AUTOMATION_OVERRIDING);
  // A state from a later version of CLAP still says that there is automation.
  const State known =
      state <= CLAP_PARAM_INDICATION_AUTOMATION_OVERRIDING ? static_cast<State>(state) : State::Present;
  if (const auto index = pluginInfo().findParam(id))
    Plugin::runtimeOf(plugin).surroundings().setAutomation(*index, known, argbOf(color));
}

const clap_plugin_param_indication_t indicationExtension{.set_mapping = setMapping,
                                                         .set_automation = setAutomation};

// The track is read when the editor needs it, which is on the main thread whichever this comes on.
const clap_plugin_track_info_t trackExtension{
    .changed = [](const clap_plugin_t* plugin) { Plugin::runtimeOf(plugin).surroundings().markChanged(); },
};

}  // namespace

const void* findSurroundingsExtension(std::string_view id) noexcept {
  if (id == CLAP_EXT_TRACK_INFO || id == CLAP_EXT_TRACK_INFO_COMPAT) return &trackExtension;
  if (id == CLAP_EXT_PARAM_INDICATION || id == CLAP_EXT_PARAM_INDICATION_COMPAT) return &indicationExtension;
  return nullptr;
}

std::optional<Surroundings::Track> Plugin::readTrack() {
  const auto* tracks =
      findUnderEitherId<clap_host_track_info_t>(host, CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT);
  clap_track_info_t info{};
  if (tracks == nullptr || tracks->get == nullptr || !tracks->get(&host, &info)) return {};
  Surroundings::Track track;
  if ((info.flags & CLAP_TRACK_INFO_HAS_TRACK_NAME) != 0)
    track.name = textOfHost(info.name, sizeof info.name);
  if ((info.flags & CLAP_TRACK_INFO_HAS_TRACK_COLOR) != 0)
    track.color = SurroundingsStore::colorOf(argbOf(&info.color));
  return track;
}

bool Plugin::hasParamMenu() { return findMenus(host) != nullptr; }

void Plugin::showParamMenu(ParamId id, std::int32_t x, std::int32_t y) {
  const clap_context_menu_target_t target{CLAP_CONTEXT_MENU_TARGET_KIND_PARAM, id};
  if (const auto* menus = findMenus(host)) menus->popup(&host, &target, 0, x, y);
}

}  // namespace trimpot::clap
