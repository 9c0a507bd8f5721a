#include "preset_vst3.h"

#include <trimpot/record.h>

#include <fstream>

#include "../platform/platform.h"
#include "preset_paths.h"
#include "state_format.h"

namespace trimpot::presets {
namespace {

constexpr std::size_t containerHeaderBytes = 48;
/// How many files may want one name: "A", "A (2)" and so on.
constexpr int maxNamesakes = 20;

std::string withUnderscores(std::string_view name) {
  std::string legal(name);
  for (char& c : legal) {
    if (notInFileNames.find(c) != std::string_view::npos) c = '_';
  }
  return legal == "." || legal == ".." ? "_" : legal;
}

std::filesystem::path copyPath(const PluginInfo& info, std::string_view source, int number) {
  std::string stem = withUnderscores(source);
  if (stem.starts_with('.')) stem[0] = '_';
  if (isDeviceName(stem)) stem.insert(std::min(stem.find_first_of(". "), stem.size()), "_");
  if (number > 1) stem += " (" + std::to_string(number) + ')';
  return platform::vst3PresetFolder() / pathOf(withUnderscores(info.vendor)) /
         pathOf(withUnderscores(info.name)) / pathOf(stem + ".vstpreset");
}

std::string stampOf(const PluginInfo& info, std::string_view source, const std::filesystem::path& copy) {
  return std::string(info.id) + "/user/" + std::string(source) + '/' + utf8Of(copy.filename());
}

std::optional<std::filesystem::path> findCopy(const PluginInfo& info, std::string_view source) {
  for (int number = 1; number <= maxNamesakes; ++number) {
    std::filesystem::path path = copyPath(info, source, number);
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) continue;
    detail::RecordWriter stamp;
    stamp(stampOf(info, source, path));
    std::vector<std::uint8_t> found(stamp.bytes.size());
    std::ifstream file(path, std::ios::binary);
    file.seekg(containerHeaderBytes + stateHeaderBytes);
    file.read(reinterpret_cast<char*>(found.data()), static_cast<std::streamsize>(found.size()));
    if (file && found == stamp.bytes) return path;
  }
  return {};
}

std::filesystem::path unusedCopyPath(const PluginInfo& info, std::string_view source) {
  for (int number = 1; number <= maxNamesakes; ++number) {
    std::filesystem::path path = copyPath(info, source, number);
    if (!std::filesystem::exists(std::filesystem::symlink_status(path))) return path;
  }
  throw std::runtime_error("too many files have its name");
}

/// A header, the component's state, and a list with that one chunk. Numbers are little-endian.
std::string containerOf(const PluginInfo& info, const WrappedPreset& preset) {
  std::string chunk;
  writeWrappedPreset(preset, [&](std::span<const std::uint8_t> bytes) {
    chunk.append(bytes.begin(), bytes.end());
    return static_cast<std::int64_t>(bytes.size());
  });
  const auto number = [](std::uint64_t value, std::size_t size) {
    std::string bytes;
    for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value & 0xFF);
    return bytes;
  };
  std::string classId;
  for (const std::uint32_t word : info.vst3ClassId) {
    for (int shift = 28; shift >= 0; shift -= 4) classId += "0123456789ABCDEF"[word >> shift & 15];
  }
  return "VST3" + number(1, 4) + classId + number(containerHeaderBytes + chunk.size(), 8) + chunk + "List" +
         number(1, 4) + "Comp" + number(containerHeaderBytes, 8) + number(chunk.size(), 8);
}

}  // namespace

void writeVst3Copy(const PluginInfo& info, std::string_view source, std::string_view name,
                   std::string_view json) {
  const auto existing = findCopy(info, source);
  const std::filesystem::path path = existing ? *existing : unusedCopyPath(info, source);
  std::filesystem::create_directories(path.parent_path());
  platform::writeFileAtomically(
      path, containerOf(info, {stampOf(info, source, path), std::string(name), std::string(json)}));
}

void removeVst3Copy(const PluginInfo& info, std::string_view source) {
  if (const auto copy = findCopy(info, source)) std::filesystem::remove(*copy);
}

}  // namespace trimpot::presets
