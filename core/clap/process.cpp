// The audio thread: CLAP's buffers and events to the runtime's, and back.

#include "../src/audio/flush_to_zero.h"
#include "../src/audio/midi.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

using Type = NoteEvent::Type;

static_assert(static_cast<int>(Type::NoteOn) == CLAP_EVENT_NOTE_ON &&
              static_cast<int>(Type::NoteOff) == CLAP_EVENT_NOTE_OFF &&
              static_cast<int>(Type::NoteChoke) == CLAP_EVENT_NOTE_CHOKE &&
              static_cast<int>(Type::NoteEnd) == CLAP_EVENT_NOTE_END);
static_assert(static_cast<int>(Expression::Tuning) == CLAP_NOTE_EXPRESSION_TUNING &&
              static_cast<int>(Expression::Pressure) == CLAP_NOTE_EXPRESSION_PRESSURE);

class OutputEvents final : public EventSink {
 public:
  OutputEvents(const Plugin& plugin, const clap_output_events_t* list) : plugin_(plugin), list_(list) {}

  Edits edits() const noexcept override {
    return plugin_.inQtractor ? Edits::WantedWithAValue : Edits::Wanted;
  }

  bool edit(const ParamEdit& edit) noexcept override {
    if (edit.kind == ParamEdit::Kind::Value)
      return pushValue(edit.index, edit.plainValue, 0, CLAP_EVENT_IS_LIVE);
    const bool begins = edit.kind == ParamEdit::Kind::Begin;
    return push(clap_event_param_gesture_t{{}, pluginInfo().params[edit.index].id},
                begins ? CLAP_EVENT_PARAM_GESTURE_BEGIN : CLAP_EVENT_PARAM_GESTURE_END, 0,
                CLAP_EVENT_IS_LIVE);
  }

  bool report(std::uint32_t index, double plainValue, std::uint32_t frame) noexcept override {
    return pushValue(index, plainValue, frame, CLAP_EVENT_DONT_RECORD);
  }

  bool note(const NoteEvent& event, std::uint32_t frame) noexcept override {
    const auto [id, channel, key] = event.note;
    if (event.type == Type::SysEx) {
      const auto size = static_cast<std::uint32_t>(event.bytes.size());
      return push(clap_event_midi_sysex_t{{}, 0, event.bytes.data(), size}, CLAP_EVENT_MIDI_SYSEX, frame);
    }
    if (event.type <= Type::NoteEnd && !plugin_.sendsMidiOnly) {
      return push(clap_event_note_t{{}, id, 0, channel, key, event.value}, static_cast<int>(event.type),
                  frame);
    }
    if (event.type == Type::NoteExpression && !plugin_.sendsMidiOnly) {
      const auto expression = static_cast<clap_note_expression>(event.expression);
      return push(clap_event_note_expression_t{{}, expression, id, 0, channel, key, event.value},
                  CLAP_EVENT_NOTE_EXPRESSION, frame);
    }
    const auto midi = toMidi(event);
    return midi &&
           push(clap_event_midi_t{{}, 0, {(*midi)[0], (*midi)[1], (*midi)[2]}}, CLAP_EVENT_MIDI, frame);
  }

 private:
  template <class Event>
  bool push(Event event, int type, std::uint32_t frame, std::uint32_t flags = 0) const noexcept {
    event.header = {sizeof event, frame, CLAP_CORE_EVENT_SPACE_ID, static_cast<std::uint16_t>(type), flags};
    return list_ != nullptr && list_->try_push(list_, &event.header);
  }

  bool pushValue(std::uint32_t index, double value, std::uint32_t frame, std::uint32_t flags) const noexcept {
    const ParamInfo& param = pluginInfo().params[index];
    return push(clap_event_param_value_t{{}, param.id, nullptr, -1, -1, -1, -1, clapValueOf(param, value)},
                CLAP_EVENT_PARAM_VALUE, frame, flags);
  }

  const Plugin& plugin_;
  const clap_output_events_t* list_;
};

/// Null if the host's event is too short to be one.
template <class Event>
const Event* as(const clap_event_header_t& header) {
  return header.size >= sizeof(Event) ? reinterpret_cast<const Event*>(&header) : nullptr;
}

template <class Event>
Note noteOf(const Event& event) {
  return {event.note_id, event.channel, event.key};
}

template <class Event>
bool isForOneNote(const Event& event) {
  return event.note_id != -1 || event.key >= 0 || event.channel >= 0;
}

void setTransport(Processor& processor, const clap_event_transport_t* from) {
  Transport to = Timeline::nothingKnown;
  const auto has = [&](std::uint32_t flag) { return from != nullptr && (from->flags & flag) != 0; };
  const auto beats = [](clap_beattime time) { return static_cast<double>(time) / CLAP_BEATTIME_FACTOR; };
  to.playing = has(CLAP_TRANSPORT_IS_PLAYING);
  to.recording = has(CLAP_TRANSPORT_IS_RECORDING);
  to.looping = has(CLAP_TRANSPORT_IS_LOOP_ACTIVE);
  if (has(CLAP_TRANSPORT_HAS_TEMPO)) to.tempo = from->tempo;
  if (has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE)) {
    to.seconds = static_cast<double>(from->song_pos_seconds) / CLAP_SECTIME_FACTOR;
  }
  if (has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE)) {
    to.beats = beats(from->song_pos_beats);
    to.barStartBeats = beats(from->bar_start);
    to.loopStartBeats = beats(from->loop_start_beats);
    to.loopEndBeats = beats(from->loop_end_beats);
  }
  if (has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)) {
    to.timeSignatureNumerator = from->tsig_num;
    to.timeSignatureDenominator = from->tsig_denom;
  }
  processor.setTransport(to, has(CLAP_TRANSPORT_HAS_TEMPO) ? from->tempo_inc : 0);
}

std::optional<NoteEvent> noteEventOf(const clap_event_header_t& header) {
  if (header.type <= CLAP_EVENT_NOTE_CHOKE) {
    const auto* event = as<clap_event_note_t>(header);
    if (event == nullptr) return {};
    // A note must end whatever its velocity is, and a choke's means nothing.
    const double velocity = std::isfinite(event->velocity) ? std::clamp(event->velocity, 0.0, 1.0) : 0;
    return NoteEvent{static_cast<Type>(header.type), noteOf(*event), static_cast<float>(velocity)};
  }
  if (header.type == CLAP_EVENT_NOTE_EXPRESSION) {
    const auto* event = as<clap_event_note_expression_t>(header);
    if (event == nullptr || event->expression_id < 0 ||
        event->expression_id > CLAP_NOTE_EXPRESSION_PRESSURE) {
      return {};
    }
    return NoteEvent{Type::NoteExpression, noteOf(*event), static_cast<float>(event->value), 0,
                     static_cast<Expression>(event->expression_id)};
  }
  if (header.type == CLAP_EVENT_MIDI) {
    const auto* event = as<clap_event_midi_t>(header);
    return event != nullptr ? fromMidi({event->data[0], event->data[1], event->data[2]}) : std::nullopt;
  }
  const auto* sysex = header.type == CLAP_EVENT_MIDI_SYSEX ? as<clap_event_midi_sysex_t>(header) : nullptr;
  if (sysex == nullptr || sysex->buffer == nullptr) return {};
  return NoteEvent{.type = Type::SysEx, .bytes = {sysex->buffer, sysex->size}};
}

/// No parameter is automatable per note, so an address is only a field that a host left at zero.
std::optional<ParamEdit> valueOf(const clap_event_header_t& header) {
  const auto* event = header.type == CLAP_EVENT_PARAM_VALUE ? as<clap_event_param_value_t>(header) : nullptr;
  const auto index = event != nullptr ? pluginInfo().findParam(event->param_id) : std::nullopt;
  if (!index) return {};
  return ParamEdit{.index = *index, .plainValue = plainOf(pluginInfo().params[*index], event->value)};
}

void handleEvent(Runtime& runtime, const clap_event_header_t& header) {
  Processor& processor = runtime.processor();
  const PluginInfo& info = runtime.info();
  if (header.type == CLAP_EVENT_PARAM_VALUE) {
    if (const auto change = valueOf(header)) processor.params().automate(change->index, change->plainValue);
  } else if (header.type == CLAP_EVENT_PARAM_MOD) {
    const auto* event = as<clap_event_param_mod_t>(header);
    const auto index = event != nullptr ? info.findParam(event->param_id) : std::nullopt;
    if (!index) return;
    if (!isForOneNote(*event)) {
      processor.params().modulate(*index, event->amount);
    } else if (info.params[*index].modulation == Modulation::Note) {
      processor.noteEvent(
          {Type::NoteModulation, noteOf(*event), static_cast<float>(event->amount), event->param_id});
    }
  } else if (header.type == CLAP_EVENT_TRANSPORT) {
    if (info.transport) setTransport(processor, as<clap_event_transport_t>(header));
  } else if (const auto event = noteEventOf(header)) {
    processor.noteEvent(*event);
  }
}

template <class Visit>
void forEachEvent(const clap_input_events_t* events, const Visit& visit) {
  const std::uint32_t count = events != nullptr ? events->size(events) : 0;
  for (std::uint32_t i = 0; i < count; ++i) {
    const clap_event_header_t* header = events->get(events, i);
    if (header != nullptr && header->space_id == CLAP_CORE_EVENT_SPACE_ID) visit(*header);
  }
}

template <class Sample>
void attach(Runtime& runtime, const clap_process_t& data, Sample** clap_audio_buffer_t::*channels) {
  const auto side = [channels](const clap_audio_buffer_t* buses, std::uint32_t count,
                               std::uint64_t inactive) {
    return [=](std::uint32_t bus) -> HostChannels<Sample> {
      if (buses == nullptr || bus >= count || buses[bus].*channels == nullptr || (inactive >> bus & 1) != 0)
        return {};
      return {{buses[bus].*channels, buses[bus].channel_count}};
    };
  };
  runtime.processor().attach<Sample>(
      side(data.audio_inputs, data.audio_inputs_count, runtime.inactiveBuses(true)),
      side(data.audio_outputs, data.audio_outputs_count, 0));
}

std::span<clap_audio_buffer_t> outputsOf(const clap_process_t& data) {
  return {data.audio_outputs, data.audio_outputs != nullptr ? data.audio_outputs_count : 0};
}

/// The host will not send its values again, and a note whose end is missed must not hang.
void refuse(Runtime& runtime, const clap_process_t& data) {
  forEachEvent(data.in_events, [&](const clap_event_header_t& header) {
    if (const auto change = valueOf(header)) runtime.keepValue(change->index, change->plainValue);
    if (noteEventOf(header)) runtime.processor().missedNotes();
  });
  for (const clap_audio_buffer_t& bus : outputsOf(data)) {
    if (bus.data32 != nullptr) {
      silence(bus.data32, bus.channel_count, data.frames_count);
    } else {
      silence(bus.data64, bus.channel_count, data.frames_count);
    }
  }
}

/// Nothing if the call is refused. A flush has no buffers and no transport.
template <bool isFlush>
std::optional<Processor::Outcome> run(Plugin& self, const clap_process_t& data) {
  Runtime& runtime = *self.runtime;
  const Activation::Turn turn(runtime.activation(), data.frames_count);
  if (!turn) [[unlikely]] {
    refuse(runtime, data);
    return {};
  }
  const ScopedFlushToZero flushToZero;
  Processor& processor = runtime.processor();
  if (!isFlush) {
    const auto outputs = outputsOf(data);
    const bool is64 = runtime.info().float64 && !outputs.empty() && outputs[0].data32 == nullptr;
    is64 ? attach(runtime, data, &clap_audio_buffer_t::data64)
         : attach(runtime, data, &clap_audio_buffer_t::data32);
  }
  OutputEvents sink(self, data.out_events);
  processor.begin(data.frames_count, sink, turn.isPlaying());
  if (!isFlush && runtime.info().transport) setTransport(processor, data.transport);
  forEachEvent(data.in_events, [&](const clap_event_header_t& header) {
    processor.advanceTo(header.time);
    handleEvent(runtime, header);
  });
  return processor.end();
}

}  // namespace

// The host is asked for things only after the turn, since it may answer at once with a restart.

clap_process_status CLAP_ABI process(const clap_plugin_t* plugin, const clap_process_t* data) noexcept {
  Plugin& self = Plugin::of(plugin);
  if (data == nullptr) return CLAP_PROCESS_ERROR;
  const auto outcome = run<false>(self, *data);
  const bool silent = !outcome || outcome->silent;
  for (clap_audio_buffer_t& bus : outputsOf(*data))
    bus.constant_mask = silent ? channelMask(bus.channel_count) : 0;
  if (!outcome) return CLAP_PROCESS_ERROR;

  self.checkLatency();
  if (const std::uint32_t tail = self.runtime->link().tail.load(std::memory_order_relaxed);
      self.reportedTail.load(std::memory_order_relaxed) != tail) {
    self.reportedTail = tail;
    if (self.hostTail != nullptr) self.hostTail->changed(&self.host);
  }
  const bool sleeps = outcome->maySleep && data->frames_count > 0;
  self.asleep.store(sleeps, std::memory_order_relaxed);
  return sleeps ? CLAP_PROCESS_SLEEP : CLAP_PROCESS_CONTINUE;
}

void CLAP_ABI flush(const clap_plugin_t* plugin, const clap_input_events_t* in,
                    const clap_output_events_t* out) noexcept {
  Plugin& self = Plugin::of(plugin);
  clap_process_t data{};
  data.in_events = in;
  data.out_events = out;
  const auto outcome = run<true>(self, data);
  self.checkLatency();
  const bool hasWork = !outcome || !outcome->maySleep;
  if (hasWork && self.asleep && self.runtime->activation().isActive() &&
      self.host.request_process != nullptr) {
    self.host.request_process(&self.host);
  }
}

}  // namespace trimpot::clap
