#pragma once

// A plugin's factory presets, and the user's, which are one JSON file each in a folder named after the
// plugin's id. Each function throws with a message fit for the user. [non-audio-thread]

#include <trimpot/editor.h>

#include <filesystem>

namespace trimpot::presets {

inline constexpr std::size_t maxNameBytes = 80;

/// Factory presets as declared, then the user's by name. A folder that is missing or cannot be read is empty.
std::vector<PresetEntry> list(const PluginInfo& info);
std::string read(const PluginInfo& info, std::string_view name);
void write(const PluginInfo& info, std::string_view name, std::string_view json);
void remove(const PluginInfo& info, std::string_view name);
/// The file's own name, or that with a number: one that replaces nothing but this very content.
std::string nameForImport(const PluginInfo& info, std::string_view fileName, std::string_view json);

/// Null if there is none.
const FactoryPreset* findFactory(const PluginInfo& info, std::string_view name);
std::optional<std::filesystem::path> findUserFile(const PluginInfo& info, std::string_view name);
/// Throws if the user has no home.
std::filesystem::path userFolder(const PluginInfo& info);

/// These take a file in any folder. The first two look only at its name.
bool isPresetFile(const std::filesystem::path& file);
std::string nameOf(const PluginInfo& info, const std::filesystem::path& file);
std::string readFile(const std::filesystem::path& file);

}  // namespace trimpot::presets
