// clap.audio-ports, clap.audio-ports-config, clap.audio-ports-activation and clap.surround.

#include <cstdio>

#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

/// Beyond 7.1, only 7.1.4 has one usual order.
bool isSurround(std::uint32_t channels) { return (channels > 2 && channels <= 8) || channels == 12; }

const char* portTypeOf(std::uint32_t channels) {
  if (hasSurround() && isSurround(channels)) return CLAP_PORT_SURROUND;
  return channels == 1 ? CLAP_PORT_MONO : channels == 2 ? CLAP_PORT_STEREO : nullptr;
}

bool CLAP_ABI getAudioPort(const clap_plugin_t* plugin, std::uint32_t index, bool isInput,
                           clap_audio_port_info_t* out) noexcept {
  const Runtime& runtime = Plugin::runtimeOf(plugin);
  const auto bus = runtime.bus(isInput, index);
  if (!bus || out == nullptr) return false;
  std::uint32_t flags = bus->isMain ? CLAP_AUDIO_PORT_IS_MAIN : 0;
  if (runtime.info().float64)
    flags |= CLAP_AUDIO_PORT_SUPPORTS_64BITS | CLAP_AUDIO_PORT_REQUIRES_COMMON_SAMPLE_SIZE;
  // Shared buffers work, but cost a copy, so they are not offered.
  *out = {bus->id, {}, flags, bus->channels, portTypeOf(bus->channels), CLAP_INVALID_ID};
  copyText(bus->name, out->name);
  return true;
}

bool CLAP_ABI getLayout(const clap_plugin_t* plugin, std::uint32_t index,
                        clap_audio_ports_config_t* out) noexcept {
  const Runtime& runtime = Plugin::runtimeOf(plugin);
  if (index >= runtime.info().layouts.size() || out == nullptr) return false;
  const Layout layout = runtime.info().layouts[index];
  *out = {.id = layout.inputs << 16 | layout.outputs,
          .name = {},
          .input_port_count = runtime.busCount(true, layout),
          .output_port_count = runtime.busCount(false, layout),
          .has_main_input = layout.inputs > 0,
          .main_input_channel_count = layout.inputs,
          .main_input_port_type = portTypeOf(layout.inputs),
          .has_main_output = layout.outputs > 0,
          .main_output_channel_count = layout.outputs,
          .main_output_port_type = portTypeOf(layout.outputs)};
  return std::snprintf(out->name, sizeof out->name, "%u in, %u out", layout.inputs, layout.outputs) > 0;
}

bool CLAP_ABI isMaskSupported(const clap_plugin_t* /*plugin*/, std::uint64_t mask) noexcept {
  const auto channels = static_cast<std::uint32_t>(std::popcount(mask));
  return mask == usualSpeakers(channels) && std::ranges::any_of(pluginInfo().layouts, [&](Layout layout) {
           return layout.inputs == channels || layout.outputs == channels;
         });
}

std::uint32_t CLAP_ABI getChannelMap(const clap_plugin_t* plugin, bool isInput, std::uint32_t index,
                                     std::uint8_t* map, std::uint32_t capacity) noexcept {
  const auto bus = Plugin::runtimeOf(plugin).bus(isInput, index);
  if (!bus || !isSurround(bus->channels) || map == nullptr || capacity < bus->channels) return 0;
  for (SpeakerMask mask = usualSpeakers(bus->channels); mask != 0; mask &= mask - 1) {
    *map++ = static_cast<std::uint8_t>(std::countr_zero(mask));
  }
  return bus->channels;
}

bool CLAP_ABI setPortActive(const clap_plugin_t* plugin, bool isInput, std::uint32_t index, bool active,
                            std::uint32_t /*sampleSize*/) noexcept {
  Runtime& runtime = Plugin::runtimeOf(plugin);
  runtime.setBusActive(isInput, index, active);
  return runtime.bus(isInput, index).has_value();
}

bool CLAP_ABI selectLayout(const clap_plugin_t* plugin, clap_id id) noexcept {
  Runtime& runtime = Plugin::runtimeOf(plugin);
  if (!runtime.activation().setLayout({id >> 16, id & 0xFFFF})) return false;
  // CLAP has every port start afresh.
  for (std::uint32_t i = 0; runtime.bus(true, i); ++i) runtime.setBusActive(true, i, true);
  return true;
}

}  // namespace

bool hasSurround() noexcept {
  return std::ranges::any_of(pluginInfo().layouts, [](Layout layout) {
    return isSurround(layout.inputs) || isSurround(layout.outputs);
  });
}

const clap_plugin_audio_ports_t audioPortsExtension{
    .count =
        [](const clap_plugin_t* plugin, bool isInput) {
          const Runtime& runtime = Plugin::runtimeOf(plugin);
          return runtime.busCount(isInput, runtime.layout());
        },
    .get = getAudioPort,
};

// A layout's id is its channel counts, so that one a host has stored survives a change to the list.
const clap_plugin_audio_ports_config_t layoutsExtension{
    .count = [](const clap_plugin_t*) { return static_cast<std::uint32_t>(pluginInfo().layouts.size()); },
    .get = getLayout,
    .select = selectLayout,
};

const clap_plugin_audio_ports_activation_t portActivationExtension{
    .can_activate_while_processing = [](const clap_plugin_t*) { return true; },
    .set_active = setPortActive,
};

const clap_plugin_surround_t surroundExtension{.is_channel_mask_supported = isMaskSupported,
                                               .get_channel_map = getChannelMap};

}  // namespace trimpot::clap
