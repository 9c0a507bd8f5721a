#pragma once

#include <trimpot/run_loop.h>

#include <atomic>
#include <chrono>
#include <vector>

namespace trimpot {

/// The little that a format's main loop must offer. It calls `MainLoop::onTick` and `onReadable`.
/// [main-thread]
class HostLoop {
 public:
  virtual ~HostLoop() = default;
  virtual bool startTimer(std::uint32_t periodMs) = 0;
  virtual void stopTimer() = 0;
  /// False if its timer belongs to a thread other than the caller's.
  virtual bool servesThisThread() const { return true; }
  virtual bool watch(int /*fd*/) { return false; }
  virtual void unwatch(int /*fd*/) {}
};

/// Shares one host timer among all subscribers, and keeps them while host loops come and go. With no
/// subscriber, nothing is registered with the host. [main-thread]
class MainLoop final : public RunLoop {
 public:
  /// The host's timer takes the first while a subscriber asks for less than the second.
  static constexpr std::uint32_t fastTickMs = 8;
  static constexpr std::uint32_t slowTickMs = 16;

  ~MainLoop() override { bind(nullptr); }

  /// Moves every subscription to another loop, or to none.
  void bind(std::unique_ptr<HostLoop> host);
  /// [any-thread]
  bool isBound() const noexcept { return bound_; }
  bool servesThisThread() const { return !host_ || host_->servesThisThread(); }

  std::unique_ptr<Subscription> every(std::uint32_t periodMs, std::function<void()> callback) override;
  std::unique_ptr<Subscription> whenReadable(int fd, std::function<void()> callback) override;

  void onTick() noexcept { dispatch(-1); }
  void onReadable(int fd) noexcept { dispatch(fd); }

 private:
  using Clock = std::chrono::steady_clock;
  class Handle;
  struct Entry {
    std::function<void()> callback;
    int fd = -1;  ///< -1 for a timer.
    Clock::duration period{};
    Clock::time_point due{};
    bool watched = false;
    bool running = false;
    bool cancelled = false;
  };

  std::unique_ptr<Subscription> add(Entry entry);
  void remove(const std::shared_ptr<Entry>& entry);
  void updateTimer();
  void dispatch(int fd) noexcept;

  std::unique_ptr<HostLoop> host_;
  std::atomic<bool> bound_{false};
  std::vector<std::shared_ptr<Entry>> entries_;
  std::uint32_t tickMs_ = 0;  ///< 0 while the host has no timer of ours.
  int dispatching_ = 0;
  /// A host may destroy the plugin from inside a callback, as in a modal loop.
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

}  // namespace trimpot
