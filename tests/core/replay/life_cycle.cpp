// Activation, threads and latency, as hosts really go about them.

#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <random>
#include <thread>

#include "rig.h"

namespace replay {
namespace {

void onAnotherThread(const std::function<void()>& work) { std::thread(work).join(); }

/// The latency plugin's parameter runs from 0 to 4000.
double normalizedLatency(int frames) { return frames / 4000.0; }

template <class Rig>
std::ptrdiff_t delayOf(Rig& rig) {
  Buffers buffers(4096);
  buffers.main.channels[0][0] = 1;
  EXPECT_TRUE(rig.process(buffers));
  return std::ranges::find(buffers.left(), 1.0F) - buffers.left().begin();
}

std::vector<std::uint8_t> stateWithLatency(int frames) {
  const ClapRig other("LATENCY");
  other.flush({{"latency", 0, 1.0 * frames}});
  return other.save();
}

/// Plays until `others` have ended. Each block must be played with finite samples, or refused with silence.
template <class Rig>
void playDuring(Rig& rig, const std::vector<std::function<void()>>& others) {
  std::atomic<std::size_t> running = others.size();
  std::vector<std::jthread> threads;
  threads.reserve(others.size());
  for (const auto& work : others) {
    threads.emplace_back([&] {
      work();
      --running;
    });
  }
  for (std::uint32_t n = 0; running > 0; ++n, std::this_thread::yield()) {
    Buffers buffers(1 + n * 37 % 300);
    std::ranges::fill(buffers.main.channels[0], 0.5F);
    const bool played = rig.process(buffers, {{"mix", 0, n % 10 / 10.0}});
    const auto isFinite = [](float sample) { return std::isfinite(sample); };
    ASSERT_TRUE(played ? std::ranges::all_of(buffers.left(), isFinite) : buffers.isAll(0));
  }
}

constexpr double rates[] = {8000, 44100, 48000, 96000};

TEST(FlStudio, PlaysWhileAnotherThreadDeactivatesSetsUpAndActivates) {
  Vst3Rig vst3("DELAY");
  playDuring(vst3, {[&] {
               for (int round = 0; round < 300; ++round) {
                 vst3.setActive(false);
                 vst3.start(rates[round % 4]);
               }
             }});
  ClapRig clap("DELAY");
  playDuring(clap, {[&] {
               for (int round = 0; round < 300; ++round) {
                 clap.plugin->deactivate(clap.plugin);
                 clap.start(rates[round % 4]);
               }
             }});
}

template <class Rig>
void expectRefusalKeepsValues() {
  Rig rig("HABITS");
  Buffers buffers(64);
  EXPECT_FALSE(rig.process(buffers, {{"level", 0, 0.25}, {"level", 9, 0.75}}));
  EXPECT_TRUE(buffers.isAll(0));
  rig.start();
  EXPECT_EQ(rig.play(), 0.75);
}

TEST(ARefusedBlock, IsSilentAndLosesNoValue) {
  expectRefusalKeepsValues<Vst3Rig>();
  expectRefusalKeepsValues<ClapRig>();
}

struct EventList final : Object<vst::IEventList> {
  void* find(const sb::TUID iid) override { return offer<vst::IEventList>(iid, vst::IEventList_iid); }
  sb::int32 PLUGIN_API getEventCount() override { return static_cast<sb::int32>(events.size()); }
  sb::tresult PLUGIN_API getEvent(sb::int32 index, vst::Event& event) override {
    event = events.at(index);
    return sb::kResultOk;
  }
  sb::tresult PLUGIN_API addEvent(vst::Event& event) override {
    events.push_back(event);
    return sb::kResultOk;
  }
  std::vector<vst::Event> events;
};

TEST(ARefusedBlock, LeavesNoNoteHangingInThePluginAfterANoteEffect) {
  Vst3Rig rig("TRANSPOSE");
  rig.start();
  EventList out;
  const auto play = [&](std::optional<sb::uint16> type, sb::int32 sampleSize) {
    EventList in;
    vst::Event event{};
    event.noteOn = {0, 60, 0, 1, 0, -1};
    event.type = type.value_or(0);
    if (type) in.addEvent(event);
    Buffers buffers(64);
    return rig.process(buffers, {}, [&](vst::ProcessData& data) {
      data.symbolicSampleSize = sampleSize;
      data.numInputs = data.numOutputs = 0;
      data.inputEvents = &in;
      data.outputEvents = &out;
    });
  };
  EXPECT_TRUE(play(vst::Event::kNoteOnEvent, vst::kSample32));
  EXPECT_FALSE(play(vst::Event::kNoteOffEvent, vst::kSample64));
  ASSERT_EQ(out.events.size(), 1U);
  EXPECT_TRUE(play({}, vst::kSample32));
  ASSERT_EQ(out.events.size(), 2U);
  EXPECT_EQ(out.events[1].type, vst::Event::kNoteOffEvent);
  EXPECT_EQ(out.events[1].noteOff.pitch, out.events[0].noteOn.pitch);
}

TEST(ARestart, TakesInWhatNoBlockHasCarried) {
  Vst3Rig rig("LATENCY");
  rig.start();
  rig.play();
  rig.controller().setParamNormalized(idOf("latency"), normalizedLatency(1000));
  EXPECT_TRUE(rig.setActive(false) && rig.setActive(true));
  EXPECT_EQ(rig.latency(), 1000U);

  Vst3Rig habits("HABITS");
  habits.show(Show::Prepares);
  habits.start();
  EXPECT_EQ(habits.play(), 1);
  habits.load(habits.save());
  EXPECT_TRUE(habits.setActive(false) && habits.setActive(true));
  EXPECT_EQ(habits.play(), 2);
}

TEST(Juce, SetsANewRateWhileActive) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Rate);
  rig.start(48000);
  EXPECT_TRUE(rig.setUp(96000));
  EXPECT_EQ(rig.play(), 96000);
  rig.setActive(false);
  rig.setActive(true);
  EXPECT_EQ(rig.play(), 96000);
}

TEST(Juce, AsksForTheLatencyBeforeActivationOnAWorker) {
  const Vst3Rig rig("LATENCY");
  onAnotherThread([&] {
    rig.setUp(48000);
    EXPECT_EQ(rig.latency(), 480U);
    rig.controller().setParamNormalized(idOf("latency"), normalizedLatency(1000));
    EXPECT_EQ(rig.latency(), 1000U);
    rig.load(stateWithLatency(2000));
    EXPECT_EQ(rig.latency(), 2000U);
  });
}

TEST(Juce, GetsOnePrepareForTheLatencyAndTheActivation) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Prepares);
  rig.setUp(48000);
  EXPECT_EQ(rig.latency(), 0U);
  rig.setActive(true);
  EXPECT_EQ(rig.play(), 1);
}

TEST(ALoaderThread, MakesAPluginThatTellsItsLatencyAndEachChange) {
  std::optional<Vst3Rig> made;
  onAnotherThread([&] { made.emplace("LATENCY"); });
  Vst3Rig& rig = *made;  // NOLINT(bugprone-unchecked-optional-access)
  rig.setUp(48000);
  EXPECT_EQ(rig.latency(), 480U);
  onAnotherThread([&] { rig.start(); });
  rig.play({{"latency", 0, normalizedLatency(1234)}});
  rig.pumpUntil([&] { return rig.latencyChanges == 1; });
  EXPECT_EQ(rig.latency(), 1234U);
}

TEST(AHostWithNoLoop, HearsOfALatencyAsItActivatesOnAnyThread) {
  Vst3Rig rig("LATENCY", false);
  EXPECT_EQ(rig.latency(), 0U);
  onAnotherThread([&] { rig.start(); });
  EXPECT_EQ(rig.latencyChanges, 1);
}

TEST(AHostWithALoop, HearsOfALatencyOnlyThere) {
  Vst3Rig rig("LATENCY");
  EXPECT_EQ(rig.latency(), 0U);
  onAnotherThread([&] { rig.start(); });
  EXPECT_EQ(rig.latencyChanges, 0);
  rig.pumpUntil([&] { return rig.latencyChanges == 1; });
}

TEST(Ardour, RestartsFromItsAudioThreadWithNoNewPrepare) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Prepares);
  rig.start();
  for (int round = 0; round < 2; ++round) {
    rig.setActive(false);
    EXPECT_TRUE(
        rig.arrange({vst::SpeakerArr::kStereo, vst::SpeakerArr::kStereo}, {vst::SpeakerArr::kStereo}));
    rig.setActive(true);
    EXPECT_EQ(rig.play({{"level", 0, 0.5}}), 1);
  }
  rig.setActive(false);
  rig.start();
  EXPECT_EQ(rig.play(), 2);
}

TEST(WaveLabAndArdour, RestartThePluginFromInsideItsCallAboutTheLatency) {
  Vst3Rig rig("LATENCY", false);
  rig.onRestart = [&] {
    EXPECT_TRUE(rig.arrange({vst::SpeakerArr::kMono}, {vst::SpeakerArr::kMono}));
    EXPECT_TRUE(rig.setActive(false) && rig.setActive(true));
  };
  EXPECT_EQ(rig.latency(), 0U);
  rig.start();
  EXPECT_EQ(rig.latencyChanges, 1);
  EXPECT_EQ(delayOf(rig), 480);
}

TEST(AClapHost, MayRestartThePluginFromInsideItsRequest) {
  ClapRig rig("LATENCY");
  rig.start();
  rig.onRestart = [&] {
    rig.plugin->deactivate(rig.plugin);
    rig.start();
  };
  rig.play({{"latency", 0, 100}});
  EXPECT_EQ(rig.latency(), 100U);
}

/// Two threads make seeded calls of every kind while a third plays. Then one orderly start must bring the
/// plugin to what a new one would be, whatever came before.
template <class Rig>
void raceCalls(const char* project, const std::function<void(Rig&, std::mt19937&)>& call,
               const std::function<void(Rig&)>& stop) {
  for (std::uint32_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(std::string(project) + ", seed " + std::to_string(seed));
    Rig rig(project);
    Rig fresh(project);
    const auto calls = [&](std::uint32_t own) {
      return [&, own] {
        std::mt19937 random(2 * seed + own);
        for (int n = 0; n < 250; ++n) call(rig, random);
      };
    };
    playDuring(rig, {calls(0), calls(1)});
    stop(rig);
    rig.load(fresh.save());
    const auto answerOf = [](Rig& which) {
      which.start(8000);
      Buffers buffers(4096);
      buffers.main.channels[0][0] = 1;
      EXPECT_TRUE(which.process(buffers));
      EXPECT_FALSE(buffers.isAll(0));
      return std::pair(which.latency(), buffers.out.channels);
    };
    EXPECT_TRUE(answerOf(rig) == answerOf(fresh));
  }
}

TEST(RandomCalls, FromTwoThreadsLeaveAVst3Whole) {
  using vst::SpeakerArr::kMono, vst::SpeakerArr::kStereo;
  const auto call = [](Vst3Rig& rig, std::mt19937& random) {
    const bool flag = random() % 2 == 0;
    switch (random() % 10) {
      case 0: rig.setActive(false); break;
      case 1:
      case 2: EXPECT_TRUE(rig.setActive(true)); break;
      case 3: EXPECT_TRUE(rig.setUp(rates[random() % 4], flag ? 64 : 4096)); break;
      case 4: EXPECT_TRUE(rig.arrange({flag ? kMono : kStereo}, {flag ? kMono : kStereo})); break;
      case 5: rig.processor().setProcessing(flag); break;
      case 6: rig.component().activateBus(vst::kAudio, vst::kInput, 1, flag); break;
      case 7: flag ? rig.latency() : rig.processor().getTailSamples(); break;
      case 8: rig.load(rig.save()); break;
      default:
        rig.controller().setParamNormalized(idOf(flag ? "latency" : "time"),
                                            static_cast<double>(random() % 100) / 100);
    }
  };
  for (const char* project : {"DELAY", "LATENCY"}) {
    raceCalls<Vst3Rig>(project, call, [](Vst3Rig& rig) {
      rig.setActive(false);
      rig.arrange({kStereo}, {kStereo});
    });
  }
}

TEST(RandomCalls, FromTwoThreadsLeaveAClapWhole) {
  const auto select = [](const ClapRig& rig, clap_id channels) {
    const auto* layouts = rig.extension<clap_plugin_audio_ports_config_t>(CLAP_EXT_AUDIO_PORTS_CONFIG);
    EXPECT_TRUE(layouts->select(rig.plugin, channels << 16 | channels));
  };
  const auto call = [&](ClapRig& rig, std::mt19937& random) {
    const clap_plugin_t* plugin = rig.plugin;
    const bool flag = random() % 2 == 0;
    switch (random() % 9) {
      case 0: plugin->deactivate(plugin); break;
      case 1:
      case 2: rig.start(rates[random() % 4]); break;
      case 3: select(rig, flag ? 1 : 2); break;
      case 4: flag ? plugin->stop_processing(plugin) : (void)plugin->start_processing(plugin); break;
      case 5: plugin->reset(plugin); break;
      case 6: rig.latency(); break;
      case 7: rig.load(rig.save()); break;
      default: rig.flush({{flag ? "latency" : "time", 0, static_cast<double>(random() % 2000)}});
    }
  };
  for (const char* project : {"DELAY", "LATENCY"}) {
    raceCalls<ClapRig>(project, call, [&](ClapRig& rig) {
      rig.plugin->deactivate(rig.plugin);
      select(rig, 2);
    });
  }
}

TEST(AFork, LeavesTheChildWithAWorkerAndAPluginThatCloses) {
  // The probe's worker makes as many samples as `load` says, and its choice 12 plays how many there are.
  auto rig = std::make_unique<ClapRig>("PROBE");
  rig->extension<clap_plugin_render_t>(CLAP_EXT_RENDER)->set(rig->plugin, CLAP_RENDER_OFFLINE);
  rig->start();
  rig->play({{"show", 0, 12}, {"load", 0, 5}});
  ASSERT_EQ(rig->play(), 5);
  for (int length = 6; length < 60; ++length) {
    rig->play({{"load", 0, 1.0 * length}});  // The task may be waiting, running or done as the fork comes.
    const pid_t child = fork();
    if (child == 0) {
      const bool caughtUp = rig->play() == static_cast<float>(length);
      rig->play({{"load", 0, 700}});
      const bool goesOn = rig->play() == 700;
      rig.reset();
      _exit(caughtUp && goesOn ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    ASSERT_EQ(status, 0);
  }
}

TEST(AScanner, LoadsAndUnloadsAThousandTimesInLevelMemory) {
  const auto scan = [](int times) {
    for (int i = 0; i < times; ++i) {
      const ClapRig clap("DELAY");
      const Vst3Instance vst3(pathOf("DELAY", "VST3"), "", nullptr);
    }
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
  };
  const double before = scan(20);
  EXPECT_LT(scan(1000) - before, 16 * 1000);  // The smallest block that could be lost each time has 32 bytes.
}

}  // namespace
}  // namespace replay
