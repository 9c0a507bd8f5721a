// This file stands alone in the library, so that the linker takes it only for an engine that calls
// `setLatency`. The runtime thus knows from the start whether it needs a timer for the latency, and never has
// to ask the host for one from whichever thread prepares the engine.

#include "engine_link.h"

namespace trimpot {
namespace {

[[gnu::constructor]] void markLinked() { detail::engineSetsLatency = true; }

}  // namespace

void Engine::setLatency(std::uint32_t samples) noexcept {
  link_->latency.store(samples, std::memory_order_relaxed);
  link_->declaresLatency.store(true, std::memory_order_relaxed);
}

}  // namespace trimpot
