#pragma once

// The audio code of a plugin. Derive from `plugin::Engine` in the generated "plugin.h", which adds
// `params`, `streams` and the rest of the config to this class, and name yours in `TRIMPOT_ENGINE`.
//
// Once the host has set the plugin up, the runtime calls `prepare` and `paramsChanged`. Then, for each
// stretch of audio between two events: `paramsChanged` if a value changed, `reset` if one is due,
// `handleNoteEvent`, `process`.
//
// [audio-thread] functions must not allocate, lock or wait. They never run at the same time as each other
// or as `prepare`. [main-thread] functions may run while they do.

#include <trimpot/block.h>
#include <trimpot/editor.h>
#include <trimpot/note_event.h>
#include <trimpot/page_messages.h>
#include <trimpot/state.h>
#include <trimpot/stream.h>

#include <concepts>

namespace trimpot {

class Engine {
 public:
  static constexpr std::uint32_t infiniteTail = UINT32_MAX;

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine();

  /// Allocate here. Throwing refuses the activation. It may come more than once before any audio.
  /// [main-thread, with no audio running]
  virtual void prepare(const Setup& /*setup*/) {}

  /// `params` holds new values: work out targets and coefficients. [audio-thread, and after `prepare`
  /// or a load]
  virtual void paramsChanged() {}

  /// Forget the past: clear delay lines, end voices, and skip smoothers to their targets. It comes before
  /// the first frame, when the host asks, and after output that was not finite. [audio-thread]
  virtual void reset() {}

  /// An event that falls on the first frame of the next block. [audio-thread]
  virtual void handleNoteEvent(const NoteEvent& /*event*/) {}

  /// [audio-thread]
  virtual void process(const Block& block) = 0;

  /// Brings state or a preset of an older `state.version` up to date. Throwing refuses it. [main-thread]
  virtual void migrate(SavedState& /*saved*/) {}

  /// The instance is new, or state or a preset was loaded: start reading the files that `state.latest()`
  /// names. [main-thread]
  virtual void stateLoaded() {}

  /// The text of a parameter with `format: "custom"`. [main-thread]
  virtual std::string paramToText(ParamId id, double plainValue) const;
  /// The reverse of `paramToText`. [main-thread]
  virtual std::optional<double> textToParam(ParamId id, std::string_view text) const;

  /// Override it to use a subclass of `WebviewEditor`, or an editor of your own. [main-thread]
  virtual std::unique_ptr<IEditor> createEditor(EditorContext& /*context*/) { return nullptr; }

 protected:
  /// `params` is the generated struct that the runtime writes values into.
  Engine(const PluginInfo& info, void* params);

  /// How late the output is. An engine that ever has latency calls this in `prepare` or the
  /// `paramsChanged` after it, even with 0. A later change asks the host for a restart. [any-thread]
  void setLatency(std::uint32_t samples) noexcept;

  /// How long the output may go on after the input and the notes end. Until an engine says, it is
  /// infinite. VST3 hosts ask only on activation, so set it in `prepare` or `paramsChanged`. [any-thread]
  void setTail(std::uint32_t samples) noexcept;

  /// Sends an event at a frame of the current block, or from `handleNoteEvent` at that event's frame.
  /// Send in order of time. False for a frame past the block, or if the host cannot take it. [audio-thread]
  bool sendNoteEvent(const NoteEvent& event, std::uint32_t frame = 0) noexcept;

  /// A parameter's value as it would be saved now. Use this off the audio thread, where `params` is not safe
  /// to read. [any-thread]
  double latestParam(ParamId id) const noexcept;

  /// Changes a parameter as a user would, in a gesture that the host can record and undo. [main-thread]
  void setParam(ParamId id, double plainValue);

  /// Sets a parameter with `readOnly: true`, for the host and the editor to show. [audio-thread]
  void reportParam(ParamId id, double plainValue) noexcept;

  /// A parameter's value for a note that got a `NoteModulation` of `amount`. That amount takes the place
  /// of the modulation which `params` includes, and is in the range that CLAP hosts see. [audio-thread]
  float modulatedParam(ParamId id, float amount) const noexcept;

  // The rest is for generated code and the runtime.
  detail::EngineLink& engineLink() const noexcept { return *link_; }
  Stream& streamAt(std::uint32_t index) const noexcept;
  std::shared_ptr<detail::Outbox> pageOutbox() const noexcept;

 private:
  friend struct detail::EngineLink;
  virtual void dispatchBlock64(const Block64& /*block*/) {}

  std::unique_ptr<detail::EngineLink> link_;
};

/// Defined by `TRIMPOT_ENGINE`. [main-thread]
std::unique_ptr<Engine> createEngine();

namespace detail {

/// Its `migrate` is the base's, or a function of another type that merely hides it. A private one is neither.
template <class Class>
concept LacksMigrate = std::same_as<decltype(&Class::migrate), decltype(&Engine::migrate)> ||(
    requires { &Class::migrate; } &&
    !requires { static_cast<void (Class::*)(SavedState&)>(&Class::migrate); });

template <class Class>
std::unique_ptr<Engine> makeEngine() {
  if constexpr (!LacksMigrate<Class>) {
    // The build looks for this text in the binary, which it may be unable to run.
    [[maybe_unused]] const char* volatile mark = "trimpot: this engine overrides migrate";
  }
  return std::make_unique<Class>();
}

}  // namespace detail

}  // namespace trimpot

/// Names the plugin's engine. Write it once, outside any namespace.
#define TRIMPOT_ENGINE(Class) \
  std::unique_ptr<trimpot::Engine> trimpot::createEngine() { return trimpot::detail::makeEngine<::Class>(); }
