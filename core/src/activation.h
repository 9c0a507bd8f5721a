#pragma once

// A plugin's life cycle, for calls in any order and from any thread. Hosts prepare on loader threads, restart
// from the audio thread, change the setup while active, and go on calling `process` meanwhile.
//
// So a call only records what the host wants. The engine is prepared when it is needed and the record has
// changed, behind a gate that a block only tries. A restart that changes nothing is a reset: it neither
// allocates nor locks, which Ardour needs on its audio thread.

#include <bit>

#include "audio/processor.h"
#include "speakers.h"

namespace trimpot {

/// All of it is [any-thread], and waits only if it has to prepare the engine.
class Activation {
 public:
  Activation(detail::EngineLink& link, Processor& processor) noexcept;

  /// These two take effect at once while active. Each is false if it is refused.
  bool setRate(double sampleRate, std::uint32_t maxFrames) noexcept;
  /// Speakers that are 0 are the usual ones for the number of channels.
  bool setLayout(Layout layout, SpeakerMask inputs = 0, SpeakerMask outputs = 0) noexcept;
  Layout layout() const noexcept { return std::bit_cast<Layout>(layout_.load()); }
  SpeakerMask speakers(bool isInput) const noexcept;

  /// False, with the cause logged, if the engine cannot be prepared.
  bool activate() noexcept;
  void deactivate() noexcept {
    active_ = false;
    if (link_.shared.procIsBehind) valueChanged();
  }
  bool isActive() const noexcept { return active_; }

  /// A value has changed with no block to carry it, and an engine may read it in `prepare`.
  void valueChanged() noexcept {
    if (!active_) ++changes_;
  }
  /// Has an engine with latency work that out now, so that the host hears before it plays. It never waits:
  /// if a block is under way, the next one does this.
  void followValues() noexcept;
  /// Makes the latency and the tail true before activation: JUCE asks only then.
  void prepareEarly() noexcept {
    if (!active_ && hasRate_) refresh();
  }

  /// Keeps `prepare` away from other calls that an engine is promised on its main thread.
  [[nodiscard]] std::unique_lock<std::recursive_mutex> exclude() { return std::unique_lock(mutex_); }

  /// The use of the processor for one call from the host. It never waits. [audio-thread]
  class Turn {
   public:
    Turn(Activation& activation, std::uint32_t frames) noexcept
        : gate_(activation.gate_, std::try_to_lock),
          playing_(gate_ && activation.prepared_ && activation.active_.load(std::memory_order_relaxed)),
          granted_(playing_ || (gate_ && frames == 0)) {}

    /// With no frames a host only passes values on, which it may do while the plugin is inactive.
    explicit operator bool() const noexcept { return granted_; }
    bool isPlaying() const noexcept { return playing_; }

   private:
    std::unique_lock<Gate> gate_;
    bool playing_;
    bool granted_;
  };

 private:
  bool isFresh() const noexcept { return preparedFor_ == changes_ && preparedLatency_ == link_.latency; }
  bool changed() noexcept;
  bool refresh() noexcept;

  detail::EngineLink& link_;
  Processor& processor_;

  // What the host wants.
  std::atomic<bool> active_{false};
  std::atomic<bool> hasRate_{false};
  std::atomic<double> sampleRate_{44100};
  std::atomic<std::uint32_t> maxFrames_{1024};
  std::atomic<std::uint64_t> layout_;  ///< As bits, since Clang would call a library for an atomic struct.
  std::atomic<SpeakerMask> inputSpeakers_{0};
  std::atomic<SpeakerMask> outputSpeakers_{0};
  std::atomic<std::uint64_t> changes_{1};

  // What the engine has.
  std::atomic<std::uint64_t> preparedFor_{0};
  std::atomic<std::uint32_t> preparedLatency_{0};
  std::recursive_mutex mutex_;
  bool preparing_ = false;  ///< Behind the mutex.
  Gate gate_;
  bool prepared_ = false;  ///< Behind the gate.
};

}  // namespace trimpot
