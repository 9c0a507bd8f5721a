#pragma once

#include <bitset>

#include "event_sink.h"
#include "held_notes.h"

namespace trimpot {

/// The notes that a plugin sends, so that none hangs across a reset or a switch of the bypass. [audio-thread]
class NoteOutput {
 public:
  /// [main-thread]
  void prepare() { held_.prepare(); }

  void reset() noexcept {
    held_.clear();
    pedals_.reset();
  }

  bool send(EventSink& sink, const NoteEvent& event, std::uint32_t frame) noexcept {
    if (!sink.note(event, frame)) return false;
    held_.track(event);
    if (event.type == NoteEvent::Type::Controller && event.number == sustain)
      pedals_[event.note.channel] = event.value >= 0.5F;
    return true;
  }

  /// Lets go of every key and pedal that is down.
  void release(EventSink& sink, std::uint32_t frame) noexcept {
    held_.release({}, [&](const NoteEvent& off) { sink.note(off, frame); });
    for (std::int16_t channel = 0; channel < 16; ++channel) {
      if (pedals_[channel]) sink.note({NoteEvent::Type::Controller, {.channel = channel}, 0, sustain}, frame);
    }
    reset();
  }

 private:
  static constexpr std::uint32_t sustain = 64;
  HeldNotes held_;
  std::bitset<16> pedals_;
};

}  // namespace trimpot
