// clap.note-ports, clap.note-name and clap.voice-info.

#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

std::uint32_t CLAP_ABI countNotePorts(const clap_plugin_t* /*plugin*/, bool isInput) noexcept {
  return (isInput ? pluginInfo().noteInput : pluginInfo().noteOutput) ? 1 : 0;
}

bool CLAP_ABI getNotePort(const clap_plugin_t* plugin, std::uint32_t index, bool isInput,
                          clap_note_port_info_t* out) noexcept {
  if (index >= countNotePorts(plugin, isInput) || out == nullptr) return false;
  *out = {0, CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI, CLAP_NOTE_DIALECT_CLAP, {}};
  if (isInput && pluginInfo().mpe) out->supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
  copyText(isInput ? "Notes In" : "Notes Out", out->name);
  return true;
}

bool CLAP_ABI getNoteName(const clap_plugin_t* /*plugin*/, std::uint32_t index,
                          clap_note_name_t* out) noexcept {
  if (index >= pluginInfo().noteNames.size() || out == nullptr) return false;
  const auto [key, name] = pluginInfo().noteNames[index];
  *out = {.name = {}, .port = -1, .key = key, .channel = -1};
  copyText(name, out->name);
  return true;
}

bool CLAP_ABI getVoiceInfo(const clap_plugin_t* /*plugin*/, clap_voice_info_t* out) noexcept {
  if (out == nullptr) return false;
  *out = {pluginInfo().voices, pluginInfo().voices, CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES};
  return true;
}

}  // namespace

const clap_plugin_note_ports_t notePortsExtension{.count = countNotePorts, .get = getNotePort};

const clap_plugin_note_name_t noteNamesExtension{
    .count = [](const clap_plugin_t*) { return static_cast<std::uint32_t>(pluginInfo().noteNames.size()); },
    .get = getNoteName,
};

const clap_plugin_voice_info_t voiceInfoExtension{.get = getVoiceInfo};

}  // namespace trimpot::clap
