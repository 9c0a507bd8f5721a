#pragma once

#include <cstdint>
#include <span>

namespace trimpot {

/// Which note or notes an event is about. -1 stands for any.
struct Note {
  std::int32_t id = -1;       ///< The host's own, if it has one. It may be any other number, below -1 too.
  std::int16_t channel = -1;  ///< 0 to 15
  std::int16_t key = -1;      ///< 0 to 127; 69 is A4.

  /// Whether an event for this address concerns the voice that `started` began. [any-thread]
  bool matches(const Note& started) const noexcept {
    const bool byKeyAlone = started.id == -1 && key >= 0;
    return (id == -1 || id == started.id || byKeyAlone) && (channel < 0 || channel == started.channel) &&
           (key < 0 || key == started.key);
  }
};

enum class Expression : std::uint8_t {
  Volume,      ///< A gain from 0 to 4.
  Pan,         ///< 0 is left and 1 right.
  Tuning,      ///< Semitones, from -120 to 120.
  Vibrato,     ///< 0 to 1, as are the rest.
  Expression,  //
  Brightness,  //
  Pressure,    ///< MIDI's polyphonic pressure too.
};

/// A note or MIDI event, in or out, the same in every format.
struct NoteEvent {
  enum class Type : std::uint8_t {
    NoteOn,           ///< `value` is the velocity, from 0 to 1.
    NoteOff,          ///< `value` is the release velocity.
    NoteChoke,        ///< Stop at once, with no release.
    NoteEnd,          ///< Out only: a voice has finished, so the host may stop modulating it.
    NoteExpression,   ///< `expression` is now `value`.
    NoteModulation,   ///< In only: the parameter with the id `number` is offset by `value` for this note.
    Controller,       ///< Controller `number` is now `value`, from 0 to 1.
    PitchBend,        ///< `value` is from -1 to 1.
    ChannelPressure,  ///< `value` is from 0 to 1.
    ProgramChange,    ///< To program `number`.
    SysEx,            ///< `bytes` runs from 0xF0 to 0xF7, and is valid only during the call.
  };

  Type type = Type::NoteOn;
  Note note{};  ///< For a channel's events, only `channel` is set.
  float value = 0;
  std::uint32_t number = 0;
  Expression expression = Expression::Volume;
  std::span<const std::uint8_t> bytes{};
};

}  // namespace trimpot
