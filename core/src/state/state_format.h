#pragma once

// What a host stores in its project, the same in every format and on every platform:
//
//   "TRMP", then as uint32: the format version, the payload's size, the payload's CRC-32
//   payload: plugin id, state version, params, choices, fields, UI state, editor width and height, preset
//
// The state in a `.vstpreset` that Trimpot wrote is a wrapped preset, which a host loads but never saves:
//
//   "TRPR", then the same three numbers
//   payload: stamp, name, JSON
//
// Values are written as in `record.h`. A map is a count and then its keys and values; a field's value
// starts with its `FieldType` as a uint32. [non-audio-thread]

#include <trimpot/plugin_info.h>
#include <trimpot/state.h>

namespace trimpot {

struct ProjectState {
  std::string pluginId;
  SavedState saved;
  std::string uiState;
  Size editorSize;  ///< In CSS pixels; zero if the editor was never resized.
  std::string presetName;
};

struct WrappedPreset {
  std::string stamp;  ///< Tells whoever wrote the file that it is theirs to replace. A load ignores it.
  std::string name;
  std::string json;
};

inline constexpr std::uint32_t stateFormatVersion = 1;
inline constexpr std::size_t stateHeaderBytes = 16;
inline constexpr std::size_t maxStateBytes = 256 << 20;
inline constexpr std::uint32_t maxStateEntries = 65536;

/// Moves some of the bytes, and returns how many. Zero or less is the end of the stream or its failure.
using ReadSome = std::function<std::int64_t(std::span<std::uint8_t>)>;
using WriteSome = std::function<std::int64_t(std::span<const std::uint8_t>)>;

/// Reads no further than the state's end. Throws with the cause.
std::variant<ProjectState, WrappedPreset> readState(const ReadSome& read);
/// Both throw with the cause.
void writeProjectState(const ProjectState& state, const WriteSome& write);
void writeWrappedPreset(const WrappedPreset& preset, const WriteSome& write);

/// The part behind the checksum. Throws with the cause.
ProjectState decodeStatePayload(std::span<const std::uint8_t> payload);

/// Throws if the stream stops taking bytes.
void writeAll(std::span<const std::uint8_t> bytes, const WriteSome& write);

}  // namespace trimpot
