// How hosts send, show and find parameters.

#include <cmath>

#include "rig.h"
#include "src/text.h"

namespace replay {
namespace {

TEST(AVst3Fade, OfOnePointOnEachBlocksLastFrameIsARampAtAnyBlockSize) {
  constexpr std::uint32_t length = 16384;
  for (const std::uint32_t size : {16, 64, 512, 4096}) {
    Vst3Rig rig("HABITS");
    rig.start();
    for (std::uint32_t start = 0; start < length; start += size) {
      Buffers buffers(size);
      ASSERT_TRUE(rig.process(buffers, {{"level", size - 1, 1.0 * (start + size) / length}}));
      for (std::uint32_t i = 0; i < size; ++i) {
        const double framesLate = start + i + 1 - 1.0 * buffers.left()[i] * length;
        ASSERT_TRUE(framesLate > -0.01 && framesLate < 31.01)
            << framesLate << " at " << start + i << " of " << size;
      }
    }
  }
}

TEST(AVst3Jump, OfTwoPointsIsExactAndSplitsTheBlockOnce) {
  Vst3Rig rig("HABITS");
  rig.start();
  Buffers buffers(512);
  rig.process(buffers, {{"level", 299, 0}, {"level", 300, 1}});
  EXPECT_EQ(std::ranges::count(buffers.left(), 0.0F), 300);
  EXPECT_EQ(std::ranges::count(buffers.left(), 1.0F), 212);
  rig.process(buffers, {{"show", 0, 1}, {"level", 299, 1}, {"level", 300, 0}});
  EXPECT_EQ(buffers.left()[0], 300);
}

TEST(AVst3Point, OfASteppedParameterIsAStep) {
  Vst3Rig rig("HABITS");
  rig.show(Show::Steps);
  rig.start();
  Buffers buffers(512);
  rig.process(buffers, {{"steps", 300, 1}});
  EXPECT_EQ(std::ranges::count(buffers.left(), 0.0F), 300);
  EXPECT_EQ(std::ranges::count(buffers.left(), 100.0F), 212);
}

TEST(AVst3Point, FarBeyondTheBlockEndsAtItsValue) {
  Vst3Rig rig("HABITS");
  rig.start();
  rig.play({{"level", INT32_MAX, 1}});
  EXPECT_EQ(rig.play(), 1);
}

clap_param_info_t infoOf(const ClapRig& rig, const char* key) {
  clap_param_info_t info{};
  for (std::uint32_t i = 0; rig.params().get_info(rig.plugin, i, &info) && info.id != idOf(key); ++i) {
  }
  return info;
}

TEST(AClapSlider, FollowsTheSkewOfANewParameter) {
  const ClapRig rig("HABITS");
  const clap_param_info_t info = infoOf(rig, "cutoff");
  EXPECT_NEAR(info.default_value, std::log(1000 / 20.0) / std::log(1000), 1e-12);
  const double middle = (info.min_value + info.max_value) / 2;
  rig.show(Show::Cutoff);
  rig.start();
  EXPECT_NEAR(rig.play({{"cutoff", 0, middle}}), std::sqrt(20 * 20000), 1e-3);
  double value = 0;
  char text[32];
  ASSERT_TRUE(rig.params().get_value(rig.plugin, info.id, &value));
  EXPECT_NEAR(value, middle, 1e-12);
  ASSERT_TRUE(rig.params().value_to_text(rig.plugin, info.id, middle, text, sizeof text));
  EXPECT_STREQ(text, "632 Hz");
  ASSERT_TRUE(rig.params().text_to_value(rig.plugin, info.id, "2 kHz", &value));
  EXPECT_NEAR(value, 2 / 3.0, 1e-12);
}

TEST(AClapSlider, StaysPlainForAReleasedOrAModulatedParameter) {
  EXPECT_EQ(infoOf(ClapRig("DELAY"), "tone").max_value, 20000);
  EXPECT_EQ(infoOf(ClapRig("HABITS"), "wobble").max_value, 20000);
  EXPECT_EQ(infoOf(ClapRig("HABITS"), "sweep").max_value, 1);
}

std::string shownLevel(const Vst3Rig& rig) {
  vst::String128 text{};
  rig.controller().getParamStringByValue(idOf("shown"), 0, text);
  return fromField(text);
}

TEST(Reaper, StopsItsBlocksWhenBypassedAndTheEditorStillFollows) {
  Vst3Rig rig("HABITS");
  rig.start();
  const Owned<sb::IPlugView> view(rig.controller().createView(vst::ViewType::kEditor));
  ASSERT_EQ(view->attached(&rig, sb::kPlatformTypeX11EmbedWindowID), sb::kResultOk);
  rig.play({{"level", 0, 0.25}});
  rig.pumpUntil([&] { return shownLevel(rig) == "25"; });
  rig.controller().setParamNormalized(idOf("level"), 0.75);
  rig.pumpUntil([&] { return shownLevel(rig) == "75"; });
  view->removed();
}

TEST(AValueThatNoBlockHasCarried, IsSavedAndIsPlayedAfterARestart) {
  Vst3Rig rig("HABITS");
  rig.start();
  rig.play();
  rig.controller().setParamNormalized(idOf("level"), 0.75);
  EXPECT_EQ(rig.controller().getParamNormalized(idOf("level")), 0.75);
  const ClapRig other("HABITS");
  other.load(rig.save());
  other.start();
  EXPECT_EQ(other.play(), 0.75);
  rig.processor().setProcessing(0);
  rig.processor().setProcessing(1);
  EXPECT_EQ(rig.play(), 0.75);
}

TEST(Cubase, TellsTheControllerOfAutomationLateAndTheSoundIgnoresThat) {
  Vst3Rig rig("HABITS");
  rig.start();
  rig.play({{"level", 0, 0.25}});
  rig.play({{"level", 0, 0.5}});
  rig.controller().setParamNormalized(idOf("level"), 0.25);
  EXPECT_EQ(rig.play(), 0.5);
}

TEST(Cubase, TakesNoOutputInItsFirstBlocksAndStillGetsAMetersValue) {
  Vst3Rig rig("HABITS");
  rig.start();
  rig.play({{"level", 0, 0.5}});
  ParameterChanges output;
  rig.play({}, [&](vst::ProcessData& data) { data.outputParameterChanges = &output; });
  std::map<vst::ParamID, double> heard;
  output.forEach([&](vst::ParamID id, sb::int32 /*frame*/, double value) { heard[id] = value; });
  EXPECT_EQ(heard, (std::map<vst::ParamID, double>{{idOf("meter"), 0.5}}));
}

TEST(Live, PassesValuesOnWithFramesButNoChannelsAndNoTimePasses) {
  Vst3Rig rig("LATENCY");
  rig.start();
  Buffers before(400);
  before.main.channels[0][0] = 1;
  rig.process(before);
  Buffers none(512, 0, 0);
  EXPECT_TRUE(rig.process(none, {{"scale", 0, 0.75}}));
  Buffers after(400);
  rig.process(after);
  EXPECT_EQ(after.left()[80], 0.5);
}

std::vector<clap_remote_controls_page_t> pagesOf(const char* project) {
  const ClapRig rig(project);
  const auto* remote = rig.extension<clap_plugin_remote_controls_t>("clap.remote-controls/2");
  std::vector<clap_remote_controls_page_t> pages(remote->count(rig.plugin));
  for (std::uint32_t i = 0; i < pages.size(); ++i) EXPECT_TRUE(remote->get(rig.plugin, i, &pages[i]));
  return pages;
}

TEST(AHardwareController, GetsAPageForEachGroup) {
  std::vector<std::string> found;
  for (const auto& page : pagesOf("HABITS")) {
    const auto gaps = std::ranges::count(page.param_ids, CLAP_INVALID_ID);
    found.push_back(std::string(page.section_name) + ": " + page.page_name + ", " + std::to_string(8 - gaps));
  }
  EXPECT_EQ(found, (std::vector<std::string>{"Main: Main, 4", "Filter: Filter, 3",
                                             "Filter: Filter Envelope, 1", "Amp: Amp Envelope, 1"}));
}

TEST(AHardwareController, GetsThePagesThatTheConfigLists) {
  const auto pages = pagesOf("TRANSPOSE");
  ASSERT_EQ(pages.size(), 1U);
  EXPECT_STREQ(pages[0].page_name, "Play Keys");
  EXPECT_EQ(std::vector(pages[0].param_ids, pages[0].param_ids + 4),
            (std::vector<clap_id>{idOf("shift"), CLAP_INVALID_ID, idOf("bypass"), CLAP_INVALID_ID}));
}

class TextStream final : public Object<sb::IBStream> {
 public:
  sb::tresult PLUGIN_API write(void* buffer, sb::int32 size, sb::int32* moved) override {
    text.append(static_cast<const char*>(buffer), *moved = size);
    return sb::kResultOk;
  }
  sb::tresult PLUGIN_API read(void*, sb::int32, sb::int32*) override { return sb::kNotImplemented; }
  sb::tresult PLUGIN_API seek(sb::int64, sb::int32, sb::int64*) override { return sb::kNotImplemented; }
  sb::tresult PLUGIN_API tell(sb::int64*) override { return sb::kNotImplemented; }
  void* find(const sb::TUID /*iid*/) override { return nullptr; }
  std::string text;
};

TEST(AHardwareController, GetsThemAsXmlFromAVst3) {
  const Vst3Rig rig("HABITS");
  const auto remote =
      query<vst::IXmlRepresentationController>(&rig.controller(), vst::IXmlRepresentationController_iid);
  vst::RepresentationInfo info;
  std::ranges::copy(std::string_view(GENERIC_8_CELLS), info.name);
  TextStream stream;
  ASSERT_EQ(remote->getXmlRepresentationStream(info, &stream), sb::kResultOk);
  const std::string knob = "<layer type=\"knob\" parameterID=\"" + std::to_string(idOf("cutoff"));
  EXPECT_NE(stream.text.find("<page name=\"Filter\">\n<cell>" + knob), std::string::npos) << stream.text;
  EXPECT_NE(stream.text.find("name=\"Trimpot &#60;Habits&#62; &#38; Test\""), std::string::npos);
}

}  // namespace
}  // namespace replay
