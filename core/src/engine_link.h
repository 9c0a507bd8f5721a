#pragma once

#include <trimpot/worker.h>

#include <algorithm>
#include <deque>

#include "editor/outbox.h"
#include "main_loop.h"
#include "shared_state.h"

namespace trimpot {
class Processor;
class Runtime;
}  // namespace trimpot

namespace trimpot::detail {

/// Whether the engine has a call to `setLatency` anywhere: see latency.cpp.
inline bool engineSetsLatency = false;

/// What an engine and the runtime both reach. `Engine` owns it, so that it is there for the constructors
/// and destructors of a subclass's members.
struct EngineLink {
  EngineLink(Engine& owner, const PluginInfo& plugin, void* paramsStruct)
      : engine(owner), info(plugin), params(static_cast<std::byte*>(paramsStruct)), shared(plugin) {
    for (const StreamInfo& stream : info.streams) streams.emplace_back(stream.length);
  }

  static EngineLink& of(Engine& engine) noexcept { return *engine.link_; }

  /// [audio-thread]
  void process(const Block& block) { engine.process(block); }
  void process(const Block64& block) { engine.dispatchBlock64(block); }

  /// [main-thread]
  void stopWorkers() noexcept {
    for (Worker* worker : workers) worker->stop();
  }
  /// Only an offline render, which has no deadline, may wait. [audio-thread]
  void keepUpWithTasks(bool wait) noexcept {
    for (Worker* worker : workers) worker->keepUp(wait);
  }
  /// [audio-thread]
  bool hasTasks() const noexcept {
    return std::ranges::any_of(workers, [](const Worker* worker) { return worker->isBusy(); });
  }

  Engine& engine;
  const PluginInfo& info;
  std::byte* params;
  SharedState shared;
  StateType stateType;
  std::shared_ptr<const void> defaultFields;
  std::deque<Stream> streams;
  std::shared_ptr<Outbox> outbox = std::make_shared<Outbox>();
  MainLoop loop;
  std::vector<Worker*> workers;
  Processor* processor = nullptr;
  Runtime* runtime = nullptr;

  std::atomic<std::uint32_t> latency{0};
  std::atomic<bool> declaresLatency{false};
  std::atomic<std::uint32_t> tail{Engine::infiniteTail};
};

}  // namespace trimpot::detail
