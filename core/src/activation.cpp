#include "activation.h"

#include <stdexcept>

#include "guarded.h"

namespace trimpot {
namespace {

constexpr double maxSampleRate = 1e7;

template <class T>
bool replace(std::atomic<T>& record, T value) noexcept {
  return record.exchange(value) != value;
}

SpeakerMask speakersOr(SpeakerMask chosen, std::uint32_t channels) noexcept {
  return std::cmp_equal(std::popcount(chosen), channels) ? chosen : usualSpeakers(channels);
}

}  // namespace

Activation::Activation(detail::EngineLink& link, Processor& processor) noexcept
    : link_(link), processor_(processor), layout_(std::bit_cast<std::uint64_t>(link.info.layouts.front())) {}

bool Activation::setRate(double sampleRate, std::uint32_t maxFrames) noexcept {
  if (!(sampleRate >= 1 && sampleRate <= maxSampleRate)) {
    writeLogLine("cannot prepare the engine", "the sample rate is outside 1 Hz to 10 MHz");
    return false;
  }
  bool differs = replace(sampleRate_, sampleRate);
  differs |= replace(maxFrames_, maxFrames);
  hasRate_ = true;
  // An inactive plugin that is set up again starts afresh. An active one keeps its sound.
  return (active_ && !differs) || changed();
}

bool Activation::setLayout(Layout layout, SpeakerMask inputs, SpeakerMask outputs) noexcept {
  if (std::ranges::find(link_.info.layouts, layout) == link_.info.layouts.end()) return false;
  bool differs = speakersOr(inputs, layout.inputs) != speakers(true) ||
                 speakersOr(outputs, layout.outputs) != speakers(false);
  inputSpeakers_ = inputs;
  outputSpeakers_ = outputs;
  differs |= replace(layout_, std::bit_cast<std::uint64_t>(layout));
  return !differs || changed();
}

SpeakerMask Activation::speakers(bool isInput) const noexcept {
  const Layout now = layout();
  return isInput ? speakersOr(inputSpeakers_, now.inputs) : speakersOr(outputSpeakers_, now.outputs);
}

bool Activation::changed() noexcept {
  ++changes_;
  return !active_ || refresh();
}

bool Activation::activate() noexcept {
  if (!active_ && isFresh()) followValues();
  if (!refresh()) return false;
  if (!active_) processor_.requestReset();
  active_ = true;
  // Another thread may have changed the record, and left the engine to us.
  return preparedFor_ == changes_ || refresh();
}

bool Activation::refresh() noexcept {
  if (isFresh()) return true;
  const auto lock = exclude();
  // The engine may call the host, and the host may call back on the same thread. That call changes nothing.
  if (isFresh() || preparing_) return true;
  const std::lock_guard gate(gate_);
  const std::uint64_t changes = changes_;
  const Layout now = layout();
  preparing_ = true;
  prepared_ = guarded("cannot prepare the engine", [&] {
    processor_.prepare({sampleRate_, maxFrames_, now.inputs, now.outputs},
                       speakersOr(inputSpeakers_, now.inputs), speakersOr(outputSpeakers_, now.outputs));
  });
  preparing_ = false;
  preparedLatency_ = link_.latency.load();
  preparedFor_ = prepared_ ? changes : 0;
  return prepared_;
}

void Activation::followValues() noexcept {
  if (!link_.declaresLatency) return;
  const std::unique_lock gate(gate_, std::try_to_lock);
  if (gate && prepared_) processor_.followValues();
}

}  // namespace trimpot
