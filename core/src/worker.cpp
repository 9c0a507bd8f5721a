#include <trimpot/spsc_queue.h>
#include <trimpot/worker.h>

#include <chrono>
#include <deque>
#include <stdexcept>

#include "background_thread.h"
#include "engine_link.h"

namespace trimpot {

struct Worker::Impl {
  void drain() {
    while (!thread.isStopping() && takeNext()) {
      guarded("a task failed", running);
      std::function<void()> done;  // What it captured is destroyed outside the lock.
      const std::lock_guard lock(platform::forkMutex());
      done.swap(running);
      ++finished;
    }
  }

  /// The two sides take turns, so that neither starves the other.
  bool takeNext() {
    const std::lock_guard lock(platform::forkMutex());
    if (running) return true;
    const SmallTask* small = fromAudio.peek();
    audioFirst = !audioFirst;
    if (small != nullptr && (audioFirst || fromElsewhere.empty())) {
      smallRunning = *small;
      running = [this] { smallRunning.run(smallRunning.storage); };
      fromAudio.pop();
    } else if (!fromElsewhere.empty()) {
      running = std::move(fromElsewhere.front());
      fromElsewhere.pop_front();
    }
    return running != nullptr;
  }

  SpscQueue<SmallTask> fromAudio{maxWaitingTasks};
  std::deque<std::function<void()>> fromElsewhere;
  /// Kept until it has finished, so that the child of a fork runs it again.
  std::function<void()> running;
  SmallTask smallRunning{};
  bool audioFirst = false;
  std::atomic<std::uint64_t> posted{0};
  std::atomic<std::uint64_t> finished{0};
  std::optional<std::uint64_t> gaveUpAt;
  BackgroundThread thread{[this] { drain(); }};
};

Worker::Worker(Engine& engine) : link_(detail::EngineLink::of(engine)) {
  if (link_.processor != nullptr) throw std::logic_error("A Worker must be made with its engine");
  link_.workers.reserve(link_.workers.size() + 1);  // So that nothing throws once the thread runs.
  impl_ = std::make_unique<Impl>();
  link_.workers.push_back(this);
}

Worker::~Worker() {
  stop();
  std::erase(link_.workers, this);
}

bool Worker::push(const SmallTask& task) noexcept {
  if (!impl_->fromAudio.push(task)) return false;
  ++impl_->posted;
  impl_->thread.wake();
  return true;
}

void Worker::post(std::function<void()> task) {
  if (!task) return;
  {
    const std::lock_guard lock(platform::forkMutex());
    impl_->fromElsewhere.push_back(std::move(task));
    ++impl_->posted;
  }
  impl_->thread.wake();
}

bool Worker::isStopping() const noexcept { return impl_->thread.isStopping(); }

bool Worker::isBusy() const noexcept { return impl_->finished != impl_->posted; }

void Worker::stop() noexcept { impl_->thread.stop(); }

void Worker::keepUp(bool wait) noexcept {
  using namespace std::chrono;
  impl_->thread.resume();
  // A task that never ends holds a render up once, not in every block.
  if (!wait || !isBusy() || impl_->gaveUpAt == impl_->finished.load()) return;
  const std::uint64_t posted = impl_->posted;
  const auto deadline = steady_clock::now() + seconds(30);
  while (impl_->finished < posted) {
    if (steady_clock::now() > deadline) {
      impl_->gaveUpAt = impl_->finished;
      return;
    }
    std::this_thread::sleep_for(microseconds(100));
  }
}

}  // namespace trimpot
