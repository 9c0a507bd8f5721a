#include <trimpot/record.h>

#include <bit>
#include <cstring>
#include <stdexcept>

namespace trimpot::detail {
namespace {

static_assert(std::endian::native == std::endian::little);

void put(RecordWriter& writer, const void* data, std::size_t size) {
  if (size == 0) return;
  writer.bytes.resize(writer.bytes.size() + size);
  std::memcpy(writer.bytes.data() + writer.bytes.size() - size, data, size);
}

template <class Array>
void putArray(RecordWriter& writer, const Array& array) {
  if (array.size() > UINT32_MAX) throw std::length_error("a field has more than 2^32 elements");
  writer(static_cast<std::uint32_t>(array.size()));
  put(writer, array.data(), array.size() * sizeof(array[0]));
}

void need(const RecordReader& reader, std::uint64_t size) {
  if (size > reader.rest.size()) throw std::runtime_error("the data ends in the middle of a field");
}

void take(RecordReader& reader, void* data, std::size_t size) {
  need(reader, size);
  if (size > 0) std::memcpy(data, reader.rest.data(), size);
  reader.rest = reader.rest.subspan(size);
}

template <class Array>
void takeArray(RecordReader& reader, Array& array) {
  std::uint32_t count = 0;
  reader(count);
  need(reader, std::uint64_t{count} * sizeof(array[0]));
  array.resize(count);
  take(reader, array.data(), count * sizeof(array[0]));
}

}  // namespace

void RecordWriter::operator()(std::uint32_t value) { put(*this, &value, sizeof value); }
void RecordWriter::operator()(double value) { put(*this, &value, sizeof value); }
void RecordWriter::operator()(bool value) { bytes.push_back(value ? 1 : 0); }
void RecordWriter::operator()(const std::string& value) { putArray(*this, value); }
void RecordWriter::operator()(const std::vector<std::uint8_t>& value) { putArray(*this, value); }
void RecordWriter::operator()(const std::vector<float>& value) { putArray(*this, value); }

void RecordReader::operator()(std::uint32_t& value) { take(*this, &value, sizeof value); }
void RecordReader::operator()(double& value) { take(*this, &value, sizeof value); }
void RecordReader::operator()(std::string& value) { takeArray(*this, value); }
void RecordReader::operator()(std::vector<std::uint8_t>& value) { takeArray(*this, value); }
void RecordReader::operator()(std::vector<float>& value) { takeArray(*this, value); }

void RecordReader::operator()(bool& value) {
  std::uint8_t byte = 0;
  take(*this, &byte, 1);
  value = byte != 0;
}

std::u8string RecordReader::readPath() {
  std::string token;
  (*this)(token);
  if (!pathOf) throw std::runtime_error("that is not a file that the user chose");
  const std::string path = pathOf(token);
  return {path.begin(), path.end()};
}

void RecordReader::finish() const {
  if (!rest.empty()) throw std::runtime_error("there is data after the last field");
}

}  // namespace trimpot::detail
