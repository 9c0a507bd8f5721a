#pragma once

#include <trimpot/engine.h>

#include <new>
#include <type_traits>

namespace trimpot {

/// A thread for work that the audio and main threads must not do. Make it a member of the engine:
/// `trimpot::Worker worker{*this};`. Get results back in with a `Handoff`.
///
/// Tasks run one at a time, and those from one side in order. The runtime finishes the running task and
/// drops the rest before it destroys the engine, so a task may use any member. In an offline render each
/// block first waits for the tasks before it, so that a bounce does not miss a sample still loading.
/// If the host forks, the child runs the waiting tasks too, and starts the running one again.
class Worker {
 public:
  static constexpr std::size_t maxTaskBytes = 64;
  static constexpr std::size_t maxWaitingTasks = 256;

  /// Only while the engine is being constructed; it then lives as long as the engine. [main-thread]
  explicit Worker(Engine& engine);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// Neither allocates nor locks. False if `maxWaitingTasks` are waiting. [audio-thread]
  template <class Task>
  bool postFromAudio(const Task& task) noexcept {
    static_assert(std::is_trivially_copyable_v<Task>, "Capture only numbers and pointers.");
    static_assert(sizeof(Task) <= maxTaskBytes, "The task captures too much.");
    static_assert(alignof(Task) <= alignof(std::max_align_t));
    SmallTask small{[](const void* stored) { (*static_cast<const Task*>(stored))(); }, {}};
    new (small.storage) Task(task);
    return push(small);
  }

  /// [non-audio-thread]
  void post(std::function<void()> task);

  /// True once the plugin is closing: a long task should then return. [any-thread]
  bool isStopping() const noexcept;

 private:
  friend struct detail::EngineLink;
  struct SmallTask {
    void (*run)(const void*);
    alignas(std::max_align_t) unsigned char storage[maxTaskBytes];
  };
  struct Impl;

  bool push(const SmallTask& task) noexcept;
  void stop() noexcept;
  bool isBusy() const noexcept;
  void keepUp(bool wait) noexcept;

  detail::EngineLink& link_;
  std::unique_ptr<Impl> impl_;
};

}  // namespace trimpot
