#pragma once

#include "../src/runtime.h"
#include "com.h"

namespace trimpot::vst3 {

/// What the parts of one VST3 object share. [main-thread] unless it says otherwise.
struct Instance final : Host {
  Instance();
  /// The editor may still end a gesture, which needs the handler.
  ~Instance() { runtime.closeEditor(); }

  void edited(const ParamEdit& edit) override;
  void wake() override {}
  void valuesReplaced() override;
  void markDirty() override;
  void warn(const std::string& line) override;
  /// [any-thread, where the host may be called]
  void checkLatency() override;
  bool requestResize(Size size) override;
  bool hasParamMenu() override;
  void showParamMenu(ParamId id, std::int32_t x, std::int32_t y) override;

  /// Runs timers on the loop that `owner` offers, if it offers one and none is in use. True if it does.
  bool borrowLoop(sb::FUnknown* owner);

  void setHandler(vst::IComponentHandler* next);

  /// Live refuses a plugin with no audio bus, so such a plugin shows a silent output. [any-thread]
  const bool hasSilentOutput = pluginInfo().layouts[0] == Layout{0, 0} && pluginInfo().sidechains.empty() &&
                               pluginInfo().extraOutputs.empty();
  static constexpr std::uint32_t silentChannels = 2;
  std::uint32_t busCount(bool isInput) const noexcept;
  /// As the host has arranged it. [any-thread]
  std::optional<HostBus> bus(bool isInput, std::uint32_t index) const noexcept;

  /// A bit for each input bus that is a sidechain which the host has made mono. [any-thread]
  std::atomic<std::uint64_t> monoSidechains{0};
  /// The latency that the host last read or was told to read; negative before that. [any-thread]
  std::atomic<std::int64_t> hostLatency{-1};
  Ref<vst::IComponentHandler> handler;
  /// For reading `handler` on whichever thread activates the plugin or loads its state.
  std::mutex handlerMutex;
  /// The view that the editor is open in, and its frame.
  sb::IPlugView* view = nullptr;
  Ref<sb::IPlugFrame> frame;
  /// The scale that any view was last given. A host may not repeat it to the next one.
  std::optional<double> viewScale;
  bool inPedalboard = false;
  Runtime runtime;
};

/// A base of the one object that is component, processor and controller together. Being one object is what
/// lets them share the runtime, at the price of not running in separate processes.
class Part {
 protected:
  virtual Instance& instance() noexcept = 0;
  Runtime& runtime() noexcept { return instance().runtime; }
  ~Part() = default;
};

inline WriteSome writerOf(sb::IBStream* stream) {
  return [stream](std::span<const std::uint8_t> bytes) {
    int32 count = 0;
    auto* data = const_cast<std::uint8_t*>(bytes.data());
    return stream->write(data, static_cast<int32>(bytes.size()), &count) == kResultOk ? count : -1;
  };
}

/// The loop that `owner` offers on a system where only the host has one, else null. Each platform's file
/// defines it, and the module's entry points.
std::unique_ptr<HostLoop> findHostLoop(sb::FUnknown* owner, MainLoop& loop);

}  // namespace trimpot::vst3
