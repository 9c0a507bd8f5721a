#include <trimpot/engine.h>
#include <trimpot/timer.h>

#include <stdexcept>

#include "runtime.h"
#include "state/state_size.h"

namespace trimpot {

Engine::Engine(const PluginInfo& info, void* params)
    : link_(std::make_unique<detail::EngineLink>(*this, info, params)) {}

Engine::~Engine() = default;

std::string Engine::paramToText(ParamId id, double plainValue) const {
  const auto index = link_->info.findParam(id);
  return index ? link_->info.params[*index].toText(plainValue) : std::string();
}

std::optional<double> Engine::textToParam(ParamId id, std::string_view text) const {
  const auto index = link_->info.findParam(id);
  return index ? link_->info.params[*index].fromText(text) : std::nullopt;
}

void Engine::setTail(std::uint32_t samples) noexcept {
  link_->tail.store(samples, std::memory_order_relaxed);
}

bool Engine::sendNoteEvent(const NoteEvent& event, std::uint32_t frame) noexcept {
  return link_->processor != nullptr && link_->processor->sendNoteEvent(event, frame);
}

double Engine::latestParam(ParamId id) const noexcept {
  const auto index = link_->info.findParam(id);
  return index ? link_->shared.latest(*index) : 0;
}

void Engine::setParam(ParamId id, double plainValue) {
  const auto index = link_->info.findParam(id);
  if (!index || link_->info.params[*index].readOnly)
    throw std::invalid_argument("setParam needs a writable parameter's id");
  if (link_->runtime == nullptr)
    throw std::logic_error("setParam cannot be used in a constructor or destructor");
  link_->runtime->setParam(*index, plainValue);
}

void Engine::reportParam(ParamId id, double plainValue) noexcept {
  const auto index = link_->info.findParam(id);
  if (index && link_->processor != nullptr) link_->processor->reportParam(*index, plainValue);
}

float Engine::modulatedParam(ParamId id, float amount) const noexcept {
  const auto index = link_->info.findParam(id);
  if (!index || link_->processor == nullptr) return 0;
  return static_cast<float>(
      link_->info.params[*index].modulated(link_->processor->params().base(*index), amount));
}

Stream& Engine::streamAt(std::uint32_t index) const noexcept { return link_->streams[index]; }

std::shared_ptr<detail::Outbox> Engine::pageOutbox() const noexcept { return link_->outbox; }

void Stream::publish(std::span<const float> frame) noexcept {
  if (!wanted()) return;
  std::vector<float>& slot = frames_.back();
  std::fill(std::copy_n(frame.begin(), std::min(frame.size(), slot.size()), slot.begin()), slot.end(), 0.0F);
  frames_.publish();
}

void Timer::start(std::uint32_t periodMs, std::function<void()> callback) {
  subscription_ = detail::EngineLink::of(engine_).loop.every(periodMs, std::move(callback));
}

namespace detail {

void declareState(EngineLink& link, StateType type, std::shared_ptr<const void> initial) {
  link.stateType = type;
  link.defaultFields = link.shared.audioFields = initial;
  link.shared.latestFields = std::move(initial);
}

const void* audioState(const EngineLink& link) noexcept { return link.shared.audioFields.get(); }

std::shared_ptr<const void> latestState(EngineLink& link) {
  const std::lock_guard lock(link.shared.stateMutex);
  return link.shared.latestFields;
}

void replaceState(EngineLink& link, const std::function<std::shared_ptr<const void>(const void*)>& change) {
  const std::lock_guard lock(link.shared.stateMutex);
  auto fields = change(link.shared.latestFields.get());
  const std::size_t bytes = link.stateType.savedBytes(fields.get());
  checkRoom(link.info, bytes + link.shared.uiStateBytes, "state.edit");
  link.shared.replace({}, std::move(fields));
  link.shared.fieldBytes = bytes;
  if (!link.shared.fieldsEdited.exchange(true) && link.shared.onFieldsEdited) link.shared.onFieldsEdited();
}

}  // namespace detail
}  // namespace trimpot
