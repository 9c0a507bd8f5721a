#pragma once

#include <atomic>
#include <chrono>
#include <thread>

namespace trimpot {

/// A lock between the audio thread, which only ever tries it, and the others.
class Gate {
 public:
  /// Gives way to a thread that waits, which blocks in quick succession would otherwise starve. [any-thread]
  bool try_lock() noexcept { return !wanted_.load(std::memory_order_relaxed) && take(); }

  /// [non-audio-thread]
  void lock() noexcept {
    wanted_.store(true, std::memory_order_relaxed);
    for (int tries = 0; !take(); ++tries) {
      // An offline block may be waiting for a worker.
      tries < 1000 ? std::this_thread::yield() : std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
    wanted_.store(false, std::memory_order_relaxed);
  }

  /// [any-thread]
  void unlock() noexcept { shut_.store(false, std::memory_order_release); }

 private:
  bool take() noexcept { return !shut_.exchange(true, std::memory_order_acquire); }

  std::atomic<bool> shut_{false};
  std::atomic<bool> wanted_{false};
};

}  // namespace trimpot
