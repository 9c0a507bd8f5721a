#include "processor.h"

#include <bit>
#include <cmath>

#include "../src/audio/flush_to_zero.h"

namespace trimpot::vst3 {
namespace {

constexpr std::size_t maxSysexBytesPerBlock = 65536;

std::uint32_t countOf(vst::SpeakerArrangement arrangement) { return std::popcount(arrangement); }

Transport transportOf(const vst::ProcessContext* from, double sampleRate) {
  using Context = vst::ProcessContext;
  Transport to = Timeline::nothingKnown;
  if (from == nullptr) return to;
  const auto has = [&](uint32 flag) { return (from->state & flag) != 0; };
  to.playing = has(Context::kPlaying);
  to.recording = has(Context::kRecording);
  to.looping = has(Context::kCycleActive);
  to.seconds = static_cast<double>(from->projectTimeSamples) / sampleRate;
  if (has(Context::kTempoValid)) to.tempo = from->tempo;
  if (has(Context::kProjectTimeMusicValid)) to.beats = from->projectTimeMusic;
  if (has(Context::kBarPositionValid)) to.barStartBeats = from->barPositionMusic;
  if (has(Context::kCycleValid)) {
    to.loopStartBeats = from->cycleStartMusic;
    to.loopEndBeats = from->cycleEndMusic;
  }
  if (has(Context::kTimeSigValid)) {
    to.timeSignatureNumerator = from->timeSigNumerator;
    to.timeSignatureDenominator = from->timeSigDenominator;
  }
  return to;
}

std::span<vst::AudioBusBuffers> busesOf(vst::AudioBusBuffers* buses, int32 count) {
  return {buses, buses != nullptr ? static_cast<std::size_t>(std::max(count, 0)) : 0};
}

template <class Sample>
std::span<Sample* const> channelsOf(const vst::AudioBusBuffers& bus) {
  Sample** channels = nullptr;
  if constexpr (std::is_same_v<Sample, double>) {
    channels = bus.channelBuffers64;
  } else {
    channels = bus.channelBuffers32;
  }
  return {channels, static_cast<std::size_t>(channels != nullptr ? std::max(bus.numChannels, 0) : 0)};
}

template <class Sample>
void attachBuffers(Runtime& runtime, const vst::ProcessData& data) {
  const auto side = [&runtime](std::span<vst::AudioBusBuffers> buses, bool isInput) {
    return [buses, isInput,
            inactive = runtime.inactiveBuses(isInput)](std::uint32_t bus) -> HostChannels<Sample> {
      if (bus >= buses.size() || (inactive >> bus & 1) != 0) return {};
      return {channelsOf<Sample>(buses[bus]), isInput ? buses[bus].silenceFlags : 0};
    };
  };
  runtime.processor().attach<Sample>(side(busesOf(data.inputs, data.numInputs), true),
                                     side(busesOf(data.outputs, data.numOutputs), false));
}

/// Live and WaveLab pass values on with a number of frames but no channels. Time must not pass for that.
std::uint32_t framesOf(const vst::ProcessData& data, const Instance& instance) {
  bool plays = data.outputs != nullptr && data.numOutputs > 0 && !channelsOf<float>(data.outputs[0]).empty();
  if (!plays) [[unlikely]] {
    plays = pluginInfo().noteOutput || instance.hasSilentOutput;
    for (const auto buses : {busesOf(data.inputs, data.numInputs), busesOf(data.outputs, data.numOutputs)}) {
      for (const vst::AudioBusBuffers& bus : buses) plays |= !channelsOf<float>(bus).empty();
    }
  }
  return plays ? std::max(data.numSamples, 0) : 0;
}

void playEvent(Processor& processor, const vst::Event& from) {
  const auto event = fromVst3(from);
  if (!event) return;
  processor.advanceTo(std::max(from.sampleOffset, 0));
  processor.noteEvent(*event);
  if (event->type == NoteEvent::Type::NoteOn && from.noteOn.tuning != 0) {
    processor.noteEvent(
        {NoteEvent::Type::NoteExpression, event->note, from.noteOn.tuning / 100, 0, Expression::Tuning});
  }
}

}  // namespace

class AudioProcessor::Output final : public EventSink {
 public:
  Output(const vst::ProcessData& data, std::vector<std::uint8_t>& sysex) : data_(data), sysex_(sysex) {
    sysex_.clear();
  }

  Edits edits() const noexcept override { return Edits::HeardAlready; }
  bool edit(const ParamEdit& /*edit*/) noexcept override { return true; }

  bool report(std::uint32_t index, double plainValue, std::uint32_t frame) noexcept override {
    const ParamInfo& param = pluginInfo().params[index];
    int32 position = 0;
    auto* changes = data_.outputParameterChanges;
    auto* queue = changes != nullptr ? changes->addParameterData(param.id, position) : nullptr;
    return queue != nullptr &&
           queue->addPoint(static_cast<int32>(frame), param.toNormalized(plainValue), position) == kResultOk;
  }

  bool note(const NoteEvent& from, std::uint32_t frame) noexcept override {
    auto event = toVst3(from);
    if (!event || data_.outputEvents == nullptr) return false;
    if (from.type == NoteEvent::Type::SysEx) {
      if (from.bytes.size() > sysex_.capacity() - sysex_.size()) return false;
      event->data.bytes = &*sysex_.insert(sysex_.end(), from.bytes.begin(), from.bytes.end());
    }
    event->sampleOffset = static_cast<int32>(frame);
    return data_.outputEvents->addEvent(*event) == kResultOk;
  }

 private:
  const vst::ProcessData& data_;
  std::vector<std::uint8_t>& sysex_;
};

AudioProcessor::AudioProcessor() {
  if (pluginInfo().noteOutput) sysex_.reserve(maxSysexBytesPerBlock);
}

tresult PLUGIN_API AudioProcessor::setBusArrangements(vst::SpeakerArrangement* inputs, int32 inputCount,
                                                      vst::SpeakerArrangement* outputs, int32 outputCount) {
  std::array<vst::SpeakerArrangement, 2> main{};
  std::uint64_t monoSidechains = 0;
  for (const bool isInput : {true, false}) {
    const vst::SpeakerArrangement* asked = isInput ? inputs : outputs;
    const int32 count = isInput ? inputCount : outputCount;
    if (count < 0 || (count > 0 && asked == nullptr)) return kInvalidArgument;
    if (std::cmp_greater(count, instance().busCount(isInput))) return kResultFalse;
    for (int32 i = 0; i < count; ++i) {
      const auto bus = runtime().bus(isInput, i);
      const std::uint32_t channels = countOf(asked[i]);
      if (bus && bus->isMain) {
        main[isInput ? vst::kInput : vst::kOutput] = asked[i];
      } else if (isInput && channels == 1) {
        monoSidechains |= std::uint64_t{1} << i;
      } else if (channels != 0 && channels != (bus ? bus->channels : Instance::silentChannels)) {
        // An empty arrangement is a host's way to say that it has no use for the bus.
        return kResultFalse;
      }
    }
  }
  const auto [in, out] = main;
  if (!runtime().activation().setLayout({countOf(in), countOf(out)}, in, out)) return kResultFalse;
  instance().monoSidechains = monoSidechains;
  return kResultOk;
}

tresult PLUGIN_API AudioProcessor::getBusArrangement(vst::BusDirection direction, int32 index,
                                                     vst::SpeakerArrangement& arrangement) {
  if (direction != vst::kInput && direction != vst::kOutput) return kInvalidArgument;
  const bool isInput = direction == vst::kInput;
  const auto bus = instance().bus(isInput, index);
  if (!bus) return kInvalidArgument;
  const SpeakerMask chosen = bus->isMain ? runtime().activation().speakers(isInput) : 0;
  arrangement = chosen != 0 ? chosen : usualSpeakers(bus->channels);
  return kResultOk;
}

tresult PLUGIN_API AudioProcessor::canProcessSampleSize(int32 size) {
  return resultOf(size == vst::kSample32 || (size == vst::kSample64 && pluginInfo().float64));
}

tresult PLUGIN_API AudioProcessor::setupProcessing(vst::ProcessSetup& setup) {
  return resultOf(canProcessSampleSize(setup.symbolicSampleSize) == kResultOk &&
                  runtime().activation().setRate(setup.sampleRate, std::max(setup.maxSamplesPerBlock, 1)));
}

uint32 PLUGIN_API AudioProcessor::getLatencySamples() {
  runtime().activation().prepareEarly();
  const std::uint32_t latency = runtime().link().latency;
  instance().hostLatency = latency;
  return latency;
}

uint32 PLUGIN_API AudioProcessor::getTailSamples() {
  runtime().activation().prepareEarly();
  return runtime().link().tail;
}

tresult PLUGIN_API AudioProcessor::setProcessing(sb::TBool processing) {
  // This is VST3's reset: when processing starts again, the old tail must be gone.
  if (processing == 0) runtime().processor().requestReset();
  return kResultOk;
}

uint32 PLUGIN_API AudioProcessor::getProcessContextRequirements() {
  constexpr uint32 all = kNeedProjectTimeMusic | kNeedBarPositionMusic | kNeedCycleMusic | kNeedTempo |
                         kNeedTimeSignature | kNeedTransportState;
  return pluginInfo().transport ? all : 0;
}

[[gnu::always_inline]] inline AudioProcessor::Played AudioProcessor::play(Runtime& self,
                                                                          vst::ProcessData& data,
                                                                          std::uint32_t frames) {
  Processor& processor = self.processor();
  const PluginInfo& info = self.info();
  const bool is64 = data.symbolicSampleSize == vst::kSample64;
  const int32 events = info.noteInput && data.inputEvents != nullptr ? data.inputEvents->getEventCount() : 0;
  const Activation::Turn turn(self.activation(), frames);
  if (!turn || (frames > 0 && is64 && !info.float64)) [[unlikely]] {
    // The host will not send its values again, and a note whose end is missed must not hang.
    if (ParamQueues::keepLast(self, data.inputParameterChanges) || events > 0) processor.missedNotes();
    return Played::Refused;
  }
  const ScopedFlushToZero flushToZero;
  if (frames > 0) {
    processor.setOffline(data.processMode == vst::kOffline);
    is64 ? attachBuffers<double>(self, data) : attachBuffers<float>(self, data);
  }
  Output output(data, sysex_);
  processor.begin(frames, output, turn.isPlaying());
  if (info.transport && frames > 0)
    processor.setTransport(transportOf(data.processContext, processor.sampleRate()));
  queues_.open(processor, data.inputParameterChanges, static_cast<int32>(frames));
  for (int32 i = 0; i < events; ++i) {
    vst::Event event{};
    if (data.inputEvents->getEvent(i, event) != kResultOk) continue;
    queues_.playUpTo(processor, event.sampleOffset);
    playEvent(processor, event);
  }
  queues_.playUpTo(processor, INT32_MAX);
  if (!turn.isPlaying() && processor.params().hasChanged()) self.activation().valueChanged();
  return processor.end().silent ? Played::Silence : Played::Sound;
}

tresult PLUGIN_API AudioProcessor::process(vst::ProcessData& data) {
  Instance& self = instance();
  const std::uint32_t frames = framesOf(data, self);
  const Played played = play(self.runtime, data, frames);
  const bool isUnwritten = played == Played::Refused || self.hasSilentOutput;
  for (vst::AudioBusBuffers& bus : busesOf(data.outputs, frames > 0 ? data.numOutputs : 0)) {
    if (isUnwritten && data.symbolicSampleSize == vst::kSample64) {
      silence(bus.channelBuffers64, std::max(bus.numChannels, 0), frames);
    } else if (isUnwritten) {
      silence(bus.channelBuffers32, std::max(bus.numChannels, 0), frames);
    }
    bus.silenceFlags =
        isUnwritten || played == Played::Silence ? channelMask(std::max(bus.numChannels, 0)) : 0;
  }
  return resultOf(played != Played::Refused);
}

}  // namespace trimpot::vst3
