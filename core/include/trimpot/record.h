#pragma once

// The binary form of the flat records that calls, events and saved state are made of: fields in order,
// little-endian, with a 32-bit count before text and arrays. Generated code uses this; engines need not.

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace trimpot::detail {

/// [non-audio-thread]
struct RecordWriter {
  void operator()(std::uint32_t value);
  void operator()(double value);
  void operator()(bool value);
  void operator()(const std::string& value);
  void operator()(const std::vector<std::uint8_t>& value);
  void operator()(const std::vector<float>& value);

  std::vector<std::uint8_t> bytes;
};

/// Throws when the data runs out, before it allocates for what is not there. [non-audio-thread]
struct RecordReader {
  void operator()(std::uint32_t& value);
  void operator()(double& value);
  void operator()(bool& value);
  void operator()(std::string& value);
  void operator()(std::vector<std::uint8_t>& value);
  void operator()(std::vector<float>& value);
  /// For `std::filesystem::path`, whose header only a plugin with a "file" field pays for.
  template <class Path>
  requires requires(Path path) { path.u8string(); }
  void operator()(Path& value) { value = readPath(); }
  std::u8string readPath();
  /// Throws if data is left over.
  void finish() const;

  std::span<const std::uint8_t> rest;
  /// A file travels as a token. This gives its path in UTF-8, or throws.
  std::function<std::string(const std::string& token)> pathOf{};
};

/// A generated record has a `visitFields` beside it, which argument-dependent lookup finds.
template <class Record>
std::vector<std::uint8_t> encodeRecord(const Record& record) {
  RecordWriter writer;
  visitFields(record, writer);
  return std::move(writer.bytes);
}

template <class Record>
Record readRecord(RecordReader reader) {
  Record record;
  visitFields(record, reader);
  reader.finish();
  return record;
}

template <class Record>
Record decodeRecord(std::span<const std::uint8_t> bytes) {
  return readRecord<Record>({bytes});
}

}  // namespace trimpot::detail
