#include "notes.h"

#include <trimpot/plugin_info.h>

#include <algorithm>
#include <cmath>

#include "../src/audio/midi.h"

namespace trimpot::vst3 {

int32 MidiParam::perChannel() noexcept { return programChange + (pluginInfo().programChange ? 1 : 0); }

int32 MidiParam::count() noexcept { return pluginInfo().noteInput ? channels * perChannel() : 0; }

std::optional<MidiParam> MidiParam::find(vst::ParamID id) noexcept {
  if (count() == 0 || id < firstId || id >= firstId + (channels << 8)) return {};
  const MidiParam param{static_cast<int32>((id - firstId) >> 8), static_cast<int32>(id & 0xFF)};
  return param.number < perChannel() ? std::optional(param) : std::nullopt;
}

NoteEvent MidiParam::toEvent(double normalized) const noexcept {
  using enum NoteEvent::Type;
  const Note note{.channel = static_cast<std::int16_t>(channel)};
  const double value = normalized > 0 ? std::min(normalized, 1.0) : 0;
  switch (number) {
    case vst::kAfterTouch: return {ChannelPressure, note, static_cast<float>(value)};
    case vst::kPitchBend:
      return {PitchBend, note, static_cast<float>(std::lround(value * 16383) - 8192) / 8192};
    case programChange:
      return {ProgramChange, note, 0, std::min(127U, static_cast<std::uint32_t>(value * 128))};
    default: return {Controller, note, static_cast<float>(value), static_cast<std::uint32_t>(number)};
  }
}

const ParamInfo* findExpression(vst::NoteExpressionTypeID id) noexcept {
  const auto* found = std::ranges::find(expressions, id, &ParamInfo::id);
  return found != std::end(expressions) ? found : nullptr;
}

std::optional<NoteEvent> fromVst3(const vst::Event& event) noexcept {
  using enum NoteEvent::Type;
  const auto noteOf = [](const auto& from) { return Note{from.noteId, from.channel, from.pitch}; };
  switch (event.type) {
    case vst::Event::kNoteOnEvent:
      // Hosts that wrap MIDI pass its note-on of no velocity along as it is.
      return NoteEvent{event.noteOn.velocity > 0 ? NoteOn : NoteOff, noteOf(event.noteOn),
                       event.noteOn.velocity};
    case vst::Event::kNoteOffEvent:
      return NoteEvent{NoteOff, noteOf(event.noteOff),
                       event.noteOff.velocity > 0 ? event.noteOff.velocity : 0};
    case vst::Event::kPolyPressureEvent:
      return NoteEvent{NoteExpression, noteOf(event.polyPressure), event.polyPressure.pressure, 0,
                       Expression::Pressure};
    case vst::Event::kNoteExpressionValueEvent: {
      const auto& from = event.noteExpressionValue;
      const ParamInfo* range = findExpression(from.typeId);
      if (range == nullptr || from.noteId == -1 || std::isnan(from.value)) return {};
      return NoteEvent{NoteExpression,
                       {.id = from.noteId},
                       static_cast<float>(range->fromNormalized(from.value)),
                       0,
                       static_cast<Expression>(range - expressions)};
    }
    case vst::Event::kDataEvent:
      if (event.data.type != vst::DataEvent::kMidiSysEx || event.data.bytes == nullptr) return {};
      return NoteEvent{.type = SysEx, .bytes = {event.data.bytes, event.data.size}};
    default: return {};
  }
}

std::optional<vst::Event> toVst3(const NoteEvent& event) noexcept {
  using enum NoteEvent::Type;
  const auto [id, channel, key] = event.note;
  vst::Event to{};
  if (event.type == SysEx) {
    to.type = vst::Event::kDataEvent;
    to.data = {static_cast<uint32>(event.bytes.size()), vst::DataEvent::kMidiSysEx, event.bytes.data()};
    return to;
  }
  if (event.type == NoteExpression && event.expression != Expression::Pressure) {
    if (id == -1 || event.expression > Expression::Pressure) return {};
    const ParamInfo& range = expressions[static_cast<std::size_t>(event.expression)];
    to.type = vst::Event::kNoteExpressionValueEvent;
    to.noteExpressionValue = {range.id, id, range.toNormalized(event.value)};
    return to;
  }

  const auto midi = toMidi(event);
  if (!midi) return {};
  const auto legacy = [&](std::uint32_t number, std::uint8_t first, std::uint8_t second) {
    to.type = vst::Event::kLegacyMIDICCOutEvent;
    to.midiCCOut = {static_cast<sb::uint8>(number), static_cast<sb::int8>(event.note.channel),
                    static_cast<sb::int8>(first), static_cast<sb::int8>(second)};
  };
  switch (event.type) {
    case NoteOn:
      to.type = vst::Event::kNoteOnEvent;
      to.noteOn = {channel, key, 0, event.value, 0, id};
      break;
    case NoteExpression:
      to.type = vst::Event::kPolyPressureEvent;
      to.polyPressure = {channel, key, event.value, id};
      break;
    case Controller: legacy(event.number, (*midi)[2], 0); break;
    case PitchBend: legacy(vst::kPitchBend, (*midi)[1], (*midi)[2]); break;
    case ChannelPressure: legacy(vst::kAfterTouch, (*midi)[1], 0); break;
    case ProgramChange: legacy(vst::kCtrlProgramChange, (*midi)[1], 0); break;
    default: to.type = vst::Event::kNoteOffEvent; to.noteOff = {channel, key, event.value, id, 0};
  }
  return to;
}

}  // namespace trimpot::vst3
