#pragma once

#include <trimpot/formats/clap.h>

#include <cmath>

#include "../src/runtime.h"

namespace trimpot::clap {

/// One instance as a CLAP host sees it. Each extension is a table of functions in a file of its own.
struct Plugin final : Host {
  Plugin(const clap_plugin_descriptor_t& descriptor, const clap_host_t& clapHost);

  /// [any-thread]
  static Plugin& of(const clap_plugin_t* plugin) noexcept {
    return *static_cast<Plugin*>(plugin->plugin_data);
  }
  /// Only after `init`. [any-thread]
  static Runtime& runtimeOf(const clap_plugin_t* plugin) noexcept { return *of(plugin).runtime; }

  void edited(const ParamEdit& edit) override;
  void wake() override;
  void valuesReplaced() override;
  /// Asks for a restart if the engine has changed its latency. [any-thread]
  void checkLatency() override;
  void markDirty() override;
  void presetLoaded(const std::string& name) override;
  void warn(const std::string& line) override;
  void requestCallback() override;
  bool requestResize(Size size) override;
  bool sendToHostedPage(std::span<const unsigned char> message) override;
  std::optional<Surroundings::Track> readTrack() override;
  bool hasParamMenu() override;
  void showParamMenu(ParamId id, std::int32_t x, std::int32_t y) override;

  clap_plugin_t abi;
  const clap_host_t& host;
  const clap_host_params_t* hostParams = nullptr;
  const clap_host_state_t* hostState = nullptr;
  const clap_host_latency_t* hostLatency = nullptr;
  const clap_host_tail_t* hostTail = nullptr;
  const clap_host_log_t* hostLog = nullptr;
  const clap_host_gui_t* hostGui = nullptr;
  const clap_host_webview_t* hostWebview = nullptr;
  /// Whether the host has set the open editor's scale. Until then it has the system's.
  bool hostScales = false;

  /// CLAP lets the latency change only during activation. [main-thread]
  std::atomic<std::uint32_t> activeLatency{0};
  std::atomic<bool> hostReadLatency{false};
  /// The latency that the host knows, or has been asked to restart for. [any-thread]
  std::atomic<std::uint32_t> latestLatency{0};
  /// [audio-thread]
  std::atomic<std::uint32_t> reportedTail{0};
  /// The host takes notes only as MIDI.
  bool sendsMidiOnly = false;
  bool inQtractor = false;
  std::atomic<bool> asleep{false};
  std::unique_ptr<Runtime> runtime;
};

clap_process_status CLAP_ABI process(const clap_plugin_t* plugin, const clap_process_t* data) noexcept;
void CLAP_ABI flush(const clap_plugin_t* plugin, const clap_input_events_t* in,
                    const clap_output_events_t* out) noexcept;

extern const clap_plugin_params_t paramsExtension;
extern const clap_plugin_state_t stateExtension;
extern const clap_plugin_audio_ports_t audioPortsExtension;
extern const clap_plugin_audio_ports_config_t layoutsExtension;
extern const clap_plugin_audio_ports_activation_t portActivationExtension;
extern const clap_plugin_surround_t surroundExtension;
extern const clap_plugin_remote_controls_t remoteControlsExtension;
extern const PlainValues plainValuesExtension;
extern const clap_plugin_note_ports_t notePortsExtension;
extern const clap_plugin_note_name_t noteNamesExtension;
extern const clap_plugin_voice_info_t voiceInfoExtension;
extern const clap_plugin_gui_t guiExtension;
extern const clap_plugin_webview_t webviewExtension;
/// The extensions that tell of the track and of parameters' automation and mappings. Null for another id.
const void* findSurroundingsExtension(std::string_view id) noexcept;
extern const clap_plugin_preset_load_t presetLoadExtension;
extern const clap_preset_discovery_factory_t presetDiscoveryFactory;

/// Whether a main bus can have speakers beyond stereo.
bool hasSurround() noexcept;

/// CLAP makes a stepped value whole by cutting off its fraction.
inline double plainOf(const ParamInfo& param, double clapValue) noexcept {
  if (param.normalizedInClap) return std::isnan(clapValue) ? clapValue : param.fromNormalized(clapValue);
  return param.type == ParamType::Float ? clapValue : std::trunc(clapValue);
}

inline double clapValueOf(const ParamInfo& param, double plainValue) noexcept {
  return param.normalizedInClap ? param.toNormalized(plainValue) : plainValue;
}

inline WriteSome writerOf(const clap_ostream_t* stream) {
  return [stream](std::span<const std::uint8_t> bytes) {
    return stream->write(stream, bytes.data(), bytes.size());
  };
}

}  // namespace trimpot::clap
