#pragma once

#include <trimpot/editor.h>

#include <atomic>
#include <mutex>

namespace trimpot {

/// Keeps what the host says of the track and the parameters, whether or not an editor is open. Both formats
/// promise the main thread, and not every host keeps to that. [non-audio-thread] unless it says otherwise.
class SurroundingsStore {
 public:
  explicit SurroundingsStore(std::size_t paramCount) : automations_(paramCount) {}

  /// Hosts leave a real colour's alpha at zero too, so only a colour that is all zeros counts as none.
  static Surroundings::Color colorOf(std::uint32_t argb) noexcept {
    return argb == 0 ? Surroundings::Color() : argb & 0xFFFFFF;
  }

  void setTrackName(std::string name) {
    change([&] { told_.track.name = std::move(name); });
  }
  void setTrackColor(std::uint32_t argb) {
    change([&] { told_.track.color = colorOf(argb); });
  }
  void setMapping(std::uint32_t index, std::optional<Surroundings::Mapping> mapping) {
    change([&] {
      told_.mappings.erase(index);
      if (mapping) told_.mappings.emplace(index, std::move(*mapping));
    });
  }
  /// This changes with the transport, so it is wait-free. [any-thread]
  void setAutomation(std::uint32_t index, Surroundings::Automation::State state,
                     std::uint32_t argb) noexcept {
    const std::uint64_t packed = static_cast<std::uint64_t>(state) << 32 | argb;
    if (automations_[index].exchange(packed) != packed) markChanged();
  }

  /// [any-thread]
  void markChanged() noexcept { changed_ = true; }
  bool takeChanged() noexcept { return changed_.exchange(false); }

  Surroundings read() {
    const std::lock_guard lock(mutex_);
    Surroundings all = told_;
    for (std::uint32_t index = 0; index < automations_.size(); ++index) {
      const std::uint64_t packed = automations_[index];
      const auto state = static_cast<Surroundings::Automation::State>(packed >> 32);
      if (packed >> 32 != 0) all.automations[index] = {state, colorOf(static_cast<std::uint32_t>(packed))};
    }
    return all;
  }

 private:
  template <class Change>
  void change(const Change& apply) {
    const std::lock_guard lock(mutex_);
    apply();
    markChanged();
  }

  std::mutex mutex_;
  Surroundings told_;
  /// The state in the high half, and the colour in the low one.
  std::vector<std::atomic<std::uint64_t>> automations_;
  std::atomic<bool> changed_{false};
};

}  // namespace trimpot
