// Speakers, sidechains, the timeline and what a plugin says of its notes.

#include "rig.h"
#include "src/text.h"

namespace replay {
namespace {

using namespace vst::SpeakerArr;

vst::SpeakerArrangement arrangementOf(const Vst3Rig& rig, vst::BusDirection direction, int bus) {
  vst::SpeakerArrangement arrangement = 0;
  EXPECT_EQ(rig.processor().getBusArrangement(direction, bus, arrangement), sb::kResultOk);
  return arrangement;
}

/// In the numbers of `trimpot::Speaker`, which are CLAP's.
template <class Rig>
std::vector<float> speakersOf(Rig& rig, std::size_t channels) {
  Buffers buffers(1, channels);
  EXPECT_TRUE(rig.process(buffers));
  std::vector<float> speakers;
  speakers.reserve(channels);
  for (const auto& channel : buffers.out.channels) speakers.push_back(channel[0]);
  return speakers;
}

TEST(AMonoTrack, MayHaveAMonoSidechainThatFeedsBothOfTheEnginesChannels) {
  Vst3Rig rig("HABITS");
  ASSERT_TRUE(rig.arrange({kMono, kMono}, {kMono}));
  EXPECT_EQ(arrangementOf(rig, vst::kInput, 1), kMono);
  EXPECT_EQ(rig.instance.ports().inputs[1].channelCount, 1U);
  rig.component().activateBus(vst::kAudio, vst::kInput, 1, 1);
  rig.show(Show::Sidechain);
  rig.start();
  Buffers buffers(8, 1, 1);
  std::ranges::fill(buffers.side.channels[0], 0.5F);
  rig.process(buffers);
  EXPECT_TRUE(buffers.isAll(0.5));
  EXPECT_FALSE(rig.arrange({kMono, k51}, {kMono}));
}

TEST(Speakers, OfAVst3AreQuadFiveAndSevenOne) {
  const Vst3Rig rig("HABITS");
  EXPECT_EQ(arrangementOf(rig, vst::kOutput, 1), k40Music);
  EXPECT_EQ(arrangementOf(rig, vst::kOutput, 2), k50);
  EXPECT_EQ(arrangementOf(rig, vst::kOutput, 3), k71Music);
}

TEST(Speakers, ThatAVst3HostChoosesReachTheEngine) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Speakers);
  rig.start();
  ASSERT_TRUE(rig.arrange({k71Cine}, {k71Cine}));
  EXPECT_EQ(arrangementOf(rig, vst::kOutput, 0), k71Cine);
  EXPECT_EQ(speakersOf(rig, 8), (std::vector<float>{0, 1, 2, 3, 4, 5, 6, 7}));
  ASSERT_TRUE(rig.arrange({k71Music}, {k71Music}));
  EXPECT_EQ(speakersOf(rig, 8), (std::vector<float>{0, 1, 2, 3, 4, 5, 9, 10}));
}

TEST(Speakers, OfAClapAreTheSameToTheHostAndTheEngine) {
  for (const std::vector<float>& usual :
       {std::vector<float>{0, 1, 4, 5}, {0, 1, 2, 4, 5}, {0, 1, 2, 3, 4, 5, 9, 10}}) {
    const auto channels = static_cast<std::uint32_t>(usual.size());
    ClapRig rig("HABITS");
    ASSERT_TRUE(rig.extension<clap_plugin_audio_ports_config_t>(CLAP_EXT_AUDIO_PORTS_CONFIG)
                    ->select(rig.plugin, channels << 16 | channels));
    std::vector<std::uint8_t> map(channels);
    rig.extension<clap_plugin_surround_t>("clap.surround/4")
        ->get_channel_map(rig.plugin, false, 0, map.data(), channels);
    EXPECT_EQ(std::vector<float>(map.begin(), map.end()), usual);
    rig.show(Show::Speakers);
    rig.start();
    EXPECT_EQ(speakersOf(rig, channels), usual);
  }
}

TEST(AnInput, ThatIsFlaggedSilentIsSilentWhateverItHolds) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Input);
  rig.start();
  Buffers buffers(8);
  for (auto& channel : buffers.main.channels) std::ranges::fill(channel, 1e-7F);
  rig.process(buffers, {}, [](vst::ProcessData& data) { data.inputs[0].silenceFlags = 2; });
  EXPECT_EQ(std::pair(buffers.left()[7], buffers.out.channels[1][7]), std::pair(1e-7F, 0.0F));
  rig.process(buffers, {}, [](vst::ProcessData& data) { data.inputs[0].silenceFlags = 3; });
  EXPECT_TRUE(buffers.isAll(0));
}

TEST(Bitwig, SwitchesASidechainWhileActiveAndTheEngineKnows) {
  Vst3Rig vst3("HABITS");
  vst3.show(Show::Connected);
  vst3.start();
  EXPECT_EQ(vst3.play(), 0);
  vst3.component().activateBus(vst::kAudio, vst::kInput, 1, 1);
  EXPECT_EQ(vst3.play({}, [](vst::ProcessData& data) { data.inputs[1].silenceFlags = 3; }), 1);

  const ClapRig clap("HABITS");
  clap.show(Show::Connected);
  clap.start();
  EXPECT_EQ(clap.play(), 1);
  const auto* ports = clap.extension<clap_plugin_audio_ports_activation_t>("clap.audio-ports-activation/2");
  EXPECT_TRUE(ports->set_active(clap.plugin, true, 1, false, 32));
  EXPECT_EQ(clap.play(), 0);
}

TEST(Reaper, ArrangesTheBusesBetweenTheSetupAndTheActivation) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Speakers);
  rig.setUp(48000);
  EXPECT_EQ(rig.latency(), 0U);
  ASSERT_TRUE(rig.arrange({k50}, {k50}));
  rig.setActive(true);
  EXPECT_EQ(speakersOf(rig, 5), (std::vector<float>{0, 1, 2, 4, 5}));
}

TEST(Live, FindsASilentStereoOutputOnANoteEffect) {
  Vst3Rig rig("TRANSPOSE");
  ASSERT_EQ(rig.component().getBusCount(vst::kAudio, vst::kOutput), 1);
  EXPECT_EQ(arrangementOf(rig, vst::kOutput, 0), kStereo);
  EXPECT_TRUE(rig.arrange({}, {kStereo}));
  EXPECT_EQ(rig.component().activateBus(vst::kAudio, vst::kOutput, 0, 1), sb::kResultOk);
  rig.start();
  Buffers buffers(64);
  EXPECT_TRUE(rig.process(buffers));
  EXPECT_TRUE(buffers.isAll(0));
}

/// A block that is split in two, 5 s and 10 beats into a song.
Buffers playAt(Show what, sb::uint32 valid, double barStart = 0) {
  Vst3Rig rig("HABITS");
  rig.show(what);
  rig.start();
  vst::ProcessContext context{};
  context.state = vst::ProcessContext::kPlaying | valid;
  context.projectTimeSamples = 240000;
  context.projectTimeMusic = 10;
  context.barPositionMusic = barStart;
  Buffers buffers(48);
  rig.process(buffers, {{"steps", 24, 1}}, [&](vst::ProcessData& data) { data.processContext = &context; });
  return buffers;
}

TEST(ATimeline, WithNoBarStartHasOneThatFollowsFromTheBeats) {
  EXPECT_TRUE(playAt(Show::Bar, vst::ProcessContext::kProjectTimeMusicValid).isAll(8));
}

TEST(ATimeline, WithNoTimeSignatureKeepsTheHostsBarStart) {
  using Context = vst::ProcessContext;
  EXPECT_TRUE(playAt(Show::Bar, Context::kProjectTimeMusicValid | Context::kBarPositionValid, 5).isAll(5));
}

TEST(ATimeline, WithNoBeatsHasThoseOfItsSeconds) {
  const Buffers buffers = playAt(Show::Beats, 0);
  EXPECT_EQ(std::pair(buffers.left()[0], buffers.left()[24]), std::pair(10.0F, 10.001F));
}

TEST(APianoRoll, GetsTheVoicesAndTheNamesOfNotes) {
  const ClapRig clap("TRANSPOSE");
  clap.start();
  clap_voice_info_t voices{};
  ASSERT_TRUE(clap.extension<clap_plugin_voice_info_t>("clap.voice-info")->get(clap.plugin, &voices));
  EXPECT_EQ(std::pair(voices.voice_count, voices.voice_capacity), std::pair(12U, 12U));
  const auto* names = clap.extension<clap_plugin_note_name_t>("clap.note-name");
  clap_note_name_t name{};
  ASSERT_EQ(names->count(clap.plugin), 2U);
  ASSERT_TRUE(names->get(clap.plugin, 1, &name));
  EXPECT_EQ(std::pair(int{name.key}, std::string(name.name)), std::pair(38, std::string("Snäre")));

  const Vst3Rig vst3("TRANSPOSE");
  vst::String128 text{};
  EXPECT_EQ(
      query<vst::IUnitInfo>(&vst3.controller(), vst::IUnitInfo_iid)->getProgramPitchName(0, 0, 38, text),
      sb::kResultOk);
  EXPECT_EQ(fromField(text), "Snäre");
}

TEST(AnMpeController, IsOfferedInClapsDialectAndMappedForCubase) {
  const ClapRig clap("TRANSPOSE");
  clap_note_port_info_t port{};
  clap.extension<clap_plugin_note_ports_t>(CLAP_EXT_NOTE_PORTS)->get(clap.plugin, 0, true, &port);
  EXPECT_NE(port.supported_dialects & CLAP_NOTE_DIALECT_MIDI_MPE, 0U);

  Vst3Rig rig("TRANSPOSE");
  vst::PhysicalUIMap maps[] = {{vst::kPUIXMovement, 0}, {vst::kPUIYMovement, 0}, {vst::kPUIPressure, 0}};
  vst::PhysicalUIMapList list{3, maps};
  query<vst::INoteExpressionPhysicalUIMapping>(&rig.controller(), vst::INoteExpressionPhysicalUIMapping_iid)
      ->getPhysicalUIMapping(0, 0, list);
  EXPECT_EQ(maps[0].noteExpressionTypeID, vst::kTuningTypeID);
  EXPECT_EQ(maps[1].noteExpressionTypeID, vst::kBrightnessTypeID);
  vst::NoteExpressionTypeInfo info{};
  query<vst::INoteExpressionController>(&rig.controller(), vst::INoteExpressionController_iid)
      ->getNoteExpressionInfo(0, 0, 6, info);
  EXPECT_EQ(std::pair(info.typeId, fromField(info.title)),
            std::pair(maps[2].noteExpressionTypeID, std::string("Pressure")));
}

}  // namespace
}  // namespace replay
