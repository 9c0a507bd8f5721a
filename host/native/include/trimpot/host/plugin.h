#pragma once

// A CLAP or VST3 plugin, loaded through its public ABI.
//
//   RunLoop loop;
//   auto plugin = loadPlugin("Gain.clap", loop);
//   plugin->activate({.sampleRate = 48000, .maxFrames = 512});
//   AudioBuffers buffers(*plugin, 512);
//   plugin->process(buffers.block(512));  // on the audio thread, while the main thread pumps `loop`
//   plugin->stopProcessing();
//
// The main thread is the one that loaded the plugin. The audio thread is whichever is inside an
// [audio-thread] call, one at a time; the main thread may play that part. A [main-thread] call that
// fails throws `std::runtime_error`, with a message fit for the user.

#include <trimpot/host/block.h>
#include <trimpot/host/editor.h>
#include <trimpot/host/run_loop.h>

#include <memory>

namespace trimpot::host {

enum class Format : std::uint8_t { Clap, Vst3 };

struct Identity {
  Format format = Format::Clap;
  /// The CLAP id, or the VST3 class id as 32 hex digits.
  std::string id;
  std::string name;
  std::string vendor;
  std::string version;
  std::string url;
  std::string description;
  /// CLAP features or VST3 subcategories.
  std::vector<std::string> features;
  /// The ids of all the plugins in the same file.
  std::vector<std::string> siblings;
};

struct ParamInfo {
  std::uint32_t id = 0;
  std::string name;
  /// Nested with slashes.
  std::string group;
  /// VST3 only.
  std::string unit;
  double min = 0;
  double max = 1;
  double defaultValue = 0;
  /// One less than the number of values, or 0 if it is continuous.
  std::int32_t stepCount = 0;
  bool automatable = false;
  bool hidden = false;
  bool readOnly = false;
  bool bypass = false;
  /// Its values are a list of names.
  bool list = false;
  bool modulatable = false;
  bool modulatablePerNote = false;
  /// It exists only to carry a MIDI controller or program change, as VST3 needs.
  bool midiMapped = false;
};

struct BusInfo {
  std::string name;
  std::uint32_t channelCount = 0;
  bool main = false;
};

struct Ports {
  std::vector<BusInfo> inputs;
  std::vector<BusInfo> outputs;
  std::vector<std::string> noteInputs;
  std::vector<std::string> noteOutputs;
  bool float64 = false;
};

struct Setup {
  double sampleRate = 48000;
  std::uint32_t maxFrames = 512;
  bool float64 = false;
  bool offline = false;
  /// Whether a VST3 plugin's buses other than the main ones are activated.
  bool sidechainsActive = true;
  bool extraOutputsActive = true;
};

/// Makes a state stream as awkward as some hosts' are.
struct StreamOptions {
  /// Calls move 1, 2, … up to this many bytes in turn. 0 means no limit.
  std::size_t maxBytesPerCall = 0;
  /// The stream fails once it has moved this many bytes.
  std::size_t failAfter = SIZE_MAX;
};

/// Something that the plugin asked of the host, or told it.
struct Request {
  /// "restart", "process", "callback", "flush", "rescanValues", "rescanParams", "rescanPorts",
  /// "latencyChanged", "tailChanged", "dirty", "resize", "log", or "violation" for a broken rule.
  std::string type;
  std::string detail;
  /// It came from inside `activate`.
  bool whileActivating = false;
};

struct LoadOptions {
  /// The id or name of one of several plugins in a file. Default: the first.
  std::string id{};
  /// Plays a host that offers nothing optional: no CLAP host extension, and in VST3 no component handler,
  /// run loop or plug frame.
  bool bareHost = false;
  /// Offers VST3's run loop only through the plug frame, as hosts did before the SDK had another way.
  bool runLoopOnlyInFrame = false;
};

class Plugin {
 public:
  static constexpr std::uint32_t infiniteTail = UINT32_MAX;
  static constexpr std::size_t maxStateBytes = 1 << 30;

  /// Stops and deactivates the plugin first. No audio thread may be using it. [main-thread]
  virtual ~Plugin() = default;

  /// [main-thread]
  virtual const Identity& identity() const = 0;
  /// Asks the plugin anew. [main-thread]
  virtual std::vector<ParamInfo> params() = 0;
  /// Asks the plugin anew. [main-thread]
  virtual Ports ports() = 0;
  /// Proposes channel counts for the main buses. [main-thread & inactive]
  virtual bool setLayout(std::uint32_t inputs, std::uint32_t outputs) = 0;

  /// Values in these three are plain. [main-thread]
  virtual double paramValue(std::uint32_t id) = 0;
  virtual std::optional<std::string> paramToText(std::uint32_t id, double plainValue) = 0;
  virtual std::optional<double> textToParam(std::uint32_t id, const std::string& text) = 0;
  /// Events carry normalized values in VST3, and in CLAP those of the range that it publishes. [main-thread]
  virtual double toEventValue(std::uint32_t /*id*/, double plainValue) { return plainValue; }
  virtual double fromEventValue(std::uint32_t /*id*/, double eventValue) { return eventValue; }

  /// [main-thread & inactive]
  virtual void activate(const Setup& setup) = 0;
  /// Stops processing first, if the audio thread left that undone. [main-thread, no audio call running]
  virtual void deactivate() = 0;
  /// [main-thread]
  virtual bool isActive() const = 0;
  /// The plugin wants to be deactivated and activated again, which is up to the caller. [thread-safe]
  virtual bool wantsRestart() const = 0;
  /// [main-thread & active]
  virtual std::uint32_t latency() = 0;
  /// [main-thread & active]
  virtual std::uint32_t tail() = 0;

  /// Starts processing if need be. The host's side neither allocates nor locks. [audio-thread & active]
  virtual ProcessStatus process(const Block& block) = 0;
  /// [audio-thread & active]
  virtual void stopProcessing() = 0;
  /// Clears voices and delay lines. [audio-thread & active]
  virtual void reset() = 0;
  /// Exchanges parameter events with no audio. VST3 does that with an empty block, for which an inactive
  /// plugin is briefly activated. [main-thread, no audio call running]
  virtual void flush(std::span<const Event> events, EventList* outputEvents) = 0;
  /// The plugin has edits to report, through `process` or `flush`. [thread-safe]
  virtual bool wantsFlush() const { return false; }

  /// [main-thread]
  virtual std::vector<std::uint8_t> saveState(const StreamOptions& options = {}) = 0;
  /// [main-thread]
  virtual void loadState(std::span<const std::uint8_t> state, const StreamOptions& options = {}) = 0;

  /// Does what the plugin asked to have done on the main thread. Every pump calls it. [main-thread]
  virtual void idle() = 0;
  /// [main-thread]
  virtual std::vector<Request> takeRequests() = 0;
  /// The gestures and values that a VST3 controller reported. CLAP's are output events. [main-thread]
  virtual std::vector<Event> takeEdits() { return {}; }

  /// Tells a plugin that listens. [main-thread, or another to play a host that breaks that rule]
  virtual void setTrack(const Track& /*track*/) {}
  /// VST3 has no such call, and ignores it. [as `setTrack`]
  virtual void setIndication(std::uint32_t /*id*/, const Indication& /*indication*/) {}

  /// Null if the plugin has no editor of that kind. One at a time. [main-thread]
  virtual std::unique_ptr<Editor> createEditor(EditorKind kind = EditorKind::Native) = 0;
};

/// Loads a `.clap` file or a `.vst3` bundle, given its path in UTF-8. [main-thread]
std::unique_ptr<Plugin> loadPlugin(const std::string& path, RunLoop& loop, const LoadOptions& options = {});

}  // namespace trimpot::host
