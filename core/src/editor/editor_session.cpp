#include "editor_session.h"

#include <cmath>
#include <stdexcept>

#include "../guarded.h"
#include "../runtime.h"
#include "../state/preset_library.h"
#include "editor_sizing.h"

namespace trimpot {
namespace {

constexpr std::chrono::milliseconds echoWindow(500);
constexpr std::size_t maxRememberedEdits = 1024;

}  // namespace

EditorSession::EditorSession(Runtime& runtime, bool pageHosted, double scale)
    : runtime_(runtime),
      link_(runtime.link()),
      pageHosted_(pageHosted),
      scale_(scale),
      size_(scaled(runtime_.editorSize(), scale)),
      stateGeneration_(runtime.state().generation()) {
  link_.shared.guiListening = true;
  link_.outbox->setOpen(true);
  try {
    editor_ = link_.engine.createEditor(*this);
    if (!editor_) throw std::runtime_error("createEditor returned null");
    editor_->setScale(scale_);
    editor_->setSize(size_);
  } catch (...) {
    close();
    throw;
  }
}

void EditorSession::close() noexcept {
  if (std::exchange(closed_, true)) return;
  if (editor_) guarded("the editor failed", [&] { editor_->closing(); });
  editor_.reset();
  menuTimer_.reset();
  guarded("cannot end the editor's gestures", [&] { EditorSession::endGestures(); });
  link_.shared.guiListening = false;
  for (Stream& stream : link_.streams) stream.wanted_ = false;
  link_.outbox->setOpen(false);
}

Size EditorSession::constrain(Size size) const noexcept { return constrained(*info().editor, size, scale_); }

bool EditorSession::setParent(NativeWindow parent) {
  const auto self = weak_from_this().lock();
  attached_ = editor_->setParent(parent);
  offerSize();
  return attached_ && !closed_;
}

void EditorSession::setSize(Size size) {
  ++hostResizes_;
  size = noteHostSize(scaled(size, 1));
  if (size == size_) return;
  size_ = size;
  runtime_.rememberEditorSize(size, scale_);
  if (editor_) editor_->setSize(size);
}

/// `size_` stays as it is meanwhile: a VST3 host skips `onSize`, and some the resizing of their window too,
/// when `getSize` has the new size already.
bool EditorSession::askForSize(Size wanted) {
  if (wanted == size_) return true;
  const auto self = weak_from_this().lock();
  const std::uint32_t before = hostResizes_;
  if (closed_ || !runtime_.host().requestResize(wanted)) return false;
  // A host that agrees need not say so again, and Live and Bitwig do not. One that did may have chosen
  // another size, which stands.
  if (hostResizes_ == before && !closed_) setSize(wanted);
  return true;
}

void EditorSession::offerSize() {
  if (closed_ || !attached_ || !hostSize_ || *hostSize_ == size_) return;
  const auto self = shared_from_this();
  const Size wanted = std::exchange(size_, *hostSize_);
  // A host that is still making its window may refuse, and read the size afterwards.
  if (!askForSize(wanted)) size_ = wanted;
  if (!closed_) editor_->setSize(size_);
}

bool EditorSession::setScale(double scale, bool hostTakesRequests) {
  if (!isSaneScale(scale)) return false;
  if (scale == scale_) return true;
  const auto self = shared_from_this();
  scale_ = scale;
  const Size wanted = scaled(runtime_.editorSize(), scale);
  editor_->setScale(scale);
  if (attached_ && hostTakesRequests) {
    askForSize(wanted);
  } else {
    size_ = wanted;
  }
  if (!closed_) editor_->setSize(size_);
  return true;
}

bool EditorSession::requestResize(Size size) { return askForSize(constrain(scaled(size, scale_))); }

Surroundings EditorSession::surroundings() {
  Surroundings all = runtime_.surroundings().read();
  if (auto track = runtime_.host().readTrack()) all.track = std::move(*track);
  return all;
}

bool EditorSession::hasParamMenu() { return !closed_ && runtime_.host().hasParamMenu(); }

bool EditorSession::showParamMenu(std::uint32_t index, double x, double y) {
  const ParamId id = paramAt(index).id;
  if (!std::isfinite(x) || !std::isfinite(y)) throw std::invalid_argument("A menu needs a finite position");
  if (menuTimer_ || !hasParamMenu()) return false;
  const auto inside = [&](double position, std::uint32_t length) {
    return static_cast<std::int32_t>(std::clamp(std::round(position * scale_), 0.0, length - 1.0));
  };
  // A host may run a modal loop, and close the editor or destroy the plugin in it. From a timer of its own,
  // no code of the editor's is on the stack then, and the editor's timers go on.
  menuTimer_ = link_.loop.every(0, [this, id, left = inside(x, size_.width), top = inside(y, size_.height)] {
    const auto self = shared_from_this();
    guarded("the host's menu failed", [&] { runtime_.host().showParamMenu(id, left, top); });
    menuTimer_.reset();
  });
  return true;
}

const ParamInfo& EditorSession::paramAt(std::uint32_t index) const {
  if (index >= info().params.size()) throw std::out_of_range("There is no such parameter");
  return info().params[index];
}

double EditorSession::paramValue(std::uint32_t index) const {
  const double value = link_.shared.values.at(index);
  return Clock::now() < automatedUntil_ ? value : link_.shared.latest(index);
}

std::string EditorSession::paramToText(std::uint32_t index, double plainValue) const {
  return runtime_.paramToText(paramAt(index), plainValue);
}

std::optional<double> EditorSession::textToParam(std::uint32_t index, std::string_view text) const {
  return runtime_.textToParam(paramAt(index), text);
}

void EditorSession::submit(ParamEdit edit) {
  using enum ParamEdit::Kind;
  const ParamInfo& param = paramAt(edit.index);
  const auto refuse = [&](const char* cause) {
    throw std::invalid_argument(std::string("The parameter \"") + param.key + "\" " + cause);
  };
  if (param.readOnly) refuse("is read-only");
  if (edit.kind == Value && !std::isfinite(edit.plainValue)) refuse("needs a finite value");

  const auto self = weak_from_this().lock();
  Touched& touched = touched_.try_emplace(edit.index, Touched{0, paramValue(edit.index), {}}).first->second;
  if (edit.kind == Begin) {
    if (touched.gestures++ == 0) runtime_.sendEdit(edit);
  } else if (edit.kind == End) {
    if (touched.gestures == 0) refuse("has no gesture to end");
    if (--touched.gestures == 0) runtime_.sendEdit(edit);
  } else {
    touched.shown = edit.plainValue = param.clamp(edit.plainValue);
    if (touched.sent.size() == maxRememberedEdits) touched.sent.pop_front();
    touched.sent.emplace_back(Clock::now(), edit.plainValue);
    runtime_.sendValue(edit.index, edit.plainValue, touched.gestures > 0);
  }
}

void EditorSession::endGestures() {
  const auto self = weak_from_this().lock();

  for (auto& [index, touched] : touched_) {
    if (std::exchange(touched.gestures, 0) > 0) runtime_.sendEdit({ParamEdit::Kind::End, index});
  }
}

void EditorSession::reportParam(EditorListener& listener, std::uint32_t index) {
  if (closed_) return;
  const double value = paramValue(index);
  if (const auto found = touched_.find(index); found != touched_.end()) {
    Touched& touched = found->second;
    const auto isEcho = [&](const auto& sent) { return info().params[index].readsAlike(sent.second, value); };
    if (touched.gestures > 0 || std::ranges::any_of(touched.sent, isEcho)) return;
    touched.shown = value;
  }
  listener.paramChanged(index, value);
}

/// Once no echo can come any more, the editor gets the true value if it shows another.
void EditorSession::releaseTouched(EditorListener& listener) {
  const auto expiry = Clock::now() - echoWindow;
  std::vector<std::uint32_t> changed;
  for (auto entry = touched_.begin(); entry != touched_.end();) {
    auto& [index, touched] = *entry;
    while (!touched.sent.empty() && touched.sent.front().first < expiry) touched.sent.pop_front();
    const bool done = touched.gestures == 0 && touched.sent.empty();
    if (done && !info().params[index].readsAlike(touched.shown, paramValue(index))) changed.push_back(index);
    entry = done ? touched_.erase(entry) : std::next(entry);
  }
  for (const std::uint32_t index : changed) reportParam(listener, index);
}

void EditorSession::pollParams(EditorListener& listener, bool all) {
  SharedState& shared = link_.shared;
  for (std::size_t n = 0; n < shared.values.size(); ++n) {
    const std::uint32_t* next = shared.procToGuiQueue.peek();
    if (next == nullptr) break;
    const std::uint32_t index = *next;
    shared.procToGuiQueue.pop();
    shared.queuedForGui[index] = false;
    automatedUntil_ = Clock::now() + echoWindow;
    if (!all) reportParam(listener, index);
  }
  all |= Clock::now() >= automatedUntil_ && shared.guiLacksTold.exchange(false);
  for (std::uint32_t i = 0; all && i < shared.values.size(); ++i) reportParam(listener, i);
  releaseTouched(listener);
}

void EditorSession::poll(EditorListener& listener) {
  const auto self = weak_from_this().lock();

  const std::uint32_t generation = runtime_.state().generation();
  const bool loaded = std::exchange(stateGeneration_, generation) != generation;
  if (loaded) {
    for (auto& entry : touched_) entry.second.sent.clear();
  }
  pollParams(listener, link_.shared.guiIsBehind.exchange(false) || loaded);
  if (loaded && !closed_) listener.stateLoaded();
  if (!closed_ && runtime_.surroundings().takeChanged()) listener.surroundingsChanged();

  for (std::uint32_t i = 0; i < link_.streams.size() && !closed_; ++i) {
    Stream& stream = link_.streams[i];
    if (stream.frames_.update() && stream.wanted()) listener.streamFrame(i, stream.frames_.front());
  }
  for (auto& [kind, id, bytes] : link_.outbox->takeAll()) {
    using enum detail::Outbox::Message::Kind;
    if (closed_) return;
    if (kind == Event) listener.eventSent(static_cast<std::uint32_t>(id), bytes);
    if (kind == Rejected) listener.callRejected(id, std::string(bytes.begin(), bytes.end()));
    if (kind == Resolved) listener.takeCallResult(id, std::move(bytes));
  }
  if (loaded && !closed_ && runtime_.editorSize() != scaled(constrain(size_), 1 / scale_))
    requestResize(runtime_.editorSize());
}

void EditorSession::setStreamWanted(std::uint32_t index, bool wanted) {
  Stream& stream = link_.streams.at(index);
  if (!stream.wanted()) stream.frames_.update();  // A frame from the last time is no news.
  stream.wanted_ = wanted;
  if (wanted) runtime_.host().wake();
}

std::uint64_t EditorSession::call(std::uint32_t index, std::span<const unsigned char> args) {
  if (index >= info().calls.size()) throw std::out_of_range("There is no such call");
  return callDecoded(index, args, [&](Engine& engine, const auto& call) {
    detail::decodeCall(index, {args})(engine, call);
  });
}

std::uint64_t EditorSession::callDecoded(std::uint32_t /*index*/, std::span<const unsigned char> /*args*/,
                                         const detail::DecodedCall& call) {
  const auto self = weak_from_this().lock();
  const auto pending = std::make_shared<detail::PendingCall>(link_.outbox);
  try {
    call(link_.engine, pending);
  } catch (const std::exception& error) {
    detail::rejectCall(*pending, error.what());
  } catch (...) {
    detail::rejectCall(*pending, "The engine threw an unknown exception");
  }
  runtime_.host().wake();
  return pending->id;
}

std::string EditorSession::uiState() const { return runtime_.state().uiState(); }

void EditorSession::setUiState(std::string text) {
  if (runtime_.state().setUiState(std::move(text))) runtime_.host().markDirty();
}

std::vector<PresetEntry> EditorSession::listPresets() { return presets::list(info()); }

std::string EditorSession::currentPreset() const { return runtime_.state().presetName(); }

void EditorSession::changePreset(const std::function<void()>& load) {
  const auto self = weak_from_this().lock();
  {
    const auto lock = runtime_.activation().exclude();
    load();
  }
  runtime_.host().valuesReplaced();
  runtime_.host().markDirty();
  runtime_.host().presetLoaded(currentPreset());
}

void EditorSession::loadPreset(std::string_view name) {
  changePreset([&] { runtime_.state().loadPreset(name); });
}

void EditorSession::importPreset(std::string_view fileName, std::string_view content) {
  changePreset([&] { runtime_.state().importPreset(fileName, content); });
}

std::string EditorSession::exportPreset() { return runtime_.state().exportPreset(); }

void EditorSession::savePreset(std::string_view name) { runtime_.state().savePreset(name); }

void EditorSession::deletePreset(std::string_view name) { runtime_.state().deletePreset(name); }

bool EditorSession::sendToHostedPage(std::span<const unsigned char> message) {
  return pageHosted_ && runtime_.host().sendToHostedPage(message);
}

}  // namespace trimpot
