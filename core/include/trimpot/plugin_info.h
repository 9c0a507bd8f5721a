#pragma once

// The constant description of a plugin, which the build generates from `plugin.config.ts`.
// Any thread may read it. Text is UTF-8.

#include <trimpot/param.h>

#include <array>
#include <cstddef>

namespace trimpot {

struct Size {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  bool operator==(const Size&) const = default;
};

/// A file of the editor's page, embedded in the binary.
struct Resource {
  std::string_view path;  ///< With a leading slash: "/index.html".
  std::string_view mimeType;
  std::span<const unsigned char> data;
};

/// Sizes are in CSS pixels.
struct EditorInfo {
  Size size{};
  Size minSize{};
  Size maxSize{};
  bool resizable = true;
  bool keepAspectRatio = false;
  std::uint32_t background = 0x000000ff;  ///< 0xRRGGBBAA
  std::span<const char* const> allowedOrigins{};
  bool debug = false;
  const char* devUrl = "";  ///< Empty in a release build.
  std::span<const Resource> (*resources)() = nullptr;
};

/// Channel counts of the main buses; 0 where there is no such bus.
struct Layout {
  std::uint32_t inputs = 0;
  std::uint32_t outputs = 0;
  bool operator==(const Layout&) const = default;
};

struct BusInfo {
  std::uint32_t id;
  const char* name;
  std::uint32_t channels;
};

struct StreamInfo {
  const char* key;
  std::uint32_t length;
};

enum class FieldType : std::uint8_t { Number, Boolean, String, Bytes, Floats };

struct FieldInfo {
  const char* key;
  FieldType type;
};

/// A name that an earlier release saved, and today's.
struct Rename {
  enum class Kind : std::uint8_t { Param, Field, Choice };
  Kind kind;
  const char* from;
  const char* to;
  const char* param = "";  ///< For a choice, its parameter's key.
};

struct FactoryPreset {
  const char* name;
  std::string_view json;  ///< In the format of a user's preset file.
};

struct NoteName {
  std::int16_t key;
  const char* name;
};

/// What a hardware controller's eight knobs do at one time.
struct RemotePage {
  static constexpr ParamId none = UINT32_MAX;
  std::uint32_t id;
  const char* section;
  const char* name;
  std::array<ParamId, 8> params;
};

struct PluginInfo {
  const char* id = "";
  const char* name = "";
  const char* vendor = "";
  const char* version = "";
  const char* description = "";
  const char* url = "";
  const char* email = "";
  const char* const* clapFeatures = nullptr;  ///< Ends with a null pointer.
  const char* vst3Categories = "";
  std::array<std::uint32_t, 4> vst3ClassId{};
  std::span<const ParamInfo> params{};
  std::span<const std::uint32_t> paramsById{};  ///< Indices into `params`, in order of id.
  std::span<const Layout> layouts{};
  std::span<const BusInfo> sidechains{};
  std::span<const BusInfo> extraOutputs{};
  bool float64 = false;
  bool noteInput = false;
  bool noteOutput = false;
  bool programChange = false;
  bool transport = false;
  std::uint32_t stateVersion = 1;
  std::span<const FieldInfo> stateFields{};
  std::span<const FactoryPreset> presets{};
  std::span<const StreamInfo> streams{};
  std::span<const char* const> calls{};
  std::span<const char* const> events{};
  const EditorInfo* editor = nullptr;
  bool mpe = false;
  std::uint32_t voices = 0;  ///< 0 if the config does not say.
  std::span<const NoteName> noteNames{};
  std::span<const RemotePage> remotePages{};
  std::span<const Rename> renames{};  ///< Parameters come before their choices, and newer names before older.

  /// The index in `params`. [any-thread]
  std::optional<std::uint32_t> findParam(ParamId id) const noexcept;
  /// [any-thread]
  std::optional<std::uint32_t> findParam(std::string_view key) const noexcept;
};

/// Defined by the generated code. [any-thread]
const PluginInfo& pluginInfo() noexcept;

}  // namespace trimpot
