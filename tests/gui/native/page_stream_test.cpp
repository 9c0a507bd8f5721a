#include "page_stream.h"

#include <gtest/gtest.h>

namespace trimpot::gui {
namespace {

using namespace std::chrono_literals;

/// A stream on a clock that moves by one tick of 8 ms with each step.
class Paced {
 public:
  static constexpr float stopped = -1;

  void subscribe(const Writer& fields) {
    Reader message(fields.view().subspan(5));
    stream_.subscribe(message);
  }

  void step(std::optional<float> value, bool pageAnswers = true) {
    now_ += 8ms;
    if (value) stream_.offer({&*value, 1}, now_);
    if (pageAnswers) stream_.acknowledge(PageStream::maxUnseenFrames);
    const auto message = stream_.take(0, now_);
    if (!message) return;
    float& first = sent.emplace_back(stopped);
    const ByteView bytes = message->view();
    if (static_cast<ToPage>(bytes[4]) == ToPage::Frame) std::memcpy(&first, bytes.last(4).data(), 4);
  }

  std::vector<float> sent;

 private:
  PageStream stream_;
  Clock::time_point now_;
};

Writer plain() { return Writer(ToPlugin::Subscribe).u8(true); }

TEST(PageStream, APageThatAsksForNothingGetsEveryFrame) {
  Paced stream;
  stream.subscribe(plain());
  for (const float value : {1.F, 1.F, 2.F}) stream.step(value);
  EXPECT_EQ(stream.sent, (std::vector<float>{1, 1, 2}));
}

TEST(PageStream, AFrameThatHasNotChangedIsSentOnlyToANewSubscriberOrAfterAStop) {
  Paced stream;
  stream.subscribe(plain().u8(true).f64(0));
  for (int tick = 0; tick < 200; ++tick) stream.step(1);
  stream.subscribe(plain().u8(true).f64(0));
  stream.step(1);
  for (int tick = 0; tick < 500 / 8; ++tick) stream.step({});
  EXPECT_EQ(stream.sent, (std::vector<float>{1, 1}));
  for (int tick = 0; tick < 200; ++tick) stream.step({});
  stream.step(1);
  EXPECT_EQ(stream.sent, (std::vector<float>{1, 1, Paced::stopped, 1}));
}

TEST(PageStream, ARateHoldsOverTimeAndTheLatestFrameStillComes) {
  Paced stream;
  stream.subscribe(plain().u8(false).f64(30));
  constexpr int ticksInTenSeconds = 1250;
  for (int tick = 0; tick < ticksInTenSeconds; ++tick) stream.step(static_cast<float>(tick));
  EXPECT_NEAR(stream.sent.size(), 300, 1);
  stream.step(7);
  for (int tick = 0; tick < 5; ++tick) stream.step({});
  EXPECT_EQ(stream.sent.back(), 7);
}

TEST(PageStream, APageThatHasFallenBehindGetsTheLatestFrameAndNoBacklog) {
  Paced stream;
  stream.subscribe(plain());
  for (int tick = 1; tick <= 20; ++tick) stream.step(static_cast<float>(tick), false);
  stream.step({});
  EXPECT_EQ(stream.sent, (std::vector<float>{1, 2, 3, 4, 5, 6, 20}));
}

}  // namespace
}  // namespace trimpot::gui
