#pragma once

// How an editor and the runtime meet. The runtime asks the engine for an `IEditor` when the host opens
// one, and hands it an `EditorContext` that outlives it. The editor submits edits, and polls for
// changes on a timer of its own.
//
// Everything here is [main-thread]. Parameters, streams, calls and events go by their index in
// `PluginInfo`. A request that fails throws `std::exception`, with a message fit for the user.

#include <trimpot/page_messages.h>
#include <trimpot/plugin_info.h>
#include <trimpot/run_loop.h>

#include <map>
#include <stdexcept>
#include <vector>

namespace trimpot {

/// An X11 `Window` or an `HWND`.
using NativeWindow = std::uintptr_t;

struct ParamEdit {
  enum class Kind : std::uint8_t { Begin, Value, End };
  Kind kind = Kind::Value;
  std::uint32_t index = 0;
  double plainValue = 0;
};

/// Sizes are in the window system's pixels: CSS pixels times the scale.
class IEditor {
 public:
  virtual ~IEditor() = default;

  /// Embeds and shows the editor, since some hosts never call `show`. Does not wait for the page.
  virtual bool setParent(NativeWindow parent) = 0;
  virtual void setSize(Size size) = 0;
  virtual Size getSize() const = 0;
  virtual void setScale(double /*scale*/) {}
  virtual void setFocus(bool /*focused*/) {}
  virtual void show() = 0;
  virtual void hide() = 0;
  /// Comes just before the destructor: the last chance to submit edits that are on their way.
  virtual void closing() {}

  /// A message from a page that the host shows (see `EditorContext::isPageHosted`).
  virtual bool receiveFromHostedPage(std::span<const unsigned char> /*message*/) { return false; }

  struct HostedResource {
    std::string mimeType;
    std::vector<unsigned char> data;
  };
  /// A file of a page that the host shows. The page starts at "/index.html".
  virtual std::optional<HostedResource> hostedResource(std::string_view /*path*/) { return {}; }
};

/// What the host says about the plugin's place in the project. None of it is saved. Text is valid UTF-8 and
/// may be empty, and a colour is 0xRRGGBB.
struct Surroundings {
  using Color = std::optional<std::uint32_t>;

  struct Track {
    std::string name;
    Color color;
  };
  struct Automation {
    /// `Present` is a lane that is not playing, and `Overriding` one that the user has taken over from.
    enum class State : std::uint8_t { None, Present, Playing, Recording, Overriding };
    State state = State::None;
    Color color;
  };
  /// To a hardware controller, or a macro of the host's.
  struct Mapping {
    std::string label;
    std::string description;
    Color color;
  };

  Track track;
  /// Only the parameters that have one. VST3 has no way to tell of either.
  std::map<std::uint32_t, Automation> automations;
  std::map<std::uint32_t, Mapping> mappings;
};

/// What `EditorContext::poll` reports.
class EditorListener {
 public:
  virtual ~EditorListener() = default;

  /// A change from elsewhere. The editor's own edits, and the host's echoes of them, are left out.
  virtual void paramChanged(std::uint32_t /*index*/, double /*plainValue*/) {}
  virtual void streamFrame(std::uint32_t /*index*/, std::span<const float> /*frame*/) {}
  virtual void eventSent(std::uint32_t /*index*/, std::span<const unsigned char> /*detail*/) {}
  virtual void callResolved(std::uint64_t /*callId*/, std::span<const unsigned char> /*result*/) {}
  /// Override this in place of `callResolved` to keep a large result without copying it.
  virtual void takeCallResult(std::uint64_t callId, std::vector<unsigned char>&& result) {
    callResolved(callId, result);
  }
  virtual void callRejected(std::uint64_t /*callId*/, std::string_view /*message*/) {}
  /// State or a preset was loaded, so the UI state and the current preset may be different.
  virtual void stateLoaded() {}
  /// `EditorContext::surroundings` may be different.
  virtual void surroundingsChanged() {}
};

struct PresetEntry {
  std::string name;
  bool factory = false;
};

class EditorContext {
 public:
  static constexpr std::size_t maxUiStateBytes = 16 << 20;

  virtual ~EditorContext() = default;

  virtual const PluginInfo& info() const = 0;
  virtual RunLoop& runLoop() = 0;

  virtual double paramValue(std::uint32_t index) const = 0;
  virtual std::string paramToText(std::uint32_t index, double plainValue) const = 0;
  virtual std::optional<double> textToParam(std::uint32_t index, std::string_view text) const = 0;

  /// Queues an edit for the audio thread and the host. When the queue is full, values merge and
  /// gestures wait their turn. A value outside a gesture gets a gesture of its own, and nested gestures
  /// count as one. Throws for an end with no begin, a value that is not finite, or a read-only parameter.
  virtual void submit(ParamEdit edit) = 0;
  /// Ends every open gesture. The runtime does so itself when the editor closes.
  virtual void endGestures() = 0;

  /// Reports what has happened since the last poll.
  virtual void poll(EditorListener& listener) = 0;
  /// The engine fills a stream only while it is wanted. None is at first.
  virtual void setStreamWanted(std::uint32_t index, bool wanted) = 0;
  /// Starts a declared call. A later poll reports exactly one outcome under the id that this returns.
  virtual std::uint64_t call(std::uint32_t index, std::span<const unsigned char> args) = 0;
  /// The same, with what `detail::decodeCall` made of `args`. Only this way can an argument be a file.
  virtual std::uint64_t callDecoded(std::uint32_t index, std::span<const unsigned char> args,
                                    const detail::DecodedCall& /*decoded*/) {
    return call(index, args);
  }

  /// Text that is saved with the plugin.
  virtual std::string uiState() const = 0;
  virtual void setUiState(std::string text) = 0;

  /// Asks the host for a size in CSS pixels. If it agrees, `IEditor::setSize` follows.
  virtual bool requestResize(Size size) = 0;

  virtual Surroundings surroundings() { return {}; }
  /// Whether the host has a menu for parameters. It may know only once the editor has a parent.
  virtual bool hasParamMenu() { return false; }
  /// Has the host open that menu on the next tick, at a point in CSS pixels. False if it has none, or one is
  /// open. On X11, wait until the mouse button is up: until then, the host cannot grab the pointer.
  virtual bool showParamMenu(std::uint32_t /*index*/, double /*x*/, double /*y*/) { return false; }

  virtual std::vector<PresetEntry> listPresets() = 0;
  virtual std::string currentPreset() const = 0;
  virtual void loadPreset(std::string_view name) = 0;
  virtual void savePreset(std::string_view name) = 0;
  virtual void deletePreset(std::string_view name) = 0;
  /// The sound as it is now, as the content of a preset's file.
  virtual std::string exportPreset() { unsupported(); }
  /// Checks a preset whole, adds it to the user's and loads it. It is named after its file, with a number if
  /// another preset has that name.
  virtual void importPreset(std::string_view /*fileName*/, std::string_view /*content*/) { unsupported(); }

  /// Whether the host shows the page in a webview of its own (`clap.webview`), with no native window.
  virtual bool isPageHosted() const = 0;
  virtual bool sendToHostedPage(std::span<const unsigned char> message) = 0;

 private:
  [[noreturn]] static void unsupported() { throw std::logic_error("This EditorContext cannot do that"); }
};

}  // namespace trimpot
