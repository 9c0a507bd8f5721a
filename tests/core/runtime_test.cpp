// What a test through the ABI cannot arrange: a host that is slow, full or fickle at a chosen moment.

#include "src/runtime.h"

#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <thread>

#include "src/editor/editor_sizing.h"
#include "src/text.h"

namespace trimpot {
namespace {

using enum ParamEdit::Kind;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

struct Values {
  float a = 0;
  float b = 0;
};

constexpr ParamInfo paramInfos[] = {{.id = 1, .key = "a", .max = 1e6, .offset = offsetof(Values, a)},
                                    {.id = 2, .key = "b", .max = 1e6, .offset = offsetof(Values, b)}};
constexpr std::uint32_t byId[] = {0, 1};
constexpr Layout layouts[] = {{0, 1}};
constexpr EditorInfo editorInfo{.size = {400, 300}, .minSize = {200, 150}, .maxSize = {1600, 1200}};
constexpr PluginInfo testInfo{.id = "dev.trimpot.test",
                              .params = paramInfos,
                              .paramsById = byId,
                              .layouts = layouts,
                              .editor = &editorInfo};

struct BlankEditor final : IEditor {
  bool setParent(NativeWindow /*parent*/) override { return true; }
  void setSize(Size to) override { size = to; }
  Size getSize() const override { return size; }
  void show() override {}
  void hide() override {}
  Size size;
};

/// Plays a - b.
struct Difference final : Engine {
  Difference() : Engine(testInfo, &values) {}
  void process(const Block& block) override {
    std::fill_n(block.outputs[0], block.frames, values.a - values.b);
  }
  std::unique_ptr<IEditor> createEditor(EditorContext& /*context*/) override {
    return std::make_unique<BlankEditor>();
  }
  Values values;
};

// The build goes by this to tell whether saved values can be left to the engine.
struct Migrating : Engine {
  void migrate(SavedState& /*saved*/) noexcept override {}
};
struct Inheriting : Migrating {};
class PrivatelyMigrating : public Engine {
  void migrate(SavedState& /*saved*/) override {}
};
static_assert(detail::LacksMigrate<Difference>);
static_assert(!detail::LacksMigrate<Migrating> && !detail::LacksMigrate<Inheriting>);
static_assert(!detail::LacksMigrate<PrivatelyMigrating>);

struct CountingLoop final : HostLoop {
  explicit CountingLoop(int& count) : timers(count) {}
  bool startTimer(std::uint32_t /*periodMs*/) override { return ++timers > 0; }
  void stopTimer() override { --timers; }
  int& timers;
};

struct RuntimeTest : testing::Test, Host, EventSink, EditorListener {
  RuntimeTest() {
    runtime.activation().setRate(48000, 1);
    runtime.activation().activate();
    runtime.openEditor(false, 1);
  }

  void edited(const ParamEdit& /*edit*/) override {
    if (hostClosesEditor) runtime.closeEditor();
  }
  void wake() override { woken = true; }
  void valuesReplaced() override {}
  void markDirty() override {}
  Edits edits() const noexcept override { return wanted; }
  bool requestResize(Size /*size*/) override {
    if (hostClosesEditor) runtime.closeEditor();
    return true;
  }
  bool report(std::uint32_t /*index*/, double /*value*/, std::uint32_t /*frame*/) noexcept override {
    return true;
  }
  bool note(const NoteEvent& /*event*/, std::uint32_t /*frame*/) noexcept override { return true; }
  bool edit(const ParamEdit& edit) noexcept override {
    if (!hostIsFull) heard.push_back(edit);
    return !hostIsFull;
  }
  void paramChanged(std::uint32_t /*index*/, double value) override { shown.push_back(value); }

  EditorSession& editor() const { return *runtime.editor(); }

  float play(
      std::optional<double> automation = {}, const std::function<void()>& meanwhile = [] {}) {
    float sample = NAN;
    float* channel = &sample;
    Processor& processor = runtime.processor();
    processor.attach<float>([](std::uint32_t) { return HostChannels<float>{}; },
                            [&](std::uint32_t) {
                              return HostChannels<float>{{&channel, 1}};
                            });
    processor.begin(1, *this);
    meanwhile();
    if (automation) processor.params().automate(0, *automation);
    processor.end();
    return sample;
  }

  /// Runs the timers until the plugin asks for a block. False if it has not within a minute.
  bool tickUntilWoken() {
    const auto end = Clock::now() + 1min;
    for (woken = false; !woken && Clock::now() < end; std::this_thread::yield()) runtime.link().loop.onTick();
    return woken;
  }

  void load(double a, double b) {
    std::vector<std::uint8_t> bytes;
    writeProjectState({testInfo.id, {1, {{"a", a}, {"b", b}}, {}, {}}, "", {}, ""}, [&](auto some) {
      bytes.insert(bytes.end(), some.begin(), some.end());
      return some.size();
    });
    auto next = bytes.begin();
    EXPECT_TRUE(runtime.loadState([&](std::span<std::uint8_t> to) {
      std::copy_n(std::exchange(next, next + std::ssize(to)), to.size(), to.begin());
      return to.size();
    }));
  }

  Edits wanted = Edits::Wanted;
  bool hostIsFull = false;
  bool hostClosesEditor = false;
  bool woken = false;
  std::vector<ParamEdit> heard;
  std::vector<double> shown;
  int timers = 0;
  Runtime runtime{*this};
};

TEST_F(RuntimeTest, AFullQueueMergesValuesAndLosesNoGesture) {
  constexpr int gestures = 100;
  constexpr int values = 1000;
  for (int g = 0; g < gestures; ++g) {
    editor().submit({Begin, 0});
    for (int v = 1; v <= values; ++v) editor().submit({Value, 0, 1.0 * g * values + v});
    editor().submit({End, 0});
  }
  EXPECT_EQ(play(), gestures * values);
  runtime.closeEditor();
  ASSERT_TRUE(tickUntilWoken());
  EXPECT_EQ(play(), gestures * values);

  EXPECT_LT(heard.size(), 2 * SharedState::editCapacity);
  int ends = 0;
  for (std::size_t i = 0; i < heard.size(); ++i) {
    EXPECT_EQ(heard[i].kind == Begin, i == 0 || heard[i - 1].kind == End);
    if (heard[i].kind != End) continue;
    EXPECT_EQ(heard[i - 1].plainValue, ++ends * values);
  }
  EXPECT_EQ(ends, gestures);
}

TEST_F(RuntimeTest, EditsWaitForAHostWhoseListIsFullButTheSoundDoesNot) {
  hostIsFull = true;
  editor().submit({Value, 0, 5});
  play();
  EXPECT_EQ(play(), 5);
  hostIsFull = false;
  play();
  EXPECT_EQ(heard.size(), 3U);
}

TEST_F(RuntimeTest, AnEditFromBeforeALoadDoesNotUndoIt) {
  editor().submit({Value, 0, 5});
  load(9, 0);
  EXPECT_EQ(play(), 9);
  ASSERT_EQ(heard.size(), 2U);
  EXPECT_EQ(heard[1].kind, End);
}

TEST_F(RuntimeTest, AnEditThatAutomationOvertakesStillEndsAsTheHostHeardIt) {
  EXPECT_EQ(play(3, [&] { editor().submit({Value, 0, 5}); }), 3);
  EXPECT_EQ(play(), 5);
  EXPECT_EQ(editor().paramValue(0), 5);
}

TEST_F(RuntimeTest, TheLastOfSeveralEditsBetweenTwoBlocksWins) {
  play(5);
  for (const double value : {6, 5}) editor().submit({Value, 0, value});
  EXPECT_EQ(play(), 5);
  for (int i = 1; i <= 2000; ++i) editor().submit({Value, 0, 1.0 * i});
  EXPECT_EQ(play(), 2000);
  editor().submit({Value, 0, 10});
  runtime.link().shared.storeUnordered(0, 77);
  for (int i = 0; i < 8; ++i, runtime.housekeep()) EXPECT_EQ(play(), 77);
}

TEST_F(RuntimeTest, AnEmptyGestureCarriesTheValueForAHostThatNeedsOne) {
  wanted = Edits::WantedWithAValue;
  play(5);
  editor().submit({Begin, 0});
  editor().submit({End, 0});
  play();
  ASSERT_EQ(heard.size(), 3U);
  EXPECT_EQ(heard[1].plainValue, 5);
}

TEST_F(RuntimeTest, TheHostMayCloseTheEditorFromInsideACallToIt) {
  hostClosesEditor = true;
  editor().submit({Value, 0, 5});
  EXPECT_EQ(play(), 5);
  EXPECT_EQ(heard.size(), 3U);
  ASSERT_TRUE(runtime.openEditor(false, 1));
  EXPECT_TRUE(editor().requestResize({800, 600}));
  EXPECT_EQ(runtime.editor(), nullptr);
}

TEST_F(RuntimeTest, NoBlockRunsWithHalfOfALoad) {
  std::atomic<bool> done{false};
  const std::jthread audio([&] {
    while (!done) ASSERT_EQ(play(), 0);
  });
  for (int i = 1; i <= 3000; ++i) load(i, i);
  done = true;
}

TEST_F(RuntimeTest, LateEchoesDoNotMoveTheControlButAutomationDoes) {
  // A value is an echo for half a second, so a round that the machine holds up for longer is played again.
  for (bool inTime = false; !inTime;) {
    const auto start = Clock::now();
    shown.clear();
    editor().submit({Begin, 0});
    for (const double value : {100, 200, 300}) editor().submit({Value, 0, value});
    editor().submit({End, 0});
    for (const double echo : {100, 200, 300, 7000}) {
      play(echo);
      editor().poll(*this);
    }
    inTime = Clock::now() - start < 500ms;
  }
  EXPECT_EQ(shown, std::vector<double>{7000});
}

TEST_F(RuntimeTest, AChangeDuringAGestureIsShownAfterIt) {
  editor().submit({Begin, 0});
  play(7000);
  editor().poll(*this);
  EXPECT_TRUE(shown.empty());
  editor().submit({End, 0});
  editor().poll(*this);
  EXPECT_EQ(shown, std::vector<double>{7000});
}

TEST_F(RuntimeTest, NothingIsQueuedForAnEditorThatIsClosed) {
  runtime.closeEditor();
  play(1);
  EXPECT_EQ(runtime.link().shared.procToGuiQueue.peek(), nullptr);
}

TEST_F(RuntimeTest, TheHostHasATimerOnlyWhileSomethingNeedsOne) {
  MainLoop& loop = runtime.link().loop;
  loop.bind(std::make_unique<CountingLoop>(timers));
  EXPECT_EQ(timers, 0);
  auto first = loop.every(10, [] {});
  auto second = loop.every(50, [] {});
  EXPECT_EQ(timers, 1);
  int others = 0;
  loop.bind(std::make_unique<CountingLoop>(others));
  EXPECT_EQ(std::pair(timers, others), std::pair(0, 1));
  first.reset();
  second.reset();
  EXPECT_EQ(others, 0);
}

TEST(Channels, ANullMainChannelIsSilentGoingInAndDiscardedGoingOut) {
  Channels<float> channels;
  channels.prepare(testInfo, {48000, 4, 2, 2});
  std::array<float, 4> input{1, 2, 3, 4};
  std::array<float, 4> output{};
  float* const inputs[] = {nullptr, input.data()};
  float* const outputs[] = {output.data(), nullptr};
  channels.attach([&](std::uint32_t) { return HostChannels<float>{inputs}; },
                  [&](std::uint32_t) { return HostChannels<float>{outputs}; });
  const Block& block = channels.slice(0, 4);
  for (std::uint32_t i = 0; i < 4; ++i) {
    block.outputs[0][i] = block.inputs[0][i] + block.inputs[1][i];
    block.outputs[1][i] = NAN;
  }
  EXPECT_EQ(output, input);
  EXPECT_EQ(channels.cleanOutputs(4), Content::Sound);
}

TEST(EditorSizing, AConstrainedSizeStaysAsItIs) {
  EditorInfo editor = editorInfo;
  editor.keepAspectRatio = true;
  for (const double scale : {1.0, 1.25, 2.0}) {
    for (std::uint32_t i = 0; i < 2000; ++i) {
      const Size size = constrained(editor, {i * 7 % 3500, i * 13 % 2700}, scale);
      EXPECT_EQ(constrained(editor, size, scale), size);
      EXPECT_NEAR(size.width * 0.75, size.height, 1.01);
    }
  }
}

TEST(Timeline, FollowsATempoRampAndALoopInsideABlock) {
  Timeline timeline;
  timeline.set({.playing = true, .tempo = 60}, 0.5, 10);
  double beats = 0;
  for (int i = 0; i < 100; ++i) beats += (60 + 0.5 * i) / 60 / 1000;
  EXPECT_NEAR(timeline.at(110, 1000).beats, beats, 1e-12);
  EXPECT_EQ(timeline.at(110, 1000).tempo, 110);

  timeline.set(
      {.playing = true, .looping = true, .tempo = 60, .beats = 7.5, .barStartBeats = 4, .loopEndBeats = 8}, 0,
      0);
  EXPECT_EQ(timeline.at(750, 1000).beats, 0.25);
  EXPECT_EQ(timeline.at(750, 1000).barStartBeats, 0);
}

TEST(Text, IsCutBetweenCharactersAndMendedWhereMalformed) {
  char narrow[4];
  EXPECT_FALSE(copyText("aa\xC3\xA9", narrow));
  EXPECT_STREQ(narrow, "aa");
  char16_t wide[3];
  EXPECT_FALSE(copyText("a\xF0\x9F\x8E\x9B", wide));
  EXPECT_EQ(std::u16string(wide), u"a");
  EXPECT_EQ(toUtf16("\xF0\x9F\x8E\x9B\xC0\x80\xE9"), u"\U0001F39B\uFFFD\uFFFD");
  EXPECT_EQ(toUtf8(std::u16string{0xD800, u'\u00E9'}), "\xEF\xBF\xBD\xC3\xA9");
}

}  // namespace

const PluginInfo& pluginInfo() noexcept { return testInfo; }
detail::DecodedCall detail::decodeCall(std::uint32_t, const RecordReader&) { return {}; }
std::unique_ptr<Engine> createEngine() { return std::make_unique<Difference>(); }

}  // namespace trimpot
