#pragma once

// Keeps the fields and the UI state to what a save can hold, so that it is the change that fails and not
// every save after it. [non-audio-thread]

#include <stdexcept>

#include "state_format.h"

namespace trimpot {

inline std::size_t savedBytes(const std::vector<FieldValue>& fields) {
  const auto bytesOf = []<class Value>(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      return sizeof value;
    } else {
      return value.size() * sizeof value[0];
    }
  };
  std::size_t bytes = 0;
  for (const FieldValue& field : fields) bytes += std::visit(bytesOf, field);
  return bytes;
}

/// Throws unless so many bytes of fields and UI state fit beside the parameters.
inline void checkRoom(const PluginInfo& info, std::size_t bytes, const std::string& change) {
  // More than the longest key, choice or name takes.
  constexpr std::size_t entryBytes = 512;
  const std::size_t total = bytes + (info.params.size() + info.stateFields.size() + 1) * entryBytes;
  if (total <= maxStateBytes) return;
  throw std::length_error(
      change + " would make the state " + std::to_string((total >> 20) + 1) +
      " MiB, and only 256 MiB can be saved. Keep large data in a file, and its path in the state");
}

}  // namespace trimpot
