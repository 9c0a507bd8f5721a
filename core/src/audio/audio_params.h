#pragma once

#include <utility>

#include "../engine_link.h"
#include "event_sink.h"

namespace trimpot {

/// The audio thread's view of the parameters, which it writes into the engine's `params`. Its work goes
/// with the number of changes, never with the number of parameters. [audio-thread]
class AudioParams {
 public:
  /// [main-thread]
  explicit AudioParams(detail::EngineLink& link);

  /// Takes in what other threads have changed, and passes the editor's edits on to the host.
  void receive(EventSink& sink) noexcept {
    if (shared_.procIsBehind.load(std::memory_order_relaxed) || shared_.guiToProcQueue.peek() != nullptr) {
      receivePending(sink);
    }
  }
  /// Reads every value and the state fields afresh. The caller holds the gate.
  void catchUp() noexcept;

  /// Takes the values that the host has told only the controller. The caller does not hold the gate.
  void adoptTold() noexcept;

  /// A value from the host. NaN is ignored.
  void automate(std::uint32_t index, double plainValue) noexcept;
  void modulate(std::uint32_t index, double amount) noexcept;
  void clearModulation() noexcept;
  /// A read-only parameter's value from the engine. False if nothing changed.
  bool report(std::uint32_t index, double plainValue) noexcept;

  double base(std::uint32_t index) const noexcept { return slots_[index].base; }
  bool isBypassed() const noexcept { return bypassed_; }
  /// Whether the engine has yet to hear of a change.
  bool hasChanged() const noexcept { return changed_; }
  bool takeChanged() noexcept { return std::exchange(changed_, false); }

 private:
  struct Slot {
    double base = 0;
    double modulation = 0;
    bool gestureHasValue = false;
  };

  void receivePending(EventSink& sink) noexcept;
  void applyEdit(const QueuedEdit& queued, const EventSink& sink) noexcept;
  bool forwardEdit(const ParamEdit& edit, EventSink& sink) noexcept;
  void setBase(std::uint32_t index, double plainValue) noexcept;
  void write(std::uint32_t index) noexcept;

  detail::EngineLink& link_;
  SharedState& shared_;
  std::vector<Slot> slots_;
  bool bypassed_ = false;
  bool changed_ = false;
};

}  // namespace trimpot
