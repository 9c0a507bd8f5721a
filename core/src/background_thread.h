#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "guarded.h"
#include "platform/platform.h"

namespace trimpot {

/// A thread that calls `drain` whenever it is woken, and once more as it stops.
///
/// A fork, as by Python's multiprocessing around pedalboard, leaves the child with no such thread. One is
/// started there on first use, and not at once, since most children only go on to run another program.
class BackgroundThread {
 public:
  /// [non-audio-thread]
  explicit BackgroundThread(std::function<void()> drain) : drain_(std::move(drain)) { start(); }
  ~BackgroundThread() { stop(); }

  /// Neither allocates nor locks, but for the first time after a fork. [any-thread]
  void wake() noexcept {
    resume();
    wake_.post();
  }

  /// Goes on with what a fork has cut off. [any-thread]
  void resume() noexcept {
    const std::uint32_t forks = platform::forkCount();
    if (forks_.load(std::memory_order_relaxed) == forks || forks_.exchange(forks) == forks) return;
    abandon();
    if (!stopping_) guarded("cannot start a thread", [&] { start(); });
    wake_.post();
  }

  /// [non-audio-thread]
  void stop() noexcept {
    if (stopping_.exchange(true)) return;
    wake();
    if (thread_.joinable()) thread_.join();
  }

  /// [any-thread]
  bool isStopping() const noexcept { return stopping_; }

 private:
  void start() {
    thread_ = std::thread([this] {
      for (bool last = false; !last;) {
        wake_.wait();
        last = stopping_;
        drain_();
      }
    });
  }

  /// The parent's thread can be neither joined nor detached here.
  void abandon() noexcept { std::construct_at(&thread_); }

  std::function<void()> drain_;
  std::atomic<std::uint32_t> forks_{platform::forkCount()};
  std::atomic<bool> stopping_{false};
  platform::Semaphore wake_;
  std::thread thread_;
};

}  // namespace trimpot
