#include "state_format.h"

#include <trimpot/record.h>

#include <algorithm>
#include <stdexcept>

namespace trimpot {
namespace {

using detail::RecordReader;
using detail::RecordWriter;

constexpr std::uint32_t magic = 0x504D5254;        // "TRMP"
constexpr std::uint32_t presetMagic = 0x52505254;  // "TRPR"
constexpr std::size_t chunkBytes = 1 << 20;

std::uint32_t crc32(std::span<const std::uint8_t> bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      entries[i] = i;
      for (int bit = 0; bit < 8; ++bit) entries[i] = (entries[i] >> 1) ^ ((entries[i] & 1) * 0xEDB88320);
    }
    return entries;
  }();
  std::uint32_t crc = ~0U;
  for (const std::uint8_t byte : bytes) crc = table[(crc ^ byte) & 0xFF] ^ (crc >> 8);
  return ~crc;
}

/// Grows with what arrives, so that a false size costs no memory.
std::vector<std::uint8_t> readExactly(std::size_t size, const ReadSome& read) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t filled = 0; filled < size;) {
    if (filled == bytes.size()) bytes.resize(std::min(size, filled + chunkBytes));
    const std::int64_t count = read(std::span(bytes).subspan(filled));
    if (count <= 0 || static_cast<std::size_t>(count) > bytes.size() - filled) {
      throw std::runtime_error("the state is cut short, or the host's stream failed");
    }
    filled += static_cast<std::size_t>(count);
  }
  return bytes;
}

FieldValue emptyField(FieldType type) {
  switch (type) {
    case FieldType::Number: return 0.0;
    case FieldType::Boolean: return false;
    case FieldType::String: return std::string();
    case FieldType::Bytes: return std::vector<std::uint8_t>();
    default: return std::vector<float>();
  }
}

void writeValue(RecordWriter& writer, const FieldValue& value) {
  writer(static_cast<std::uint32_t>(value.index()));
  std::visit(writer, value);
}

void readValue(RecordReader& reader, FieldValue& value) {
  std::uint32_t type = 0;
  reader(type);
  if (type >= std::variant_size_v<FieldValue>) throw std::runtime_error("a field has an unknown type");
  value = emptyField(static_cast<FieldType>(type));
  std::visit(reader, value);
}

template <class Value>
void writeMap(RecordWriter& writer, const std::map<std::string, Value>& map) {
  writer(static_cast<std::uint32_t>(map.size()));
  for (const auto& [key, value] : map) {
    writer(key);
    if constexpr (std::is_same_v<Value, FieldValue>) {
      writeValue(writer, value);
    } else {
      writer(value);
    }
  }
}

template <class Value>
void readMap(RecordReader& reader, std::map<std::string, Value>& map) {
  std::uint32_t count = 0;
  reader(count);
  if (count > maxStateEntries) throw std::runtime_error("the state has more than 65536 entries of one kind");
  for (std::string key; count > 0; --count) {
    reader(key);
    if constexpr (std::is_same_v<Value, FieldValue>) {
      readValue(reader, map[key]);
    } else {
      reader(map[key]);
    }
  }
}

void checkSize(std::size_t size) {
  if (size > maxStateBytes) throw std::runtime_error("the state is larger than 256 MiB");
}

void writeWithHeader(std::uint32_t mark, std::span<const std::uint8_t> payload, const WriteSome& write) {
  checkSize(payload.size());
  RecordWriter header;
  header(mark);
  header(stateFormatVersion);
  header(static_cast<std::uint32_t>(payload.size()));
  header(crc32(payload));
  writeAll(header.bytes, write);
  writeAll(payload, write);
}

WrappedPreset decodeWrappedPreset(std::span<const std::uint8_t> payload) {
  WrappedPreset preset;
  RecordReader reader{payload};
  for (std::string* text : {&preset.stamp, &preset.name, &preset.json}) reader(*text);
  reader.finish();
  return preset;
}

}  // namespace

void writeAll(std::span<const std::uint8_t> bytes, const WriteSome& write) {
  while (!bytes.empty()) {
    const std::int64_t count = write(bytes.first(std::min(bytes.size(), chunkBytes)));
    if (count <= 0 || static_cast<std::size_t>(count) > bytes.size()) {
      throw std::runtime_error("the host's stream failed");
    }
    bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
}

void writeProjectState(const ProjectState& state, const WriteSome& write) {
  RecordWriter payload;
  payload(state.pluginId);
  payload(state.saved.version);
  writeMap(payload, state.saved.params);
  writeMap(payload, state.saved.choices);
  writeMap(payload, state.saved.fields);
  payload(state.uiState);
  payload(state.editorSize.width);
  payload(state.editorSize.height);
  payload(state.presetName);
  writeWithHeader(magic, payload.bytes, write);
}

void writeWrappedPreset(const WrappedPreset& preset, const WriteSome& write) {
  RecordWriter payload;
  for (const std::string* text : {&preset.stamp, &preset.name, &preset.json}) payload(*text);
  writeWithHeader(presetMagic, payload.bytes, write);
}

ProjectState decodeStatePayload(std::span<const std::uint8_t> payload) {
  ProjectState state;
  RecordReader reader{payload};
  reader(state.pluginId);
  reader(state.saved.version);
  readMap(reader, state.saved.params);
  readMap(reader, state.saved.choices);
  readMap(reader, state.saved.fields);
  reader(state.uiState);
  reader(state.editorSize.width);
  reader(state.editorSize.height);
  reader(state.presetName);
  reader.finish();
  return state;
}

std::variant<ProjectState, WrappedPreset> readState(const ReadSome& read) {
  const auto header = readExactly(stateHeaderBytes, read);
  RecordReader reader{header};
  std::array<std::uint32_t, 4> words{};
  for (std::uint32_t& word : words) reader(word);
  const auto [mark, format, size, checksum] = words;
  if ((mark != magic && mark != presetMagic) || format == 0)
    throw std::runtime_error("this is not a Trimpot plugin's state");
  if (format > stateFormatVersion)
    throw std::runtime_error("the state is in a newer format: update the plugin");
  checkSize(size);
  const auto payload = readExactly(size, read);
  if (crc32(payload) != checksum) throw std::runtime_error("the state is damaged: its checksum is wrong");
  if (mark == presetMagic) return decodeWrappedPreset(payload);
  return decodeStatePayload(payload);
}

}  // namespace trimpot
