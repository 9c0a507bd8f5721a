#include "preset_library.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <fstream>
#include <map>

#include "../guarded.h"
#include "../platform/platform.h"
#include "preset_format.h"
#include "preset_paths.h"
#include "preset_vst3.h"

namespace trimpot::presets {
namespace {

namespace fs = std::filesystem;

/// Escapes what any system's file names cannot hold, so that a folder of presets can be copied to another.
fs::path fileNameOf(std::string_view name) {
  std::u8string file;
  for (const char c : name) {
    const bool badStart = file.empty() && (c == '.' || isDeviceName(name));
    if (badStart || c == '%' || notInFileNames.find(c) != std::string_view::npos) {
      file.append({u8'%', u8"0123456789ABCDEF"[c >> 4], u8"0123456789ABCDEF"[c & 15]});
    } else {
      file += static_cast<char8_t>(c);
    }
  }
  return file + u8".json";
}

std::string unescapedName(const fs::path& file) {
  const std::string stem = utf8Of(file.stem());
  std::string name;
  for (std::size_t i = 0; i < stem.size(); ++i) {
    unsigned code = 0;
    const char* digits = stem.data() + i + 1;
    const bool escape = stem[i] == '%' && i + 2 < stem.size() &&
                        std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += escape ? static_cast<char>(code) : stem[i];
    if (escape) i += 2;
  }
  // "100%bad" came from somewhere else, and is a name as it stands.
  return toUtf8(toUtf16(fileNameOf(name).stem() == file.stem() ? name : stem));
}

std::map<std::string, fs::path> userPresets(const PluginInfo& info) {
  std::map<std::string, fs::path> found;
  guarded("cannot list the user's presets", [&] {
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(userFolder(info), ignored)) {
      if (isPresetFile(entry.path()) && entry.is_regular_file(ignored))
        found.emplace(nameOf(info, entry.path()), entry.path());
    }
  });
  return found;
}

fs::path requireUserFile(const PluginInfo& info, std::string_view name) {
  auto file = findUserFile(info, name);
  if (!file) throw std::runtime_error("there is no such preset");
  return std::move(*file);
}

void refuseFactory(const PluginInfo& info, std::string_view name) {
  if (findFactory(info, name) != nullptr) throw std::runtime_error("a factory preset has that name");
}

}  // namespace

const FactoryPreset* findFactory(const PluginInfo& info, std::string_view name) {
  const auto found =
      std::ranges::find_if(info.presets, [&](const auto& preset) { return preset.name == name; });
  return found != info.presets.end() ? &*found : nullptr;
}

std::optional<fs::path> findUserFile(const PluginInfo& info, std::string_view name) {
  const auto all = userPresets(info);
  const auto found = all.find(std::string(name));
  return found != all.end() ? std::optional(found->second) : std::nullopt;
}

fs::path userFolder(const PluginInfo& info) {
  return platform::userDataFolder() / "trimpot" / "presets" / info.id;
}

bool isPresetFile(const fs::path& file) {
  return lowerCase(utf8Of(file.extension())) == ".json" && !utf8Of(file.filename()).starts_with('.');
}

std::string nameOf(const PluginInfo& info, const fs::path& file) {
  // An update may bring a factory preset with the name of one of the user's.
  const std::string name = unescapedName(file);
  return findFactory(info, name) != nullptr ? name + " (user)" : name;
}

std::string readFile(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error) throw std::system_error(error, "cannot read " + utf8Of(file));
  // One byte past the limit is enough for the parser to refuse it.
  std::string content(std::min<std::uintmax_t>(size, maxPresetBytes + 1), '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(content.data(), static_cast<std::streamsize>(content.size()))) {
    throw std::runtime_error("cannot read " + utf8Of(file));
  }
  return content;
}

std::vector<PresetEntry> list(const PluginInfo& info) {
  std::vector<PresetEntry> entries;
  for (const auto& preset : userPresets(info)) entries.push_back({preset.first, false});
  std::ranges::stable_sort(entries, {}, [](const PresetEntry& entry) { return lowerCase(entry.name); });
  for (std::size_t i = 0; i < info.presets.size(); ++i) {
    entries.insert(entries.begin() + static_cast<std::ptrdiff_t>(i), {info.presets[i].name, true});
  }
  return entries;
}

std::string read(const PluginInfo& info, std::string_view name) {
  if (const FactoryPreset* preset = findFactory(info, name)) return std::string(preset->json);
  return readFile(requireUserFile(info, name));
}

void write(const PluginInfo& info, std::string_view name, std::string_view json) {
  refuseFactory(info, name);
  const bool hasControl = std::ranges::any_of(name, [](unsigned char c) { return c < 0x20 || c == 0x7F; });
  if (name.find_first_not_of(' ') == std::string_view::npos || name.size() > maxNameBytes || hasControl ||
      toUtf8(toUtf16(name)) != name) {
    throw std::runtime_error("a name is one line of 1 to 80 bytes");
  }
  fs::create_directories(userFolder(info));
  const auto existing = findUserFile(info, name);
  const fs::path file = existing.value_or(userFolder(info) / fileNameOf(name));
  // Where file names ignore case, "pad" would take the place of "Pad" unasked.
  if (!existing && fs::exists(file)) throw std::runtime_error("another file has that name: choose another");
  platform::writeFileAtomically(file, json);
  guarded("cannot copy the preset for VST3 hosts",
          [&] { writeVst3Copy(info, unescapedName(file), name, json); });
}

std::string nameForImport(const PluginInfo& info, std::string_view fileName, std::string_view json) {
  const std::string wanted = unescapedName(pathOf(toUtf8(toUtf16(fileName))));
  const std::vector<PresetEntry> entries = list(info);
  for (int number = 1;; ++number) {
    const std::string suffix = number == 1 ? "" : " " + std::to_string(number);
    std::array<char, maxNameBytes + 1> start{};
    copyText(wanted, std::span(start).first(start.size() - suffix.size()));
    std::string name = start.data() + suffix;
    const auto taken = std::ranges::find(entries, lowerCase(name),
                                         [](const PresetEntry& entry) { return lowerCase(entry.name); });
    if (taken == entries.end()) return name;
    bool isSame = false;
    if (!taken->factory)
      guarded("cannot compare two presets", [&] { isSame = read(info, taken->name) == json; });
    if (isSame) return taken->name;
  }
}

void remove(const PluginInfo& info, std::string_view name) {
  refuseFactory(info, name);
  const fs::path file = requireUserFile(info, name);
  fs::remove(file);
  guarded("cannot remove the preset's copy for VST3 hosts",
          [&] { removeVst3Copy(info, unescapedName(file)); });
}

}  // namespace trimpot::presets
