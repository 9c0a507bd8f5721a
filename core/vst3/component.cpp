#include "component.h"

#include "../src/guarded.h"
#include "../src/text.h"

namespace trimpot::vst3 {

int32 PLUGIN_API Component::getBusCount(vst::MediaType type, vst::BusDirection direction) {
  if (direction != vst::kInput && direction != vst::kOutput) return 0;
  const bool isInput = direction == vst::kInput;
  if (type == vst::kAudio) return static_cast<int32>(instance().busCount(isInput));
  return type == vst::kEvent && (isInput ? pluginInfo().noteInput : pluginInfo().noteOutput) ? 1 : 0;
}

tresult PLUGIN_API Component::getBusInfo(vst::MediaType type, vst::BusDirection direction, int32 index,
                                         vst::BusInfo& info) {
  if (index < 0 || index >= getBusCount(type, direction)) return kInvalidArgument;
  const bool isInput = direction == vst::kInput;
  const HostBus notes{0, isInput ? "Notes In" : "Notes Out", 16, true};
  const HostBus bus = type == vst::kAudio ? instance().bus(isInput, index).value_or(notes) : notes;
  info.mediaType = type;
  info.direction = direction;
  info.channelCount = static_cast<int32>(bus.channels);
  info.busType = bus.isMain ? vst::kMain : vst::kAux;
  info.flags = bus.isMain ? vst::BusInfo::kDefaultActive : 0;
  return resultOf(guarded("cannot name a bus", [&] { copyText(bus.name, info.name); }));
}

tresult PLUGIN_API Component::activateBus(vst::MediaType type, vst::BusDirection direction, int32 index,
                                          sb::TBool active) {
  if (index < 0 || index >= getBusCount(type, direction)) return kInvalidArgument;
  if (type == vst::kAudio) runtime().setBusActive(direction == vst::kInput, index, active != 0);
  return kResultOk;
}

tresult PLUGIN_API Component::setActive(sb::TBool active) {
  Activation& activation = runtime().activation();
  if (active == 0) {
    activation.deactivate();
    return kResultOk;
  }
  if (!activation.activate()) return kResultFalse;
  // The host may have read the latency before the state was loaded. This may be any thread, so a timer is
  // the better place to say so, if the host lends one.
  if (!runtime().link().loop.isBound()) instance().checkLatency();
  return kResultOk;
}

tresult PLUGIN_API Component::setState(sb::IBStream* stream) {
  if (stream == nullptr) return kInvalidArgument;
  const bool loaded = runtime().loadState([stream](std::span<std::uint8_t> to) {
    int32 count = 0;
    // Some streams say kResultFalse for a short read, so only the count is looked at.
    stream->read(to.data(), static_cast<int32>(to.size()), &count);
    return count;
  });
  if (loaded) runtime().activation().valueChanged();
  return resultOf(loaded);
}

tresult PLUGIN_API Component::getState(sb::IBStream* stream) {
  if (stream == nullptr) return kInvalidArgument;
  return resultOf(runtime().saveState(writerOf(stream)));
}

}  // namespace trimpot::vst3
