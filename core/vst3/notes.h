#pragma once

// Between `NoteEvent` and VST3, which has events for notes but parameters for a channel's controllers.
// [any-thread]

#include <trimpot/note_event.h>
#include <trimpot/param.h>

#include <optional>

#include "com.h"

namespace trimpot::vst3 {

/// A hidden parameter that stands for a MIDI message. The build keeps declared ids below `firstId`.
struct MidiParam {
  static constexpr vst::ParamID firstId = 0x7FFF0000;
  static constexpr int32 programChange = vst::kCountCtrlNumber;

  static constexpr int32 channels = 16;

  static int32 perChannel() noexcept;
  /// None unless the plugin takes notes.
  static int32 count() noexcept;
  static MidiParam at(int32 index) noexcept { return {index / perChannel(), index % perChannel()}; }
  static std::optional<MidiParam> find(vst::ParamID id) noexcept;

  int32 index() const noexcept { return channel * perChannel() + number; }
  vst::ParamID id() const noexcept { return firstId + (channel << 8 | number); }
  double defaultValue() const noexcept { return number == vst::kPitchBend ? 8192.0 / 16383 : 0; }
  NoteEvent toEvent(double normalized) const noexcept;

  int32 channel;
  int32 number;  ///< A `ControllerNumbers`, or `programChange`.
};

/// The ranges of note expressions, in the order of `Expression`, each with VST3's id. VST3 has none for
/// pressure, which is an event of its own, but Cubase passes on MPE's pressure only as an expression.
inline constexpr ParamInfo expressions[] = {
    {.id = vst::kVolumeTypeID, .name = "Volume", .max = 4, .defaultValue = 1, .decimals = 2},
    {.id = vst::kPanTypeID, .name = "Pan", .defaultValue = 0.5, .decimals = 2},
    {.id = vst::kTuningTypeID, .name = "Tuning", .unit = "st", .min = -120, .max = 120, .decimals = 2},
    {.id = vst::kVibratoTypeID, .name = "Vibrato", .decimals = 2},
    {.id = vst::kExpressionTypeID, .name = "Expression", .decimals = 2},
    {.id = vst::kBrightnessTypeID, .name = "Brightness", .decimals = 2},
    {.id = vst::kCustomStart, .name = "Pressure", .decimals = 2},
};
/// Null if there is none with this id.
const ParamInfo* findExpression(vst::NoteExpressionTypeID id) noexcept;

std::optional<NoteEvent> fromVst3(const vst::Event& event) noexcept;
std::optional<vst::Event> toVst3(const NoteEvent& event) noexcept;

}  // namespace trimpot::vst3
