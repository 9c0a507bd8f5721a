#include "wire.h"

namespace trimpot::gui {

Writer& Writer::append(const void* source, std::size_t count) {
  const auto* first = static_cast<const unsigned char*>(source);
  data_.insert(data_.end(), first, first + count);
  const auto length = static_cast<std::uint32_t>(data_.size() - lengthBytes);
  std::memcpy(data_.data(), &length, lengthBytes);
  return *this;
}

Writer& Writer::texts(const std::vector<std::string>& values) {
  u32(static_cast<std::uint32_t>(values.size()));
  for (const std::string& value : values) text(value);
  return *this;
}

std::vector<std::string> Reader::texts() {
  std::vector<std::string> values;
  for (std::uint32_t count = u32(); count > 0; --count) values.emplace_back(text());
  return values;
}

ByteView Reader::take(std::size_t count) {
  if (count > rest_.size()) throw std::runtime_error("the message is cut short");
  const ByteView taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

void MessageStream::append(ByteView bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(offset_));
  offset_ = 0;
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

bool MessageStream::next(Bytes& message) {
  const ByteView rest = ByteView(buffer_).subspan(offset_);
  constexpr std::size_t lengthBytes = sizeof(std::uint32_t);
  if (rest.size() < lengthBytes) return false;
  const std::size_t length = Reader(rest).u32();
  if (length > maxMessageBytes_) throw std::runtime_error("a message is over the size limit");
  if (rest.size() - lengthBytes < length) return false;
  const ByteView body = rest.subspan(lengthBytes, length);
  message.assign(body.begin(), body.end());
  offset_ += lengthBytes + length;
  return true;
}

}  // namespace trimpot::gui
