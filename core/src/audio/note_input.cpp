#include "note_input.h"

namespace trimpot {
namespace {

using Type = NoteEvent::Type;

constexpr std::uint32_t allSoundOff = 120;
constexpr std::uint32_t resetAllControllers = 121;
/// The four messages after it change the mode, and imply it.
constexpr std::uint32_t allNotesOff = 123;

/// With the values that the MIDI Association's RP-015 resets them to: the bend, the pressure, modulation,
/// expression and four pedals. It leaves the timbre alone.
constexpr NoteEvent knownControls[] = {
    {Type::PitchBend},
    {Type::ChannelPressure},
    {Type::Controller, {}, 0, 1},
    {Type::Controller, {}, 1, 11},
    {Type::Controller, {}, 0, 64},
    {Type::Controller, {}, 0, 65},
    {Type::Controller, {}, 0, 66},
    {Type::Controller, {}, 0, 67},
    {Type::Controller, {}, 0, MpeZones::timbreController},
};

NoteEvent controlAt(std::size_t index, std::int16_t channel, float value) {
  return {knownControls[index].type, {.channel = channel}, value, knownControls[index].number};
}

bool isChannelControl(const NoteEvent& event) {
  return event.type == Type::Controller || event.type == Type::PitchBend ||
         event.type == Type::ChannelPressure;
}

}  // namespace

void NoteInput::reset() noexcept {
  held_.clear();
  channels_ = {};
}

void NoteInput::receive(const NoteEvent& event) noexcept {
  MpeZones next = zones_;
  const bool configures = next.configure(event);
  // MPE has a channel that enters or leaves a zone stop its notes and reset its controllers.
  for (std::int16_t channel = 0; configures && channel < 16; ++channel) {
    if (next.zoneOf(channel) == zones_.zoneOf(channel)) continue;
    for (const std::uint32_t mode : {allNotesOff, resetAllControllers}) applyMode(channel, mode);
  }
  zones_ = next;
  if (configures) return listener_.hear(event);
  route(event);
  if (event.type != Type::Controller || event.number < allSoundOff) return;
  applyMode(event.note.channel, event.number);
  zones_.forEachMember(event.note.channel, [&](std::int16_t member) { applyMode(member, event.number); });
}

void NoteInput::route(const NoteEvent& event) noexcept {
  if (!isChannelControl(event)) return deliver(event);
  const std::int16_t channel = event.note.channel;
  static_assert(std::size(knownControls) == std::tuple_size_v<Controls>);
  for (std::size_t i = 0; i < std::size(knownControls); ++i) {
    if (knownControls[i].type == event.type && knownControls[i].number == event.number)
      channels_[channel].controls[i] = event.value;
  }
  if (auto expression = zones_.toExpression(event)) {
    for (const Note& note : held_.all()) {
      expression->note = note;
      if (note.channel == channel) listener_.hear(*expression);
    }
    return;
  }
  listener_.hear(event);
  // A manager's wheel or pedal is for its whole zone, and an engine looks for it on each note's own channel.
  zones_.forEachMember(channel, [&](std::int16_t member) {
    listener_.hear({event.type, {.channel = member}, event.value, event.number});
  });
}

void NoteInput::deliver(const NoteEvent& event) noexcept {
  held_.track(event);
  listener_.hear(event);
  if (event.type != Type::NoteOn) return;
  channels_[event.note.channel].sounded[event.note.key] = true;
  startExpressions(event.note);
}

/// A controller sends a note's first bend, pressure and timbre before the note itself.
void NoteInput::startExpressions(const Note& note) noexcept {
  const Controls& controls = channels_[note.channel].controls;
  for (std::size_t i = 0; i < controls.size(); ++i) {
    const float value = controls[i].value_or(0);
    auto expression = value != 0 ? zones_.toExpression(controlAt(i, note.channel, value)) : std::nullopt;
    if (!expression) continue;
    expression->note = note;
    listener_.hear(*expression);
  }
}

/// Only what has something to undo makes an event, and each has its whole address.
void NoteInput::applyMode(std::int16_t channel, std::uint32_t controller) noexcept {
  Channel& state = channels_[channel];
  if (controller == allSoundOff || controller >= allNotesOff) {
    held_.release({.channel = channel}, [&](const NoteEvent& off) { listener_.hear(off); });
  }
  for (std::int16_t key = 0; controller == allSoundOff && state.sounded.any(); ++key) {
    if (state.sounded[key]) listener_.hear({Type::NoteChoke, {.channel = channel, .key = key}});
    state.sounded[key] = false;
  }
  for (std::size_t i = 0; controller == resetAllControllers && i + 1 < state.controls.size(); ++i) {
    const float rest = knownControls[i].value;
    if (state.controls[i].value_or(rest) != rest) route(controlAt(i, channel, rest));
  }
}

}  // namespace trimpot
