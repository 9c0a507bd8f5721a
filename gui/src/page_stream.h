#pragma once

// Which of a stream's frames go to the page, and when. `web-ui/bridge/streams.ts` is the other end.

#include <algorithm>
#include <cmath>

#include "policy.h"
#include "protocol.h"

namespace trimpot::gui {

class PageStream {
 public:
  /// A page that falls behind gets the latest frame when it catches up, not a backlog.
  static constexpr std::uint32_t maxUnseenFrames = 6;
  /// With no frame from the engine for this long, the host has stopped processing.
  static constexpr std::chrono::milliseconds stoppedAfter{500};

  bool isSubscribed() const { return subscribed_; }

  /// Takes the fields of `Subscribe` that follow the stream's index.
  void subscribe(Reader& message) {
    subscribed_ = message.u8() != 0;
    changedOnly_ = !message.atEnd() && message.u8() != 0;
    rate_ = message.atEnd() ? 0 : message.f64();
    // A new subscriber has seen nothing yet.
    sent_.clear();
    if (!subscribed_) waiting_.clear();
  }

  /// The engine publishes nothing while the page is hidden, which is no stop.
  void resume(Clock::time_point now) {
    if (offeredAt_) offeredAt_ = now;
  }

  void acknowledge(std::uint32_t frames) { unseen_ -= std::min(unseen_, frames); }

  void offer(std::span<const float> frame, Clock::time_point now) {
    if (!subscribed_) return;
    const auto* first = reinterpret_cast<const unsigned char*>(frame.data());
    waiting_.assign(first, first + frame.size_bytes());
    if (changedOnly_ && waiting_ == sent_) waiting_.clear();
    offeredAt_ = now;
  }

  /// The message that is due, if any.
  std::optional<Writer> take(std::uint32_t index, Clock::time_point now) {
    if (waiting_.empty()) {
      if (!offeredAt_ || now - *offeredAt_ < stoppedAfter) return {};
      offeredAt_.reset();
      sent_.clear();
      return Writer(ToPage::StreamStopped).u32(index);
    }
    // Counted from a common zero, so that streams of one rate share a packet and a paint.
    const double slot = std::floor(std::chrono::duration<double>(now.time_since_epoch()).count() * rate_);
    if (unseen_ >= maxUnseenFrames || (rate_ > 0 && slot == slot_)) return {};
    slot_ = slot;
    ++unseen_;
    sent_.swap(waiting_);
    waiting_.clear();
    return Writer(ToPage::Frame).u32(index).bytes(sent_);
  }

 private:
  bool subscribed_ = false;
  bool changedOnly_ = false;
  double rate_ = 0;
  double slot_ = -1;
  std::uint32_t unseen_ = 0;
  Bytes waiting_;
  Bytes sent_;
  std::optional<Clock::time_point> offeredAt_;
};

}  // namespace trimpot::gui
