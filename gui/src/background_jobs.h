#pragma once

// Work that would hold the host's thread up: the disk, and hundreds of megabytes. Each job has a thread of
// its own, so that one on a dead network drive stops no other, and nothing ever waits for one. [main-thread]

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "../../core/src/platform/platform.h"

namespace trimpot::gui {

class BackgroundJobs {
 public:
  using Cancelled = const std::atomic<bool>&;
  /// What is left to do on the main thread, if anything.
  using Finish = std::function<void()>;
  /// It may outlive the editor and the plugin, and so owns all that it uses.
  using Job = std::function<Finish(Cancelled)>;

  BackgroundJobs() = default;
  BackgroundJobs(const BackgroundJobs&) = delete;
  BackgroundJobs& operator=(const BackgroundJobs&) = delete;

  ~BackgroundJobs() {
    cancel();
    poll();
    if (!running_.empty()) platform::keepBinaryLoaded();
    for (Running& job : running_) job.thread.detach();
  }

  /// A later `poll` runs what the job gives, or else `failed` with what it throws.
  void start(
      Job job, std::function<void(std::string_view)> failed = [](std::string_view) {}) {
    auto outcome = std::make_shared<Outcome>();
    std::thread thread([outcome, job = std::move(job), failed = std::move(failed)]() mutable {
      try {
        outcome->finish = std::exchange(job, {})(outcome->cancelled);
      } catch (const std::exception& error) {
        outcome->finish = [failed, cause = std::string(error.what())] { failed(cause); };
      }
      if (outcome->cancelled) outcome->finish = {};
      outcome->done = true;
    });
    running_.push_back({std::move(thread), std::move(outcome)});
  }

  /// Even freeing that much memory takes tens of milliseconds.
  template <typename Large>
  void discard(Large large) {
    start([large = std::move(large)](Cancelled) { return Finish(); });
  }

  /// Nothing more is heard of the jobs so far.
  void cancel() {
    for (Running& job : running_) job.outcome->cancelled = true;
  }

  void poll() {
    std::list<Running> done;
    for (auto job = running_.begin(); job != running_.end();) {
      const auto current = job++;
      if (!current->outcome->done) continue;
      current->thread.join();
      done.splice(done.end(), running_, current);
    }
    for (const Running& job : done) {
      if (job.outcome->finish && !job.outcome->cancelled) job.outcome->finish();
    }
  }

 private:
  struct Outcome {
    std::atomic<bool> cancelled{false};
    std::atomic<bool> done{false};
    Finish finish;
  };
  struct Running {
    std::thread thread;
    std::shared_ptr<Outcome> outcome;
  };

  std::list<Running> running_;
};

}  // namespace trimpot::gui
