// The track, and the host's menu for a parameter.

#include "surroundings.h"

#include <array>

#include "../src/guarded.h"
#include "../src/text.h"

namespace trimpot::vst3 {
namespace {

Ref<vst::IComponentHandler3> menusOf(const Instance& instance) {
  if (instance.view == nullptr) return {};
  return Ref<vst::IComponentHandler3>::query(instance.handler.get(), vst::IComponentHandler3_iid);
}

}  // namespace

/// Every key is optional, so one that is missing leaves what an earlier list said.
tresult PLUGIN_API TrackListener::setChannelContextInfos(vst::IAttributeList* list) {
  if (list == nullptr) return kInvalidArgument;
  return resultOf(guarded("cannot read the track", [&] {
    SurroundingsStore& store = runtime().surroundings();
    // There is room for a host that takes the size for a count of characters, and a zero after that.
    constexpr uint32 sizeInBytes = 512;
    std::array<vst::TChar, sizeInBytes + 1> name{};
    if (list->getString(vst::ChannelContext::kChannelNameKey, name.data(), sizeInBytes) == kResultOk)
      store.setTrackName(toUtf8(name.data()));
    if (sb::int64 argb = 0; list->getInt(vst::ChannelContext::kChannelColorKey, argb) == kResultOk)
      store.setTrackColor(static_cast<std::uint32_t>(argb));
  }));
}

bool Instance::hasParamMenu() { return static_cast<bool>(menusOf(*this)); }

void Instance::showParamMenu(ParamId id, std::int32_t x, std::int32_t y) {
  const vst::ParamID param = id;
  Ref<vst::IContextMenu> menu;
  if (const auto menus = menusOf(*this))
    menu = Ref<vst::IContextMenu>::adopt(menus->createContextMenu(view, &param));
  if (menu) menu->popup(x, y);
}

}  // namespace trimpot::vst3
