#pragma once

// Hosts that keep no rule for themselves: a test makes each call of the ABI, in any order and on any thread.
// `tests/core/replay.ts` builds the plugins, and names each in the environment.

#include <gtest/gtest.h>

#include <mutex>
#include <set>

#include "src/clap/events.h"
#include "src/vst3/handler.h"
#include "src/vst3/instance.h"

namespace replay {

using namespace trimpot;
using namespace trimpot::host;

/// The binary of one of the projects in replay.ts, such as `pathOf("DELAY", "CLAP")`.
std::string pathOf(const std::string& project, const char* format);
/// 32-bit FNV-1a, less its top bit.
std::uint32_t idOf(std::string_view key);

/// The choices of the habits plugin's `show`.
enum class Show : std::uint8_t {
  Level,
  Input,
  Sidechain,
  Connected,
  Speakers,
  Rate,
  Prepares,
  Bar,
  Beats,
  Cutoff,
  Sweep,
  Steps,
  Frames
};

struct Point {
  const char* key;
  std::uint32_t frame;
  double value;  ///< As the format carries it.
};

struct Bus {
  Bus(std::size_t count, std::size_t frames, float fill);
  std::vector<std::vector<float>> channels;
  std::vector<float*> pointers;
};

/// One block's buffers. The outputs start as NaN, which shows what a plugin leaves unwritten.
struct Buffers {
  explicit Buffers(std::uint32_t length, std::size_t channels = 2, std::size_t sideChannels = 2)
      : frames(length),
        main(channels, length, 0),
        side(sideChannels, length, 0),
        out(channels, length, NAN) {}
  const std::vector<float>& left() const { return out.channels[0]; }
  bool isAll(float value) const;

  std::uint32_t frames;
  Bus main;
  Bus side;
  Bus out;
};

class Vst3Rig final : Object<vst::IComponentHandler> {
 public:
  explicit Vst3Rig(const std::string& project, bool lendsLoop = true);
  ~Vst3Rig() override;

  bool setUp(double sampleRate, std::int32_t maxFrames = 4096) const;
  bool arrange(std::vector<vst::SpeakerArrangement> inputs,
               std::vector<vst::SpeakerArrangement> outputs) const;
  bool setActive(bool active) const { return component().setActive(active) == sb::kResultOk; }
  void start(double sampleRate = 48000) const;
  void show(Show what) const { controller().setParamNormalized(idOf("show"), static_cast<int>(what) / 12.0); }
  std::vector<std::uint8_t> save() const { return instance.saveState({}); }
  void load(std::span<const std::uint8_t> state) const { instance.loadState(state, {}); }
  std::uint32_t latency() const { return processor().getLatencySamples(); }

  /// `adjust` has the last word on what the plugin gets. One thread at a time.
  bool process(Buffers& buffers, const std::vector<Point>& points = {},
               const std::function<void(vst::ProcessData&)>& adjust = nullptr);
  /// The first sample of a block.
  float play(const std::vector<Point>& points = {},
             const std::function<void(vst::ProcessData&)>& adjust = nullptr);
  /// Runs the host's main loop. A plugin that never gets there is left to the test's time limit.
  void pumpUntil(const std::function<bool()>& done);

  vst::IComponent& component() const { return *instance.component; }
  vst::IAudioProcessor& processor() const { return *instance.processor; }
  vst::IEditController& controller() const { return *instance.controller; }

  RunLoop loop;
  RequestLog log;
  Owned<sb::FUnknown> runLoop;
  Vst3Application application;
  Vst3Instance instance;
  std::atomic<int> latencyChanges{0};
  std::function<void()> onRestart;

 private:
  void* find(const sb::TUID iid) override {
    return offer<vst::IComponentHandler>(iid, vst::IComponentHandler_iid);
  }
  sb::tresult PLUGIN_API beginEdit(vst::ParamID /*id*/) override { return sb::kResultOk; }
  sb::tresult PLUGIN_API performEdit(vst::ParamID /*id*/, double /*value*/) override { return sb::kResultOk; }
  sb::tresult PLUGIN_API endEdit(vst::ParamID /*id*/) override { return sb::kResultOk; }
  sb::tresult PLUGIN_API restartComponent(sb::int32 flags) override;

  ParameterChanges changes_;
};

class ClapRig {
 public:
  explicit ClapRig(const std::string& project);
  ClapRig(const ClapRig&) = delete;
  ClapRig& operator=(const ClapRig&) = delete;
  ~ClapRig();

  template <class Extension>
  const Extension* extension(const char* id) const {
    return static_cast<const Extension*>(plugin->get_extension(plugin, id));
  }
  const clap_plugin_params_t& params() const { return *extension<clap_plugin_params_t>(CLAP_EXT_PARAMS); }

  void start(double sampleRate = 48000) const { ASSERT_TRUE(plugin->activate(plugin, sampleRate, 1, 4096)); }
  void show(Show what) const { flush({{"show", 0, static_cast<double>(what)}}); }
  void flush(const std::vector<Point>& points) const;
  std::vector<std::uint8_t> save() const;
  void load(std::span<const std::uint8_t> state) const;
  std::uint32_t latency() const { return extension<clap_plugin_latency_t>(CLAP_EXT_LATENCY)->get(plugin); }

  bool process(Buffers& buffers, const std::vector<Point>& points = {},
               const std::function<void(clap_process_t&)>& adjust = nullptr) const;
  float play(const std::vector<Point>& points = {},
             const std::function<void(clap_process_t&)>& adjust = nullptr) const;

  const clap_plugin_t* plugin = nullptr;
  std::function<void()> onRestart;

 private:
  void* library_;
  clap_host_t host_{};
};

}  // namespace replay
