// The track, parameters' indications and the host's menu.

#include "host.h"

namespace trimpot::host {
namespace {

ClapHost& hostOf(const clap_host_t* host) { return *static_cast<ClapHost*>(host->host_data); }

clap_color_t toColor(std::uint32_t argb) {
  const auto byte = [&](int shift) { return static_cast<std::uint8_t>(argb >> shift); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

}  // namespace

const clap_host_track_info_t ClapHost::trackExtension{
    .get =
        [](const clap_host_t* host, clap_track_info_t* info) {
          ClapHost& self = hostOf(host);
          const std::lock_guard lock(self.trackMutex_);
          if (!self.log.requireMainThread("track_info.get") || !self.track_) return false;
          const Track& track = *self.track_;
          *info = {};
          if (!track.name.empty()) info->flags |= CLAP_TRACK_INFO_HAS_TRACK_NAME;
          if (track.color != 0) info->flags |= CLAP_TRACK_INFO_HAS_TRACK_COLOR;
          track.name.copy(info->name, sizeof info->name);
          info->color = toColor(track.color);
          return true;
        },
};

// The menu has no entries for a plugin to show in one of its own.
const clap_host_context_menu_t ClapHost::menuExtension{
    .populate = [](const clap_host_t*, const clap_context_menu_target_t*,
                   const clap_context_menu_builder_t*) { return true; },
    .perform = [](const clap_host_t*, const clap_context_menu_target_t*, clap_id) { return false; },
    .can_popup =
        [](const clap_host_t* host) {
          ClapHost& self = hostOf(host);
          return self.log.requireMainThread("context_menu.can_popup") && self.editor_ &&
                 self.editor_->onMenuRequest;
        },
    .popup =
        [](const clap_host_t* host, const clap_context_menu_target_t* target, std::int32_t /*screen*/,
           std::int32_t x, std::int32_t y) {
          if (!menuExtension.can_popup(host) || !target ||
              target->kind != CLAP_CONTEXT_MENU_TARGET_KIND_PARAM)
            return false;
          const auto show = hostOf(host).editor_->onMenuRequest;  // A copy, since it may close the editor.
          show({target->id, x, y});
          return true;
        },
};

void ClapHost::setTrack(const Track& track) {
  {
    const std::lock_guard lock(trackMutex_);
    track_ = track;
  }
  if (const auto* listener = extension<clap_plugin_track_info_t>(CLAP_EXT_TRACK_INFO))
    listener->changed(plugin);
}

void ClapHost::setIndication(clap_id id, const Indication& indication) const {
  const auto* listener = extension<clap_plugin_param_indication_t>(CLAP_EXT_PARAM_INDICATION);
  if (!listener) return;
  const auto orNull = [](const std::string& text) { return text.empty() ? nullptr : text.c_str(); };
  const clap_color_t automation = toColor(indication.automationColor);
  const clap_color_t mapping = toColor(indication.mappingColor);
  listener->set_automation(plugin, id, indication.automationState,
                           indication.automationColor != 0 ? &automation : nullptr);
  listener->set_mapping(plugin, id, indication.mapped, indication.mappingColor != 0 ? &mapping : nullptr,
                        orNull(indication.label), orNull(indication.description));
}

}  // namespace trimpot::host
