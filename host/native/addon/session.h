#pragma once

#include <trimpot/host/audio_buffers.h>

#include "realtime.h"

namespace trimpot::addon {

/// A JavaScript typed array of either precision.
struct Samples {
  void* data = nullptr;
  std::size_t length = 0;
  bool float64 = false;
};
using SampleBuses = std::vector<std::vector<Samples>>;

/// How buses other than the main ones reach the plugin.
enum class AuxMode : std::uint8_t { Active, Inactive, Absent, Null };

struct SessionSetup {
  host::Setup setup;
  bool inPlace = false;
  AuxMode sidechains = AuxMode::Active;
  AuxMode extraOutputs = AuxMode::Active;
  /// What output buffers hold before the plugin writes them.
  double outputFill = 0;
};

struct SentEvent {
  host::Event event;
  /// From the start of the caller's arrays, or −1 outside a block.
  double frame;
  std::vector<std::uint8_t> sysex;
};

/// A plugin with one thread as both its main and its audio thread, and what it has sent. It uses no
/// JavaScript value, so that a guard may jump out of it. [one JavaScript thread]
class Session {
 public:
  Session(const std::string& path, const host::LoadOptions& options, bool watchRealtime);

  void activate(const SessionSetup& setup);
  /// Plays frames `offset` to `offset + block.frames` of the arrays. Input that is missing is silence.
  host::ProcessStatus process(host::Block block, std::size_t offset, const SampleBuses& inputs,
                              const SampleBuses& outputs);
  void reset();
  void flush(std::span<const host::Event> events);
  void pump(std::uint32_t maxWaitMs, bool expireTimers);
  /// Adds a VST3 controller's edits to `sent`.
  void collectEdits();
  bool openPage(bool hasMenus);

  host::RunLoop loop;
  std::unique_ptr<host::Plugin> plugin;
  std::vector<SentEvent> sent;
  std::vector<std::vector<std::uint8_t>> pageMessages;
  std::vector<host::MenuRequest> menuRequests;
  std::unique_ptr<host::Editor> page;
  std::optional<RealtimeWatch> watch;

 private:
  void allocate(std::uint32_t capacity);
  void keep(host::Event event, double frame);
  template <typename Call>
  void asAudioThread(Call call);

  SessionSetup setup_;
  host::Ports ports_;
  std::optional<host::AudioBuffers> buffers_;
  std::vector<host::BusBuffers> inputs_;
  std::vector<host::BusBuffers> outputs_;
  host::EventList outputEvents_;
};

}  // namespace trimpot::addon
