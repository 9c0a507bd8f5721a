#pragma once

// Between the names of presets, which are UTF-8, and the names of files. [non-audio-thread]

#include <filesystem>

#include "../text.h"

namespace trimpot::presets {

/// What some system's file names cannot hold. VST3 hosts put `_` in their place.
inline constexpr std::string_view notInFileNames = "/\\:*?\"<>|";

inline std::string utf8Of(const std::filesystem::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

inline std::filesystem::path pathOf(std::string_view utf8) { return std::u8string(utf8.begin(), utf8.end()); }

/// Whether Windows takes a file of this name for a device, whatever its extension.
inline bool isDeviceName(std::string_view name) {
  std::string stem = lowerCase(std::string(name.substr(0, name.find('.'))));
  stem.erase(stem.find_last_not_of(' ') + 1);
  const bool port = stem.size() == 4 && (stem.starts_with("com") || stem.starts_with("lpt"));
  return stem == "con" || stem == "prn" || stem == "aux" || stem == "nul" ||
         (port && stem[3] >= '0' && stem[3] <= '9');
}

}  // namespace trimpot::presets
