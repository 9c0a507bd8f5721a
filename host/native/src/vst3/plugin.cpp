#include <stdexcept>
#include <utility>

#include "../text.h"
#include "handler.h"
#include "instance.h"

namespace trimpot::host {
namespace {

using sb::kResultOk;

class Vst3Plugin final : public Plugin {
 public:
  Vst3Plugin(const std::filesystem::path& file, RunLoop& loop, const LoadOptions& options)
      : loop_(loop),
        bareHost_(options.bareHost),
        runLoop_(bareHost_ ? nullptr : createVst3RunLoop(loop, log_)),
        application_(options.runLoopOnlyInFrame ? nullptr : runLoop_.get()),
        instance_(file, options.id, &application_),
        controller_(instance_.controller.get()),
        processor_(*instance_.processor) {
    if (controller_) controller_->setComponentHandler(bareHost_ ? nullptr : &handler_);
    refreshParams();
    handler_.onValuesChanged = [this] { readLevels(); };
    idler_ = loop_.addIdle([this] { idle(); });
  }

  ~Vst3Plugin() override {
    loop_.remove(idler_);
    deactivate();
    if (controller_) controller_->setComponentHandler(nullptr);
  }

  const Identity& identity() const override { return instance_.identity; }
  std::vector<ParamInfo> params() override { return instance_.params(midiMap_); }
  Ports ports() override { return instance_.ports(); }
  bool setLayout(std::uint32_t inputs, std::uint32_t outputs) override {
    return instance_.proposeLayout(inputs, outputs);
  }

  double paramValue(std::uint32_t id) override {
    idle();
    return fromEventValue(id, controller().getParamNormalized(id));
  }

  std::optional<std::string> paramToText(std::uint32_t id, double plainValue) override {
    vst::String128 text{};
    if (controller().getParamStringByValue(id, toEventValue(id, plainValue), text) != kResultOk) return {};
    return fromField(text);
  }

  std::optional<double> textToParam(std::uint32_t id, const std::string& text) override {
    const std::u16string wide = toUtf16(text);
    std::basic_string<vst::TChar> copy(wide.begin(), wide.end());
    double value = 0;
    if (controller().getParamValueByString(id, copy.data(), value) != kResultOk) return {};
    return fromEventValue(id, value);
  }

  double toEventValue(std::uint32_t id, double value) override {
    return controller().plainParamToNormalized(id, value);
  }
  double fromEventValue(std::uint32_t id, double value) override {
    return controller().normalizedParamToPlain(id, value);
  }

  void activate(const Setup& setup) override {
    const Ports current = ports();
    checkSetup(setup, current, active_);
    refreshParams();
    idle();
    readLevels();
    setup_ = setup;
    inputs_.resize(current.inputs.size());
    outputs_.resize(current.outputs.size());
    activateBuses(vst::kInput, current.inputs, current.noteInputs.size());
    activateBuses(vst::kOutput, current.outputs, current.noteOutputs.size());
    vst::ProcessSetup processSetup{processMode(), sampleSize(), static_cast<sb::int32>(setup.maxFrames),
                                   setup.sampleRate};
    handler_.restartWanted = false;
    log_.setActivating(true);
    active_ = succeeded(processor_.setupProcessing(processSetup)) &&
              succeeded(instance_.component->setActive(true));
    log_.setActivating(false);
    if (!active_) throw std::runtime_error("The plugin refused to activate");
    steadyTime_ = 0;
  }

  void deactivate() override {
    if (!active_) return;
    stopProcessing();
    active_ = false;
    instance_.component->setActive(false);
  }

  bool isActive() const override { return active_; }
  bool wantsRestart() const override { return handler_.restartWanted; }
  std::uint32_t latency() override { return processor_.getLatencySamples(); }
  std::uint32_t tail() override { return processor_.getTailSamples(); }

  ProcessStatus process(const Block& block) override {
    const AudioThreadScope scope;
    if (!std::exchange(processing_, true)) processor_.setProcessing(true);
    inputChanges_.clear();
    outputChanges_.clear();
    const auto atStart = [&](vst::ParamID id, double value) {
      inputChanges_.add(id, 0, value);
      levels_.set(id, value);
      if (block.frames == 0) handler_.toRepeat.post(id, value);
    };
    if (block.frames > 0) handler_.toRepeat.collect(atStart);
    handler_.toProcessor.collect(atStart);
    inputEvents_.translate(block.events, midiMap_, levels_, inputChanges_);
    outputEvents_.list = block.outputEvents;

    vst::ProcessContext context;
    vst::ProcessData data;
    data.processMode = processMode();
    data.symbolicSampleSize = sampleSize();
    data.numSamples = static_cast<sb::int32>(block.frames);
    data.numInputs = fill(inputs_, block.inputs);
    data.numOutputs = fill(outputs_, block.outputs);
    data.inputs = data.numInputs ? inputs_.data() : nullptr;
    data.outputs = data.numOutputs ? outputs_.data() : nullptr;
    data.inputParameterChanges = &inputChanges_;
    data.outputParameterChanges = &outputChanges_;
    data.inputEvents = &inputEvents_;
    data.outputEvents = &outputEvents_;
    if (block.transport) {
      context = vst3Context(*block.transport, setup_.sampleRate, steadyTime_);
      data.processContext = &context;
    }
    steadyTime_ += block.frames;
    const sb::tresult result = processor_.process(data);

    // It is the host that keeps a controller in step with its processor.
    for (const Event& event : block.events) {
      if (event.type != Event::Type::Param) continue;
      toController_.post(event.paramId, event.value);
      if (block.frames == 0) handler_.toRepeat.post(event.paramId, event.value);
    }
    outputChanges_.forEach([&](vst::ParamID id, sb::int32 frame, double value) {
      toController_.post(id, value);
      levels_.set(id, value);
      if (!block.outputEvents) return;
      block.outputEvents->push({.frame = static_cast<std::uint32_t>(frame), .paramId = id, .value = value});
    });
    if (result != kResultOk) return ProcessStatus::Error;
    return isSilent(std::span(outputs_).first(data.numOutputs)) ? ProcessStatus::Sleep
                                                                : ProcessStatus::Continue;
  }

  void stopProcessing() override {
    const AudioThreadScope scope;
    if (std::exchange(processing_, false)) processor_.setProcessing(false);
  }

  // A VST3 plugin clears itself when processing starts again.
  void reset() override { stopProcessing(); }

  void flush(std::span<const Event> events, EventList* outputEvents) override {
    const bool wasActive = active_;
    const bool wasProcessing = processing_;
    if (!wasActive && events.empty()) return;
    if (!wasActive) activate(setup_);
    process({.events = events, .outputEvents = outputEvents});
    if (!wasProcessing) stopProcessing();
    if (!wasActive) deactivate();
    idle();
  }

  std::vector<std::uint8_t> saveState(const StreamOptions& options) override {
    idle();
    return instance_.saveState(options);
  }

  void loadState(std::span<const std::uint8_t> state, const StreamOptions& options) override {
    idle();
    instance_.loadState(state, options);
    // An edit from before the load must not reach the processor after it.
    handler_.toProcessor.clear();
    handler_.toRepeat.clear();
    readLevels();
  }

  void idle() override {
    toController_.collect([&](vst::ParamID id, double value) { controller_->setParamNormalized(id, value); });
  }
  std::vector<Request> takeRequests() override { return log_.take(); }
  std::vector<Event> takeEdits() override { return std::exchange(handler_.edits, {}); }

  std::unique_ptr<Editor> createEditor(EditorKind kind) override {
    if (!controller_ || kind != EditorKind::Native) return nullptr;
    return createVst3Editor(*controller_, runLoop_.get(), log_, handler_, bareHost_);
  }
  void setTrack(const Track& track) override { tellVst3Track(controller_, track); }

 private:
  static bool isSilent(std::span<const vst::AudioBusBuffers> buses) {
    return !buses.empty() && std::all_of(buses.begin(), buses.end(), [](const vst::AudioBusBuffers& bus) {
      const sb::uint64 all = bus.numChannels >= 64 ? ~0ULL : (1ULL << bus.numChannels) - 1;
      return (bus.silenceFlags & all) == all;
    });
  }

  sb::int32 fill(std::vector<vst::AudioBusBuffers>& to, std::span<const BusBuffers> from) const {
    const std::size_t count = std::min(to.size(), from.size());
    for (std::size_t i = 0; i < count; ++i) {
      to[i].numChannels = static_cast<sb::int32>(from[i].channelCount);
      to[i].silenceFlags = 0;
      if (setup_.float64) {
        to[i].channelBuffers64 = from[i].channels64;
      } else {
        to[i].channelBuffers32 = from[i].channels32;
      }
    }
    return static_cast<sb::int32>(count);
  }

  vst::IEditController& controller() const {
    if (!controller_) throw std::runtime_error("The plugin has no parameters");
    return *controller_;
  }
  sb::int32 processMode() const { return setup_.offline ? vst::kOffline : vst::kRealtime; }
  sb::int32 sampleSize() const { return setup_.float64 ? vst::kSample64 : vst::kSample32; }

  void refreshParams() {
    if (!std::exchange(handler_.paramsStale, false)) return;
    midiMap_ = instance_.midiMap();
    std::vector<vst::ParamID> ids;
    for (const ParamInfo& info : params()) {
      ids.push_back(info.id);
      if (info.stepCount == 0 && !info.midiMapped) levels_.declare(info.id);
    }
    toController_.declare(ids);
    handler_.toProcessor.declare(ids);
    handler_.toRepeat.declare(ids);
  }

  void readLevels() {
    levels_.read([&](vst::ParamID id) { return controller_->getParamNormalized(id); });
  }

  void activateBuses(vst::BusDirection direction, const std::vector<BusInfo>& audio, std::size_t noteCount) {
    const bool auxActive = direction == vst::kInput ? setup_.sidechainsActive : setup_.extraOutputsActive;
    for (std::size_t i = 0; i < audio.size(); ++i) {
      instance_.component->activateBus(vst::kAudio, direction, static_cast<sb::int32>(i),
                                       audio[i].main || auxActive);
    }
    for (std::size_t i = 0; i < noteCount; ++i) {
      instance_.component->activateBus(vst::kEvent, direction, static_cast<sb::int32>(i), true);
    }
  }

  RunLoop& loop_;
  const bool bareHost_;
  RequestLog log_;
  Owned<sb::FUnknown> runLoop_;
  Vst3Application application_;
  ComponentHandler handler_{log_};
  Vst3Instance instance_;
  vst::IEditController* controller_;
  vst::IAudioProcessor& processor_;
  RunLoop::Id idler_ = 0;

  Setup setup_;
  bool active_ = false;
  bool processing_ = false;
  std::int64_t steadyTime_ = 0;
  MidiMap midiMap_;
  Mailbox toController_;
  Levels levels_;
  std::vector<vst::AudioBusBuffers> inputs_;
  std::vector<vst::AudioBusBuffers> outputs_;
  ParameterChanges inputChanges_;
  ParameterChanges outputChanges_;
  Vst3InputEvents inputEvents_;
  Vst3OutputEvents outputEvents_;
};

}  // namespace

std::unique_ptr<Plugin> loadVst3(const std::filesystem::path& file, RunLoop& loop,
                                 const LoadOptions& options) {
  return std::make_unique<Vst3Plugin>(file, loop, options);
}

}  // namespace trimpot::host
