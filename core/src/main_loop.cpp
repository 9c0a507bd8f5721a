#include "main_loop.h"

#include <algorithm>
#include <utility>

#include "guarded.h"

namespace trimpot {

class MainLoop::Handle final : public Subscription {
 public:
  Handle(MainLoop& loop, std::shared_ptr<Entry> entry) : loop_(loop), entry_(std::move(entry)) {}
  ~Handle() override { loop_.remove(entry_); }

 private:
  MainLoop& loop_;
  std::shared_ptr<Entry> entry_;
};

void MainLoop::bind(std::unique_ptr<HostLoop> host) {
  for (const auto& entry : entries_) {
    if (entry->watched) host_->unwatch(entry->fd);
  }
  if (std::exchange(tickMs_, 0) != 0) host_->stopTimer();
  host_ = std::move(host);
  bound_ = host_ != nullptr;
  for (const auto& entry : entries_) entry->watched = host_ && entry->fd >= 0 && host_->watch(entry->fd);
  updateTimer();
}

std::unique_ptr<Subscription> MainLoop::every(std::uint32_t periodMs, std::function<void()> callback) {
  const std::chrono::milliseconds period(periodMs);
  return add({.callback = std::move(callback), .period = period, .due = Clock::now() + period});
}

std::unique_ptr<Subscription> MainLoop::whenReadable(int fd, std::function<void()> callback) {
  return add({.callback = std::move(callback), .fd = fd, .watched = host_ && host_->watch(fd)});
}

std::unique_ptr<Subscription> MainLoop::add(Entry entry) {
  auto handle =
      std::make_unique<Handle>(*this, entries_.emplace_back(std::make_shared<Entry>(std::move(entry))));
  updateTimer();
  return handle;
}

void MainLoop::remove(const std::shared_ptr<Entry>& entry) {
  entry->cancelled = true;
  if (entry->watched) host_->unwatch(entry->fd);
  std::erase(entries_, entry);
  updateTimer();
}

void MainLoop::updateTimer() {
  if (!host_) return;
  std::uint32_t wanted = 0;
  for (const auto& entry : entries_) {
    if (entry->fd >= 0 || wanted == fastTickMs) continue;
    wanted = entry->period < std::chrono::milliseconds(slowTickMs) ? fastTickMs : slowTickMs;
  }
  // A host may be walking its list of timers, so ours is not taken out from inside a callback.
  if (wanted == tickMs_ || (tickMs_ != 0 && dispatching_ > 0)) return;
  if (std::exchange(tickMs_, 0) != 0) host_->stopTimer();
  if (wanted != 0 && host_->startTimer(wanted)) tickMs_ = wanted;
}

void MainLoop::dispatch(int fd) noexcept {
  const std::weak_ptr<bool> alive = alive_;
  const auto now = Clock::now();
  ++dispatching_;
  guarded("cannot run the timers", [&] {
    for (const auto& entry : std::vector(entries_)) {
      if (entry->cancelled || entry->running || entry->fd != fd) continue;
      // Ticks jitter: the one nearest to the due time counts, and the shortest timers get every one.
      const std::chrono::milliseconds tick(std::max(tickMs_, fastTickMs));
      if (entry->period > tick && now + tick / 2 < entry->due) continue;
      entry->due = std::max(entry->due + entry->period, now + entry->period / 2);
      entry->running = true;
      guarded("a timer failed", entry->callback);
      entry->running = false;
      if (alive.expired()) return;
    }
  });
  if (!alive.expired()) --dispatching_;
}

}  // namespace trimpot
