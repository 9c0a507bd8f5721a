#include "rig.h"

#include "src/clap/streams.h"
#include "src/platform.h"

namespace replay {
namespace {

const clap_plugin_entry_t& entryOf(void* library) {
  return *static_cast<const clap_plugin_entry_t*>(platform::findSymbol(library, "clap_entry"));
}

/// Each thread keeps its list, which is large.
const clap_input_events_t* clapEventsOf(const std::vector<Point>& points) {
  thread_local ClapInputEvents list;
  std::vector<Event> events;
  events.reserve(points.size());
  for (const auto& [key, frame, value] : points)
    events.push_back({.frame = frame, .paramId = idOf(key), .value = value});
  return list.translate(events);
}

}  // namespace

std::string pathOf(const std::string& project, const char* format) {
  const std::string name = project + "_" + format;
  const char* path = std::getenv(name.c_str());
  if (path == nullptr) throw std::runtime_error(name + " is not set");
  return path;
}

std::uint32_t idOf(std::string_view key) {
  std::uint32_t hash = 0x811c9dc5;
  for (const char c : key) hash = (hash ^ static_cast<unsigned char>(c)) * 0x01000193;
  return hash & 0x7fffffff;
}

Bus::Bus(std::size_t count, std::size_t frames, float fill) : channels(count, std::vector(frames, fill)) {
  for (auto& channel : channels) pointers.push_back(channel.data());
}

bool Buffers::isAll(float value) const {
  return std::ranges::all_of(out.channels,
                             [&](const auto& channel) { return channel == std::vector(frames, value); });
}

Vst3Rig::Vst3Rig(const std::string& project, bool lendsLoop)
    : runLoop(lendsLoop ? createVst3RunLoop(loop, log) : nullptr),
      application(runLoop.get()),
      instance(pathOf(project, "VST3"), "", &application) {
  controller().setComponentHandler(this);
}

Vst3Rig::~Vst3Rig() { controller().setComponentHandler(nullptr); }

bool Vst3Rig::setUp(double sampleRate, std::int32_t maxFrames) const {
  vst::ProcessSetup setup{vst::kRealtime, vst::kSample32, maxFrames, sampleRate};
  return processor().setupProcessing(setup) == sb::kResultOk;
}

bool Vst3Rig::arrange(std::vector<vst::SpeakerArrangement> inputs,
                      std::vector<vst::SpeakerArrangement> outputs) const {
  return processor().setBusArrangements(inputs.data(), static_cast<sb::int32>(inputs.size()), outputs.data(),
                                        static_cast<sb::int32>(outputs.size())) == sb::kResultOk;
}

void Vst3Rig::start(double sampleRate) const {
  ASSERT_TRUE(setUp(sampleRate) && setActive(true));
  processor().setProcessing(1);
}

bool Vst3Rig::process(Buffers& buffers, const std::vector<Point>& points,
                      const std::function<void(vst::ProcessData&)>& adjust) {
  const auto of = [](Bus& bus) {
    vst::AudioBusBuffers given;
    given.numChannels = static_cast<sb::int32>(bus.pointers.size());
    given.channelBuffers32 = bus.pointers.data();
    return given;
  };
  vst::AudioBusBuffers inputs[] = {of(buffers.main), of(buffers.side)};
  vst::AudioBusBuffers output = of(buffers.out);
  changes_.clear();
  for (const auto& [key, frame, value] : points) changes_.add(idOf(key), frame, value);
  vst::ProcessData data;
  data.numSamples = static_cast<sb::int32>(buffers.frames);
  data.numInputs = 2;
  data.inputs = inputs;
  data.numOutputs = 1;
  data.outputs = &output;
  data.inputParameterChanges = &changes_;
  if (adjust) adjust(data);
  return processor().process(data) == sb::kResultOk;
}

float Vst3Rig::play(const std::vector<Point>& points, const std::function<void(vst::ProcessData&)>& adjust) {
  Buffers buffers(64);
  EXPECT_TRUE(process(buffers, points, adjust));
  return buffers.left()[0];
}

void Vst3Rig::pumpUntil(const std::function<bool()>& done) {
  while (!done()) loop.pump(10);
}

sb::tresult Vst3Rig::restartComponent(sb::int32 flags) {
  if ((flags & vst::kLatencyChanged) != 0) ++latencyChanges;
  if (onRestart) onRestart();
  return sb::kResultOk;
}

ClapRig::ClapRig(const std::string& project) : library_(platform::openLibrary(pathOf(project, "CLAP"))) {
  host_.clap_version = CLAP_VERSION;
  host_.host_data = this;
  host_.request_restart = [](const clap_host_t* host) {
    if (const auto& answer = static_cast<ClapRig*>(host->host_data)->onRestart) answer();
  };
  entryOf(library_).init("");
  const auto* factory =
      static_cast<const clap_plugin_factory_t*>(entryOf(library_).get_factory(CLAP_PLUGIN_FACTORY_ID));
  plugin = factory->create_plugin(factory, &host_, factory->get_plugin_descriptor(factory, 0)->id);
  EXPECT_TRUE(plugin->init(plugin));
}

ClapRig::~ClapRig() {
  plugin->destroy(plugin);
  entryOf(library_).deinit();
  platform::closeLibrary(library_);
}

void ClapRig::flush(const std::vector<Point>& points) const {
  const clap_output_events_t out = clapOutputEvents(nullptr);
  params().flush(plugin, clapEventsOf(points), &out);
}

std::vector<std::uint8_t> ClapRig::save() const {
  ByteStream bytes({});
  const clap_ostream_t stream = clapOutputStream(bytes);
  EXPECT_TRUE(extension<clap_plugin_state_t>(CLAP_EXT_STATE)->save(plugin, &stream));
  return bytes.bytes;
}

void ClapRig::load(std::span<const std::uint8_t> state) const {
  ByteStream bytes({}, state);
  const clap_istream_t stream = clapInputStream(bytes);
  EXPECT_TRUE(extension<clap_plugin_state_t>(CLAP_EXT_STATE)->load(plugin, &stream));
}

bool ClapRig::process(Buffers& buffers, const std::vector<Point>& points,
                      const std::function<void(clap_process_t&)>& adjust) const {
  const auto of = [](Bus& bus) {
    return clap_audio_buffer_t{bus.pointers.data(), nullptr, static_cast<std::uint32_t>(bus.pointers.size()),
                               0, 0};
  };
  const clap_audio_buffer_t inputs[] = {of(buffers.main), of(buffers.side)};
  clap_audio_buffer_t output = of(buffers.out);
  const clap_output_events_t out = clapOutputEvents(nullptr);
  clap_process_t data{0, buffers.frames, nullptr, inputs, &output, 2, 1, clapEventsOf(points), &out};
  if (adjust) adjust(data);
  return plugin->process(plugin, &data) != CLAP_PROCESS_ERROR;
}

float ClapRig::play(const std::vector<Point>& points,
                    const std::function<void(clap_process_t&)>& adjust) const {
  Buffers buffers(64);
  EXPECT_TRUE(process(buffers, points, adjust));
  return buffers.left()[0];
}

}  // namespace replay
