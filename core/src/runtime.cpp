#include "runtime.h"

#include <cmath>

#include "editor/editor_sizing.h"
#include "guarded.h"
#include "platform/platform.h"

namespace trimpot {
namespace {

constexpr std::uint32_t housekeepingMs = 30;

}  // namespace

Runtime::Runtime(Host& host)
    : host_(host),
      engine_(createEngine()),
      link_(detail::EngineLink::of(*engine_)),
      processor_(link_),
      state_(link_, [&host](const std::string& line) { host.warn(line); }),
      edits_(link_.shared),
      activation_(link_, processor_) {
  leaveHostLoop();
  updateHousekeeping();
  link_.runtime = this;
  {
    const std::lock_guard lock(link_.shared.stateMutex);
    link_.shared.onFieldsEdited = [this] { host_.requestCallback(); };
  }
  guarded("stateLoaded failed", [&] { engine_->stateLoaded(); });
}

Runtime::~Runtime() {
  closeEditor();
  link_.loop.bind(nullptr);
  link_.stopWorkers();
  link_.runtime = nullptr;
  const std::lock_guard lock(link_.shared.stateMutex);
  link_.shared.onFieldsEdited = nullptr;
}

void Runtime::leaveHostLoop() { link_.loop.bind(platform::createSystemLoop(link_.loop)); }

std::uint32_t Runtime::busCount(bool isInput, Layout layout) const noexcept {
  const auto aux = static_cast<std::uint32_t>((isInput ? info().sidechains : info().extraOutputs).size());
  return aux + ((isInput ? layout.inputs : layout.outputs) > 0 ? 1 : 0);
}

std::optional<HostBus> Runtime::bus(bool isInput, std::uint32_t index) const noexcept {
  const Layout now = layout();
  const std::uint32_t main = isInput ? now.inputs : now.outputs;
  if (index >= busCount(isInput, now)) return {};
  if (main > 0 && index == 0) return HostBus{0, isInput ? "Input" : "Output", main, true};
  const BusInfo& aux = (isInput ? info().sidechains : info().extraOutputs)[main > 0 ? index - 1 : index];
  return HostBus{aux.id, aux.name, aux.channels, false};
}

void Runtime::setBusActive(bool isInput, std::uint32_t index, bool active) noexcept {
  if (const auto found = bus(isInput, index); !found || found->isMain) return;
  auto& inactive = inactiveBuses_[isInput ? 0 : 1];
  const std::uint64_t bit = std::uint64_t{1} << index;
  active ? inactive &= ~bit : inactive |= bit;
}

void Runtime::keepValue(std::uint32_t index, double plainValue) noexcept {
  const ParamInfo& param = info().params[index];
  if (param.readOnly || std::isnan(plainValue)) return;
  link_.shared.storeUnordered(index, param.clamp(plainValue));
  activation_.valueChanged();
}

std::string Runtime::paramToText(const ParamInfo& param, double plainValue) const {
  if (param.format != ParamFormat::Custom) return param.toText(plainValue);
  return engine_->paramToText(param.id, param.clamp(plainValue));
}

std::optional<double> Runtime::textToParam(const ParamInfo& param, std::string_view text) const {
  const auto value =
      param.format == ParamFormat::Custom ? engine_->textToParam(param.id, text) : param.fromText(text);
  if (!value || std::isnan(*value)) return {};
  return param.clamp(*value);
}

bool Runtime::saveState(const WriteSome& write) noexcept {
  return guarded("cannot save the state", [&] { state_.save(write); });
}

bool Runtime::loadState(const ReadSome& read) noexcept {
  return guarded("cannot load the state", [&] {
    const auto lock = activation_.exclude();
    state_.load(read);
  });
}

bool Runtime::openEditor(bool pageHosted, double scale) noexcept {
  return info().editor != nullptr && !editor_ && guarded("cannot open the editor", [&] {
           // On Windows, a host may have made the plugin, and so its timer, on a thread that loads projects.
           if (!link_.loop.servesThisThread()) leaveHostLoop();
           updateHousekeeping();
           editor_ = std::make_shared<EditorSession>(*this, pageHosted, scale);
         });
}

void Runtime::closeEditor() noexcept {
  if (const auto session = std::exchange(editor_, nullptr)) session->close();
}

Size Runtime::editorSize() const {
  const Size saved = state_.editorSize();
  return saved.width == 0 ? info().editor->size : constrained(*info().editor, saved, 1);
}

void Runtime::rememberEditorSize(Size windowSize, double scale) {
  state_.setEditorSize(scaled(constrained(*info().editor, windowSize, scale), 1 / scale));
}

void Runtime::sendEdit(const ParamEdit& edit) {
  edits_.send(edit);
  activation_.valueChanged();
  if (edits_.hasBacklog()) updateHousekeeping();
  host_.edited(edit);
}

void Runtime::sendValue(std::uint32_t index, double plainValue, bool inGesture) {
  using enum ParamEdit::Kind;
  if (!inGesture) sendEdit({Begin, index});
  sendEdit({Value, index, plainValue});
  if (!inGesture) sendEdit({End, index});
}

void Runtime::setParam(std::uint32_t index, double plainValue) {
  sendValue(index, info().params[index].clamp(plainValue), editor_ && editor_->isHolding(index));
  link_.shared.guiIsBehind = true;
}

/// Only a plugin that can have news for the host between calls keeps a timer for it.
void Runtime::updateHousekeeping() {
  const bool needed = detail::engineSetsLatency || !info().stateFields.empty() || edits_.hasBacklog();
  if (!needed) housekeeping_.reset();
  if (needed && !housekeeping_) housekeeping_ = link_.loop.every(housekeepingMs, [this] { housekeep(); });
}

void Runtime::housekeep() {
  if (edits_.hasBacklog()) {
    edits_.flush();
    host_.wake();
  }
  if (link_.shared.fieldsEdited.exchange(false)) {
    host_.markDirty();
    host_.wake();
  }
  updateHousekeeping();
  host_.checkLatency();
}

}  // namespace trimpot
