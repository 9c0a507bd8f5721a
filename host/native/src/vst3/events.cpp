#include "events.h"

#include "../midi.h"

namespace trimpot::host {
namespace {

using Type = Event::Type;

// Volume to brightness have the same numbers in both formats. Pressure is an event of its own in VST3.
double toNormalized(Expression expression, double value) {
  return expression == Expression::Volume   ? value / 4
         : expression == Expression::Tuning ? value / 240 + 0.5
                                            : value;
}

double fromNormalized(Expression expression, double value) {
  return expression == Expression::Volume   ? value * 4
         : expression == Expression::Tuning ? (value - 0.5) * 240
                                            : value;
}

std::array<std::uint8_t, 3> toMidi(const vst::LegacyMIDICCOutEvent& from) {
  const auto message = [&](int status, int first, int second) {
    return std::array{static_cast<std::uint8_t>(status | (from.channel & 0x0F)),
                      static_cast<std::uint8_t>(first & 0x7F), static_cast<std::uint8_t>(second & 0x7F)};
  };
  switch (from.controlNumber) {
    case vst::kAfterTouch: return message(0xD0, from.value, 0);
    case vst::kPitchBend: return message(0xE0, from.value, from.value2);
    case vst::kCtrlProgramChange: return message(0xC0, from.value, 0);
    case vst::kCtrlPolyPressure: return message(0xA0, from.value, from.value2);
    case vst::kCtrlQuarterFrame: return {0xF1, static_cast<std::uint8_t>(from.value), 0};
    default: return message(0xB0, from.controlNumber, from.value);
  }
}

}  // namespace

ParameterChanges::ParameterChanges() : queues_(maxQueues) {
  points_.reserve(2 * EventList::maxEvents + maxQueues);
  for (Queue& queue : queues_) queue.points = &points_;
}

void ParameterChanges::clear() {
  points_.clear();
  used_ = 0;
}

void ParameterChanges::add(vst::ParamID id, std::uint32_t frame, double value, std::optional<double> before) {
  sb::int32 index = 0;
  if (addParameterData(id, index) == nullptr) return;
  Queue& queue = queues_[index];
  const auto at = static_cast<sb::int32>(frame);
  if (before && at - 1 > (queue.count > 0 ? points_[queue.last].frame : -1))
    queue.addPoint(at - 1, *before, index);
  queue.addPoint(at, value, index);
}

vst::IParamValueQueue* ParameterChanges::getParameterData(sb::int32 index) {
  return index >= 0 && index < used_ ? &queues_[index] : nullptr;
}

vst::IParamValueQueue* ParameterChanges::addParameterData(const vst::ParamID& id, sb::int32& index) {
  for (index = 0; index < used_; ++index) {
    if (queues_[index].id == id) return &queues_[index];
  }
  if (used_ == maxQueues) return nullptr;
  Queue& queue = queues_[used_++];
  queue.id = id;
  queue.count = 0;
  return &queue;
}

sb::tresult ParameterChanges::Queue::getPoint(sb::int32 index, sb::int32& frame, double& value) {
  if (index < 0 || index >= count) return sb::kResultFalse;
  if (index < cursorIndex) {
    cursor = first;
    cursorIndex = 0;
  }
  for (; cursorIndex < index; ++cursorIndex) cursor = (*points)[cursor].next;
  frame = (*points)[cursor].frame;
  value = (*points)[cursor].value;
  return sb::kResultOk;
}

sb::tresult ParameterChanges::Queue::addPoint(sb::int32 frame, double value, sb::int32& index) {
  // As in Steinberg's own queue, a frame has one point.
  if (count > 0 && (*points)[last].frame == frame) {
    (*points)[last].value = value;
  } else {
    if (points->size() == points->capacity()) return sb::kResultFalse;
    if (count++ == 0) {
      first = cursor = points->size();
      cursorIndex = 0;
    } else {
      (*points)[last].next = points->size();
    }
    last = points->size();
    points->push_back({id, frame, value, 0});
  }
  index = count - 1;
  return sb::kResultOk;
}

void Vst3InputEvents::translate(std::span<const Event> events, const MidiMap& midiMap, Levels& levels,
                                ParameterChanges& changes) {
  events_.clear();
  for (const Event& original : events.first(std::min(events.size(), EventList::maxEvents))) {
    const Event from = midiAsNote(original);
    const auto value = static_cast<float>(from.value);
    switch (from.type) {
      case Type::Param:
        changes.add(from.paramId, from.frame, from.value, levels.set(from.paramId, from.value));
        break;
      case Type::NoteOn:
        add(from, vst::Event::kNoteOnEvent).noteOn = {from.channel, from.key, 0, value, 0, from.noteId};
        break;
      case Type::NoteOff:
      case Type::NoteChoke:
        add(from, vst::Event::kNoteOffEvent).noteOff = {from.channel, from.key, value, from.noteId, 0};
        break;
      case Type::NoteExpression:
        if (from.expression == Expression::Pressure) {
          add(from, vst::Event::kPolyPressureEvent).polyPressure = {from.channel, from.key, value,
                                                                    from.noteId};
        } else {
          add(from, vst::Event::kNoteExpressionValueEvent).noteExpressionValue = {
              static_cast<vst::NoteExpressionTypeID>(from.expression), from.noteId,
              toNormalized(from.expression, from.value)};
        }
        break;
      case Type::Midi: addMidi(from, midiMap, changes); break;
      case Type::Sysex:
        add(from, vst::Event::kDataEvent).data = {static_cast<sb::uint32>(from.sysex.size()),
                                                  vst::DataEvent::kMidiSysEx, from.sysex.data()};
        break;
      default: break;
    }
  }
}

void Vst3InputEvents::addMidi(const Event& from, const MidiMap& midiMap, ParameterChanges& changes) {
  const auto channel = static_cast<sb::int16>(from.midi[0] & 0x0F);
  const int first = from.midi[1] & 0x7F;
  const int second = from.midi[2] & 0x7F;
  const auto control = [&](int controller, double value) {
    const vst::ParamID id = midiMap.ids[channel][controller];
    if (id != vst::kNoParamId) changes.add(id, from.frame, value);
  };
  switch (from.midi[0] & 0xF0) {
    case 0xA0:
      add(from, vst::Event::kPolyPressureEvent).polyPressure = {channel, static_cast<sb::int16>(first),
                                                                static_cast<float>(second) / 127, -1};
      break;
    case 0xB0: control(first, second / 127.0); break;
    case 0xC0:
      if (const int last = midiMap.lastProgram[channel]; last > 0 && first <= last) {
        control(vst::kCtrlProgramChange, static_cast<double>(first) / last);
      }
      break;
    case 0xD0: control(vst::kAfterTouch, first / 127.0); break;
    case 0xE0: control(vst::kPitchBend, (second << 7 | first) / 16383.0); break;
    default: break;
  }
}

vst::Event& Vst3InputEvents::add(const Event& from, vst::Event::EventTypes type) {
  vst::Event& event = events_.emplace_back();
  event.busIndex = std::max<int>(from.port, 0);
  event.sampleOffset = static_cast<sb::int32>(from.frame);
  event.type = type;
  return event;
}

sb::tresult Vst3InputEvents::getEvent(sb::int32 index, vst::Event& event) {
  if (index < 0 || index >= getEventCount()) return sb::kResultFalse;
  event = events_[index];
  return sb::kResultOk;
}

sb::tresult Vst3OutputEvents::addEvent(vst::Event& from) {
  if (!list) return sb::kResultOk;
  Event to{.frame = static_cast<std::uint32_t>(from.sampleOffset),
           .port = static_cast<std::int16_t>(from.busIndex)};
  const auto note = [&](Type type, const auto& source, float value) {
    to.type = type;
    to.channel = source.channel;
    to.key = source.pitch;
    to.noteId = source.noteId;
    to.value = value;
  };
  switch (from.type) {
    case vst::Event::kNoteOnEvent: note(Type::NoteOn, from.noteOn, from.noteOn.velocity); break;
    case vst::Event::kNoteOffEvent: note(Type::NoteOff, from.noteOff, from.noteOff.velocity); break;
    case vst::Event::kPolyPressureEvent:
      note(Type::NoteExpression, from.polyPressure, from.polyPressure.pressure);
      to.expression = Expression::Pressure;
      break;
    case vst::Event::kNoteExpressionValueEvent:
      if (from.noteExpressionValue.typeId > vst::kBrightnessTypeID) return sb::kResultOk;
      to.type = Type::NoteExpression;
      to.expression = static_cast<Expression>(from.noteExpressionValue.typeId);
      to.noteId = from.noteExpressionValue.noteId;
      to.value = fromNormalized(to.expression, from.noteExpressionValue.value);
      break;
    case vst::Event::kDataEvent:
      to.type = Type::Sysex;
      to.sysex = {from.data.bytes, from.data.size};
      break;
    case vst::Event::kLegacyMIDICCOutEvent:
      to.type = Type::Midi;
      to.midi = toMidi(from.midiCCOut);
      break;
    default: return sb::kResultOk;
  }
  return list->push(to) ? sb::kResultOk : sb::kResultFalse;
}

vst::ProcessContext vst3Context(const Transport& from, double sampleRate, std::int64_t steadyTime) {
  using Context = vst::ProcessContext;
  Context to{};
  to.state = Context::kContTimeValid | Context::kProjectTimeMusicValid | Context::kBarPositionValid |
             Context::kTempoValid | Context::kTimeSigValid;
  if (from.playing) to.state |= Context::kPlaying;
  if (from.recording) to.state |= Context::kRecording;
  if (from.looping) to.state |= Context::kCycleActive | Context::kCycleValid;
  to.sampleRate = sampleRate;
  to.projectTimeSamples = std::llround(from.seconds * sampleRate);
  to.continousTimeSamples = steadyTime;
  to.projectTimeMusic = from.beats;
  to.barPositionMusic = from.barStartBeats;
  to.cycleStartMusic = from.loopStartBeats;
  to.cycleEndMusic = from.loopEndBeats;
  to.tempo = from.tempo;
  to.timeSigNumerator = from.numerator;
  to.timeSigDenominator = from.denominator;
  return to;
}

}  // namespace trimpot::host
