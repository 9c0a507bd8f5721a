#include <stdexcept>

#include "../module.h"
#include "../platform.h"
#include "../text.h"
#include "events.h"
#include "host.h"
#include "streams.h"

namespace trimpot::host {
namespace {

class ClapModule final : public Module {
 public:
  explicit ClapModule(const std::filesystem::path& file)
      : Module(file),
        entry_(static_cast<const clap_plugin_entry_t*>(platform::findSymbol(library_, "clap_entry"))) {
    if (!entry_) throw std::runtime_error("it is not a CLAP plugin (it does not export clap_entry)");
    if (!clap_version_is_compatible(entry_->clap_version)) throw std::runtime_error("it predates CLAP 1.0");
    if (!entry_->init(reinterpret_cast<const char*>(file.u8string().c_str()))) {
      throw std::runtime_error("its entry point failed");
    }
  }
  ~ClapModule() override { entry_->deinit(); }

  const clap_plugin_factory_t& factory() const {
    const void* factory = entry_->get_factory(CLAP_PLUGIN_FACTORY_ID);
    if (!factory) throw std::runtime_error("it has no plugin factory");
    return *static_cast<const clap_plugin_factory_t*>(factory);
  }

 private:
  const clap_plugin_entry_t* entry_;
};

Identity identify(const clap_plugin_descriptor_t& descriptor) {
  const auto text = [](const char* value) { return std::string(value ? value : ""); };
  Identity identity;
  identity.id = text(descriptor.id);
  identity.name = text(descriptor.name);
  identity.vendor = text(descriptor.vendor);
  identity.version = text(descriptor.version);
  identity.url = text(descriptor.url);
  identity.description = text(descriptor.description);
  for (auto feature = descriptor.features; feature && *feature; ++feature)
    identity.features.emplace_back(*feature);
  return identity;
}

ParamInfo describe(const clap_param_info_t& from) {
  ParamInfo info;
  info.id = from.id;
  info.name = fromField(from.name);
  info.group = fromField(from.module);
  info.min = from.min_value;
  info.max = from.max_value;
  info.defaultValue = from.default_value;
  if (from.flags & CLAP_PARAM_IS_STEPPED) {
    info.stepCount = static_cast<std::int32_t>(std::min<double>(info.max - info.min, INT32_MAX));
  }
  info.automatable = from.flags & CLAP_PARAM_IS_AUTOMATABLE;
  info.hidden = from.flags & CLAP_PARAM_IS_HIDDEN;
  info.readOnly = from.flags & CLAP_PARAM_IS_READONLY;
  info.bypass = from.flags & CLAP_PARAM_IS_BYPASS;
  info.list = from.flags & clapParamIsEnum;
  info.modulatable = from.flags & CLAP_PARAM_IS_MODULATABLE;
  info.modulatablePerNote =
      from.flags & (CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID | CLAP_PARAM_IS_MODULATABLE_PER_KEY);
  return info;
}

class ClapPlugin final : public Plugin {
 public:
  ClapPlugin(std::shared_ptr<ClapModule> module, RunLoop& loop, const LoadOptions& options)
      : module_(std::move(module)), loop_(loop), host_(loop, options.bareHost) {
    const clap_plugin_factory_t& factory = module_->factory();
    std::vector<Identity> plugins;
    for (std::uint32_t i = 0; i < factory.get_plugin_count(&factory); ++i) {
      if (const auto* descriptor = factory.get_plugin_descriptor(&factory, i))
        plugins.push_back(identify(*descriptor));
    }
    identity_ = plugins[choosePlugin(plugins, options.id)];
    host_.plugin = plugin_ = factory.create_plugin(&factory, host_.get(), identity_.id.c_str());
    if (!plugin_) throw std::runtime_error("its factory made no plugin");
    if (!plugin_->init(plugin_)) {
      plugin_->destroy(plugin_);
      throw std::runtime_error("the plugin failed to initialise");
    }
    params_ = host_.extension<clap_plugin_params_t>(CLAP_EXT_PARAMS);
    plainValues_ = host_.extension<PlainValues>(PlainValues::id);
    idler_ = loop_.addIdle([this] { host_.idle(); });
  }

  ~ClapPlugin() override {
    loop_.remove(idler_);
    deactivate();
    plugin_->destroy(plugin_);
  }

  const Identity& identity() const override { return identity_; }

  std::vector<ParamInfo> params() override {
    std::vector<ParamInfo> infos;
    for (clap_param_info_t info : scanParams()) {
      for (double* value : {&info.min_value, &info.max_value, &info.default_value})
        *value = fromEventValue(info.id, *value);
      infos.push_back(describe(info));
    }
    return infos;
  }

  Ports ports() override {
    Ports ports;
    const auto* audio = host_.extension<clap_plugin_audio_ports_t>(CLAP_EXT_AUDIO_PORTS);
    bool float64 = true;
    for (const bool isInput : {true, false}) {
      for (std::uint32_t i = 0; audio && i < audio->count(plugin_, isInput); ++i) {
        clap_audio_port_info_t info{};
        if (!audio->get(plugin_, i, isInput, &info))
          throw std::runtime_error("The plugin hides one of its ports");
        (isInput ? ports.inputs : ports.outputs)
            .push_back(
                {fromField(info.name), info.channel_count, (info.flags & CLAP_AUDIO_PORT_IS_MAIN) != 0});
        float64 = float64 && (info.flags & CLAP_AUDIO_PORT_SUPPORTS_64BITS);
      }
      for (const auto& info : notePorts(isInput)) {
        (isInput ? ports.noteInputs : ports.noteOutputs).push_back(fromField(info.name));
      }
    }
    ports.float64 = float64 && ports.inputs.size() + ports.outputs.size() > 0;
    return ports;
  }

  bool setLayout(std::uint32_t inputs, std::uint32_t outputs) override {
    if (hasLayout(ports(), inputs, outputs)) return true;
    const auto* configs = host_.extension<clap_plugin_audio_ports_config_t>(CLAP_EXT_AUDIO_PORTS_CONFIG);
    for (std::uint32_t i = 0; configs && i < configs->count(plugin_); ++i) {
      clap_audio_ports_config_t config{};
      if (configs->get(plugin_, i, &config) &&
          (config.has_main_input ? config.main_input_channel_count : 0) == inputs &&
          (config.has_main_output ? config.main_output_channel_count : 0) == outputs) {
        return configs->select(plugin_, config.id);
      }
    }
    return false;
  }

  double paramValue(std::uint32_t id) override {
    double value = 0;
    if (!params_ || !params_->get_value(plugin_, id, &value)) {
      throw std::runtime_error("The plugin has no value for parameter " + std::to_string(id));
    }
    return fromEventValue(id, value);
  }

  double toEventValue(std::uint32_t id, double value) override {
    return plainValues_ ? plainValues_->convert(id, value, false) : value;
  }
  double fromEventValue(std::uint32_t id, double value) override {
    return plainValues_ ? plainValues_->convert(id, value, true) : value;
  }

  std::optional<std::string> paramToText(std::uint32_t id, double plainValue) override {
    char text[CLAP_NAME_SIZE] = {};
    if (!params_ || !params_->value_to_text(plugin_, id, toEventValue(id, plainValue), text, sizeof text))
      return {};
    return fromField(text);
  }

  std::optional<double> textToParam(std::uint32_t id, const std::string& text) override {
    double value = 0;
    if (!params_ || !params_->text_to_value(plugin_, id, text.c_str(), &value)) return {};
    return fromEventValue(id, value);
  }

  void activate(const Setup& setup) override {
    const Ports current = ports();
    checkSetup(setup, current, host_.active);
    inputs_.resize(current.inputs.size());
    outputs_.resize(current.outputs.size());
    const auto noteInputs = notePorts(true);
    events_.dialects = noteInputs.empty() ? 0 : noteInputs.front().supported_dialects;
    refreshCookies();
    if (const auto* render = host_.extension<clap_plugin_render_t>(CLAP_EXT_RENDER)) {
      render->set(plugin_, setup.offline ? CLAP_RENDER_OFFLINE : CLAP_RENDER_REALTIME);
    }
    host_.restartWanted = false;
    host_.log.setActivating(true);
    const bool activated = plugin_->activate(plugin_, setup.sampleRate, 1, setup.maxFrames);
    host_.log.setActivating(false);
    if (!activated) throw std::runtime_error("The plugin refused to activate");
    host_.active = true;
    steadyTime_ = 0;
  }

  void deactivate() override {
    if (!host_.active) return;
    stopProcessing();
    host_.active = false;
    plugin_->deactivate(plugin_);
  }

  bool isActive() const override { return host_.active; }
  bool wantsRestart() const override { return host_.restartWanted; }
  bool wantsFlush() const override { return host_.flushWanted; }

  std::uint32_t latency() override {
    const auto* latency = host_.extension<clap_plugin_latency_t>(CLAP_EXT_LATENCY);
    return latency ? latency->get(plugin_) : 0;
  }

  std::uint32_t tail() override {
    const auto* tail = host_.extension<clap_plugin_tail_t>(CLAP_EXT_TAIL);
    const std::uint32_t frames = tail ? tail->get(plugin_) : 0;
    return frames >= INT32_MAX ? infiniteTail : frames;
  }

  ProcessStatus process(const Block& block) override {
    const AudioThreadScope scope;
    if (!processing_) processing_ = plugin_->start_processing(plugin_);
    if (!processing_) return ProcessStatus::Error;
    if (host_.flushWanted) host_.flushWanted = false;
    clap_event_transport_t transport;
    const clap_output_events_t outputEvents = clapOutputEvents(block.outputEvents);
    clap_process_t process{};
    process.steady_time = steadyTime_;
    process.frames_count = block.frames;
    if (block.transport) {
      transport = clapTransport(*block.transport);
      process.transport = &transport;
    }
    process.audio_inputs_count = fill(inputs_, block.inputs);
    process.audio_outputs_count = fill(outputs_, block.outputs);
    process.audio_inputs = process.audio_inputs_count ? inputs_.data() : nullptr;
    process.audio_outputs = process.audio_outputs_count ? outputs_.data() : nullptr;
    process.in_events = events_.translate(block.events);
    process.out_events = &outputEvents;
    steadyTime_ += block.frames;
    const clap_process_status status = plugin_->process(plugin_, &process);
    return status >= 0 && status <= CLAP_PROCESS_SLEEP ? static_cast<ProcessStatus>(status)
                                                       : ProcessStatus::Error;
  }

  void stopProcessing() override {
    const AudioThreadScope scope;
    if (processing_) plugin_->stop_processing(plugin_);
    processing_ = false;
  }

  void reset() override {
    const AudioThreadScope scope;
    plugin_->reset(plugin_);
  }

  void flush(std::span<const Event> events, EventList* outputEvents) override {
    host_.flushWanted = false;
    if (!params_) return;
    std::optional<AudioThreadScope> scope;
    if (host_.active) {
      scope.emplace();
    } else {
      refreshCookies();
    }
    const clap_output_events_t out = clapOutputEvents(outputEvents);
    params_->flush(plugin_, events_.translate(events), &out);
  }

  std::vector<std::uint8_t> saveState(const StreamOptions& options) override {
    ByteStream bytes(options);
    const clap_ostream_t stream = clapOutputStream(bytes);
    if (!state().save(plugin_, &stream)) throw std::runtime_error("The plugin failed to save its state");
    return std::move(bytes.bytes);
  }

  void loadState(std::span<const std::uint8_t> saved, const StreamOptions& options) override {
    ByteStream bytes(options, saved);
    const clap_istream_t stream = clapInputStream(bytes);
    if (!state().load(plugin_, &stream)) throw std::runtime_error("The plugin refused the state");
  }

  void idle() override { host_.idle(); }
  std::vector<Request> takeRequests() override { return host_.log.take(); }
  std::unique_ptr<Editor> createEditor(EditorKind kind) override { return host_.createEditor(kind); }
  void setTrack(const Track& track) override { host_.setTrack(track); }
  void setIndication(std::uint32_t id, const Indication& to) override { host_.setIndication(id, to); }

 private:
  static std::uint32_t fill(std::vector<clap_audio_buffer_t>& to, std::span<const BusBuffers> from) {
    const std::size_t count = std::min(to.size(), from.size());
    for (std::size_t i = 0; i < count; ++i) {
      to[i] = {from[i].channels32, from[i].channels64, from[i].channelCount, 0, 0};
    }
    return static_cast<std::uint32_t>(count);
  }

  const clap_plugin_state_t& state() const {
    const auto* state = host_.extension<clap_plugin_state_t>(CLAP_EXT_STATE);
    if (!state) throw std::runtime_error("The plugin keeps no state");
    return *state;
  }

  std::vector<clap_param_info_t> scanParams() const {
    std::vector<clap_param_info_t> infos;
    const std::uint32_t count = params_ ? params_->count(plugin_) : 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      clap_param_info_t info{};
      if (params_->get_info(plugin_, i, &info)) infos.push_back(info);
    }
    return infos;
  }

  /// Cookies may change only while the plugin is inactive, so the audio thread can read them freely.
  void refreshCookies() {
    if (!host_.paramsStale) return;
    host_.paramsStale = false;
    events_.cookies.clear();
    for (const clap_param_info_t& info : scanParams()) events_.cookies[info.id] = info.cookie;
  }

  std::vector<clap_note_port_info_t> notePorts(bool isInput) const {
    std::vector<clap_note_port_info_t> infos;
    const auto* notes = host_.extension<clap_plugin_note_ports_t>(CLAP_EXT_NOTE_PORTS);
    for (std::uint32_t i = 0; notes && i < notes->count(plugin_, isInput); ++i) {
      notes->get(plugin_, i, isInput, &infos.emplace_back());
    }
    return infos;
  }

  std::shared_ptr<ClapModule> module_;
  RunLoop& loop_;
  ClapHost host_;
  Identity identity_;
  const clap_plugin_t* plugin_ = nullptr;
  const clap_plugin_params_t* params_ = nullptr;
  const PlainValues* plainValues_ = nullptr;
  RunLoop::Id idler_ = 0;
  bool processing_ = false;
  std::int64_t steadyTime_ = 0;
  ClapInputEvents events_;
  std::vector<clap_audio_buffer_t> inputs_;
  std::vector<clap_audio_buffer_t> outputs_;
};

}  // namespace

std::unique_ptr<Plugin> loadClap(const std::filesystem::path& file, RunLoop& loop,
                                 const LoadOptions& options) {
  auto module = Module::share(file, [&] { return std::make_shared<ClapModule>(file); });
  return std::make_unique<ClapPlugin>(std::static_pointer_cast<ClapModule>(module), loop, options);
}

}  // namespace trimpot::host
