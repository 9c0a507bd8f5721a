#include "audio_params.h"

#include <cmath>
#include <cstring>

namespace trimpot {

AudioParams::AudioParams(detail::EngineLink& link) : link_(link), shared_(link.shared) {
  for (const ParamInfo& param : link.info.params) slots_.push_back({.base = param.defaultValue});
}

void AudioParams::receivePending(EventSink& sink) noexcept {
  if (shared_.procIsBehind) {
    const std::unique_lock gate(shared_.gate, std::try_to_lock);
    if (gate) catchUp();
  }
  // The editor may be pushing as fast as this pops, so the loop has a bound of its own.
  for (std::size_t n = 0; n < SharedState::editCapacity; ++n) {
    const QueuedEdit* queued = shared_.guiToProcQueue.peek();
    if (queued == nullptr) return;
    bool stale = false;
    if (queued->edit.kind == ParamEdit::Kind::Value) {
      const std::unique_lock gate(shared_.gate, std::try_to_lock);
      if (!gate) return;
      stale = queued->loadCount != shared_.loadCount;
      if (shared_.procIsBehind) catchUp();
      if (!stale) applyEdit(*queued, sink);
    }
    // The host is called outside the gate, where it cannot hold up a thread that loads state.
    if (!stale && !forwardEdit(queued->edit, sink)) {
      shared_.procIsBehind = true;  // The edits wait for the host; the sound does not.
      return;
    }
    shared_.guiToProcQueue.pop();
  }
}

void AudioParams::catchUp() noexcept {
  shared_.procIsBehind = false;
  for (std::uint32_t i = 0; i < slots_.size(); ++i) setBase(i, shared_.values[i]);
  if (std::exchange(shared_.fieldsAreFresh, false)) {
    shared_.audioFields.swap(shared_.passingFields);
    changed_ = true;
  }
}

void AudioParams::adoptTold() noexcept {
  for (std::uint32_t i = 0; i < slots_.size(); ++i) {
    if (!std::isnan(shared_.told[i].load())) automate(i, shared_.latest(i));
  }
}

void AudioParams::applyEdit(const QueuedEdit& queued, const EventSink& sink) noexcept {
  const std::uint32_t index = queued.edit.index;
  // The editor stored its value when it queued it. If automation has since overwritten the latest one, that
  // edit is still what the host hears last, so it wins.
  if (sink.edits() != EventSink::Edits::HeardAlready && queued.serial == shared_.editSerials[index]) {
    double automated = slots_[index].base;
    shared_.values[index].compare_exchange_strong(automated, queued.edit.plainValue);
  }
  setBase(index, shared_.values[index]);
}

bool AudioParams::forwardEdit(const ParamEdit& edit, EventSink& sink) noexcept {
  using enum ParamEdit::Kind;
  Slot& slot = slots_[edit.index];
  if (edit.kind == End && !slot.gestureHasValue && sink.edits() == EventSink::Edits::WantedWithAValue) {
    if (!sink.edit({Value, edit.index, slot.base})) return false;
  }
  if (edit.kind != End) slot.gestureHasValue = edit.kind == Value;
  return sink.edit(edit);
}

void AudioParams::automate(std::uint32_t index, double plainValue) noexcept {
  const ParamInfo& param = link_.info.params[index];
  if (param.readOnly || std::isnan(plainValue)) return;
  const double value = param.clamp(plainValue);
  shared_.storeFromAudio(index, value);
  setBase(index, value);
}

void AudioParams::modulate(std::uint32_t index, double amount) noexcept {
  if (link_.info.params[index].modulation == Modulation::None || !std::isfinite(amount)) return;
  slots_[index].modulation = amount;
  write(index);
  changed_ = true;
}

void AudioParams::clearModulation() noexcept {
  for (std::uint32_t i = 0; i < slots_.size(); ++i) {
    if (slots_[i].modulation != 0) modulate(i, 0);
  }
}

bool AudioParams::report(std::uint32_t index, double plainValue) noexcept {
  const ParamInfo& param = link_.info.params[index];
  const double value = param.clamp(plainValue);
  if (!param.readOnly || value == slots_[index].base) return false;
  shared_.storeFromAudio(index, value);
  slots_[index].base = value;
  write(index);
  return true;
}

void AudioParams::setBase(std::uint32_t index, double plainValue) noexcept {
  if (slots_[index].base == plainValue) return;
  slots_[index].base = plainValue;
  write(index);
  changed_ = true;
}

void AudioParams::write(std::uint32_t index) noexcept {
  const ParamInfo& param = link_.info.params[index];
  const Slot& slot = slots_[index];
  const double value = slot.modulation == 0 ? slot.base : param.modulated(slot.base, slot.modulation);
  const auto store = [&](auto member) { std::memcpy(link_.params + param.offset, &member, sizeof member); };
  switch (param.type) {
    case ParamType::Float: store(static_cast<float>(value)); break;
    case ParamType::Bool: store(value != 0); break;
    case ParamType::Int:
    case ParamType::Choice: store(static_cast<int>(value)); break;
  }
  if (param.isBypass) bypassed_ = value != 0;
}

}  // namespace trimpot
