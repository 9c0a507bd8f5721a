#pragma once

#include "activation.h"
#include "editor/edit_sender.h"
#include "editor/editor_session.h"
#include "editor/surroundings_store.h"
#include "state/state_store.h"

namespace trimpot {

/// What the runtime asks of the host, through a format's adapter. [main-thread]
class Host {
 public:
  /// The editor has queued an edit. A format that takes edits on the main thread passes it on now.
  virtual void edited(const ParamEdit& edit) = 0;
  /// Edits that had to wait have joined the queue, or the engine has other work: see that it is called.
  virtual void wake() = 0;
  /// A load has replaced the values. The adapter has the activation follow it.
  virtual void valuesReplaced() = 0;
  virtual void markDirty() = 0;
  /// The editor has loaded a preset. For a format whose hosts show which one is current.
  virtual void presetLoaded(const std::string& /*name*/) {}
  /// Adds a line to the host's log, if it has one. [non-audio-thread]
  virtual void warn(const std::string& /*line*/) {}
  /// For a format that tells of a new latency on the main thread.
  virtual void checkLatency() {}
  /// Has `Runtime::housekeep` called soon, if the format can. [non-audio-thread]
  virtual void requestCallback() {}
  /// In the window system's pixels.
  virtual bool requestResize(Size size) = 0;
  virtual bool sendToHostedPage(std::span<const unsigned char> /*message*/) { return false; }
  /// For a format in which the plugin asks for the track, and is not told.
  virtual std::optional<Surroundings::Track> readTrack() { return {}; }
  virtual bool hasParamMenu() { return false; }
  /// In the window system's pixels. The host may destroy the plugin before this returns.
  virtual void showParamMenu(ParamId /*id*/, std::int32_t /*x*/, std::int32_t /*y*/) {}

 protected:
  ~Host() = default;
};

/// A bus as hosts see it.
struct HostBus {
  std::uint32_t id;
  const char* name;
  std::uint32_t channels;
  bool isMain;
};

/// One plugin instance, in no format. [main-thread] unless it says otherwise.
class Runtime {
 public:
  /// Throws what the engine's constructor throws.
  explicit Runtime(Host& host);
  ~Runtime();

  /// [any-thread]
  const PluginInfo& info() const noexcept { return link_.info; }
  detail::EngineLink& link() const noexcept { return link_; }
  Processor& processor() noexcept { return processor_; }
  Activation& activation() noexcept { return activation_; }
  StateStore& state() noexcept { return state_; }
  Host& host() const noexcept { return host_; }

  /// Goes back to the system's loop, or to none.
  void leaveHostLoop();

  /// [any-thread]
  Layout layout() const noexcept { return activation_.layout(); }
  /// The main bus if there is one, then the sidechains or the extra outputs.
  std::uint32_t busCount(bool isInput, Layout layout) const noexcept;
  std::optional<HostBus> bus(bool isInput, std::uint32_t index) const noexcept;

  /// Switches a bus other than the main one. The buffers of one that is off may be stale. [any-thread]
  void setBusActive(bool isInput, std::uint32_t index, bool active) noexcept;
  /// A bit for each bus that is off. [any-thread]
  std::uint64_t inactiveBuses(bool isInput) const noexcept {
    return inactiveBuses_[isInput ? 0 : 1].load(std::memory_order_relaxed);
  }

  /// Keeps a value from a call that got no turn, for the next block. [any-thread]
  void keepValue(std::uint32_t index, double plainValue) noexcept;

  /// Tells the host what has changed since the last time.
  void housekeep();

  std::string paramToText(const ParamInfo& param, double plainValue) const;
  std::optional<double> textToParam(const ParamInfo& param, std::string_view text) const;

  /// Each logs why it failed. [non-audio-thread]
  bool saveState(const WriteSome& write) noexcept;
  bool loadState(const ReadSome& read) noexcept;

  /// False if one is open already.
  bool openEditor(bool pageHosted, double scale) noexcept;
  void closeEditor() noexcept;
  /// Null while closed.
  EditorSession* editor() const noexcept { return editor_.get(); }
  /// [any-thread]
  SurroundingsStore& surroundings() noexcept { return surroundings_; }
  /// In CSS pixels.
  Size editorSize() const;
  void rememberEditorSize(Size windowSize, double scale);
  void sendEdit(const ParamEdit& edit);
  /// A value outside a gesture gets one of its own.
  void sendValue(std::uint32_t index, double plainValue, bool inGesture);
  /// An edit by the engine, which the editor hears of too.
  void setParam(std::uint32_t index, double plainValue);

 private:
  void updateHousekeeping();

  Host& host_;
  std::unique_ptr<Engine> engine_;
  detail::EngineLink& link_;
  Processor processor_;
  StateStore state_;
  EditSender edits_;
  Activation activation_;
  std::array<std::atomic<std::uint64_t>, 2> inactiveBuses_{};
  std::unique_ptr<Subscription> housekeeping_;
  SurroundingsStore surroundings_{link_.info.params.size()};
  std::shared_ptr<EditorSession> editor_;
};

}  // namespace trimpot
