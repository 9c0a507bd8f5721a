#include "instance.h"

namespace trimpot::vst3 {

Instance::Instance() : runtime(*this) {
  for (const bool isInput : {true, false}) {
    for (std::uint32_t i = 0; i < busCount(isInput); ++i) runtime.setBusActive(isInput, i, false);
  }
}

std::uint32_t Instance::busCount(bool isInput) const noexcept {
  return !isInput && hasSilentOutput ? 1 : runtime.busCount(isInput, runtime.layout());
}

std::optional<HostBus> Instance::bus(bool isInput, std::uint32_t index) const noexcept {
  if (!isInput && index == 0 && hasSilentOutput) return HostBus{0, "Output", silentChannels, true};
  auto found = runtime.bus(isInput, index);
  if (found && isInput && (monoSidechains >> index & 1) != 0) found->channels = 1;
  return found;
}

void Instance::setHandler(vst::IComponentHandler* next) {
  const Ref last = handler;  // It is released outside the lock.
  const std::lock_guard lock(handlerMutex);
  handler = Ref(next);
}

// Each call holds a reference of its own, since the host may replace the handler from inside it.

void Instance::edited(const ParamEdit& edit) {
  const auto host = handler;
  if (!host) return;
  const ParamInfo& param = pluginInfo().params[edit.index];
  switch (edit.kind) {
    case ParamEdit::Kind::Begin: host->beginEdit(param.id); break;
    case ParamEdit::Kind::Value: host->performEdit(param.id, param.toNormalized(edit.plainValue)); break;
    case ParamEdit::Kind::End: host->endEdit(param.id); break;
  }
}

void Instance::valuesReplaced() {
  runtime.activation().valueChanged();
  if (const auto host = handler) host->restartComponent(vst::kParamValuesChanged);
}

void Instance::markDirty() {
  if (const auto host = Ref<vst::IComponentHandler2>::query(handler.get(), vst::IComponentHandler2_iid)) {
    host->setDirty(1);
  }
}

void Instance::warn(const std::string& line) {
  std::unique_lock lock(handlerMutex);
  const auto host = handler;
  lock.unlock();
  if (const auto log = Ref<IHostLog>::query(host.get(), IHostLog::id)) log->log(line.c_str());
}

void Instance::checkLatency() {
  const std::int64_t latency = runtime.link().latency;
  if (!runtime.activation().isActive() || hostLatency < 0 || hostLatency == latency) return;
  std::unique_lock lock(handlerMutex);
  const auto host = handler;
  lock.unlock();
  if (host && hostLatency.exchange(latency) != latency) host->restartComponent(vst::kLatencyChanged);
}

bool Instance::requestResize(Size size) {
  const auto host = frame;
  sb::ViewRect rect(0, 0, static_cast<int32>(size.width), static_cast<int32>(size.height));
  return host && view != nullptr && host->resizeView(view, &rect) == kResultOk;
}

bool Instance::borrowLoop(sb::FUnknown* owner) {
  MainLoop& loop = runtime.link().loop;
  if (loop.isBound()) return false;
  loop.bind(findHostLoop(owner, loop));
  return loop.isBound();
}

}  // namespace trimpot::vst3
