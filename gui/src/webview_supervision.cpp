// Keeps the browser of a `Webview` running: the tick, the watchdog, restarts and giving up.

#include <algorithm>
#include <utility>

#include "webview.h"

namespace trimpot::gui {
namespace {

using namespace std::chrono_literals;

/// Twice in each frame of a 60 Hz display, so that the two clocks' drift costs a stream no frame.
constexpr std::uint32_t visibleTickMs = 8;
constexpr std::uint32_t hiddenTickMs = 500;
constexpr auto pingAfter = 3s;
constexpr auto hungAfter = 8s;
constexpr auto startTimeout = 30s;

}  // namespace

void Webview::start() {
  restartAt_.reset();
  running_ = true;
  silence_ = {};
  const auto backend = backend_;
  backend->start(settings_, url_);
}

void Webview::startTimer() {
  timer_ = context_.runLoop().every(visible_ ? visibleTickMs : hiddenTickMs, [this] { tick(); });
}

void Webview::wake() {
  // A host may run its loop from inside a callback, as for a dialog.
  if (!backend_ || pumping_) return;
  const auto self = shared_from_this();
  const auto backend = backend_;
  pumping_ = true;
  succeeds([&] { backend->pump(); });
  pumping_ = false;
}

void Webview::tick() {
  if (pumping_) return;
  const auto self = shared_from_this();
  wake();
  succeeds([&] {
    if (backend_ && restartAt_ && visible_ && Clock::now() >= *restartAt_) start();
    if (pageOpen_ && visible_) delegate_->tick();
    collectAnswers();
  });
  if (backend_) watch();
  flush();
}

void Webview::watch() {
  const auto now = Clock::now();
  // Time in which the host did not run us, or the machine slept, is not the page's silence.
  const auto elapsed = std::min<Clock::duration>(now - std::exchange(lastWatch_, now), 250ms);
  // A page may rest at a breakpoint for as long as its author likes, and a foreign one never answers.
  if (!running_ || !visible_ || options_.debug || (!pageOpen_ && state_ == WebviewState::Ready)) return;
  silence_ += elapsed;
  if (pageOpen_ && silence_ > pingAfter && !std::exchange(pinged_, true)) post(Writer(ToPage::Ping));
  if (silence_ > (pageOpen_ ? hungAfter : startTimeout)) browserLost("The page stopped responding.");
}

void Webview::browserLost(std::string_view reason) {
  const auto self = shared_from_this();
  if (!backend_ || !running_) return;
  const auto delay = restarts_.afterLoss(Clock::now());
  if (!delay) return failed(std::string(reason) + " It kept failing, so it was not restarted again.");
  restartAt_ = Clock::now() + *delay;
  url_ = homeUrl_;
  running_ = false;
  backend_->stop();
  closePage();
  setState(WebviewState::Starting);
}

void Webview::failed(std::string_view message) {
  const auto self = shared_from_this();
  if (!backend_ || state_ == WebviewState::Failed) return;
  error_ = message;
  restartAt_.reset();
  running_ = false;
  backend_->stop();
  backend_->showMessage(error_ + "\n\nAudio is not affected. Reopen the editor to try again.");
  closePage();
  early_.clear();
  setState(WebviewState::Failed);
  abandonEvaluations(error_);
}

}  // namespace trimpot::gui
