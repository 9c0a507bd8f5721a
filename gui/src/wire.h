#pragma once

// Fields and length-prefixed messages, for the page's protocol and the helper's alike. Twin of
// `web-ui/bridge/protocol.ts`.

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace trimpot::gui {

static_assert(std::endian::native == std::endian::little);

using Bytes = std::vector<unsigned char>;
using ByteView = std::span<const unsigned char>;

inline ByteView asBytes(std::string_view text) {
  return {reinterpret_cast<const unsigned char*>(text.data()), text.size()};
}

inline std::string_view asText(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Builds one message: its length, its type and its fields.
class Writer {
 public:
  template <typename Type>
  explicit Writer(Type type) : data_(lengthBytes) {
    u8(static_cast<std::uint8_t>(type));
  }

  Writer& u8(std::uint8_t value) { return append(&value, sizeof value); }
  Writer& u32(std::uint32_t value) { return append(&value, sizeof value); }
  Writer& f64(double value) { return append(&value, sizeof value); }
  Writer& bytes(ByteView value) {
    return u32(static_cast<std::uint32_t>(value.size())).append(value.data(), value.size());
  }
  Writer& text(std::string_view value) { return bytes(asBytes(value)); }
  Writer& texts(const std::vector<std::string>& values);

  ByteView view() const { return data_; }

 private:
  static constexpr std::size_t lengthBytes = 4;

  Writer& append(const void* source, std::size_t count);

  Bytes data_;
};

/// Reads fields in turn, as views into the message. Reading past the end throws.
class Reader {
 public:
  explicit Reader(ByteView data) : rest_(data) {}

  bool atEnd() const { return rest_.empty(); }
  std::uint8_t u8() { return number<std::uint8_t>(); }
  std::uint32_t u32() { return number<std::uint32_t>(); }
  double f64() { return number<double>(); }
  /// Also reads a whole message out of a packet.
  ByteView bytes() { return take(u32()); }
  std::string_view text() { return asText(bytes()); }
  std::vector<std::string> texts();

 private:
  template <typename Number>
  Number number() {
    Number value{};
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  ByteView take(std::size_t count);

  ByteView rest_;
};

/// Cuts a stream of bytes into messages.
class MessageStream {
 public:
  explicit MessageStream(std::size_t maxMessageBytes) : maxMessageBytes_(maxMessageBytes) {}

  void append(ByteView bytes);
  /// Takes the next message, if all of it has come. Throws as soon as a length is over the limit.
  bool next(Bytes& message);

 private:
  std::size_t maxMessageBytes_;
  Bytes buffer_;
  std::size_t offset_ = 0;
};

}  // namespace trimpot::gui
