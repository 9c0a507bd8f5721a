#pragma once

// Keeps the fields and the UI state to what a save can hold, so that it is the change that fails and not
// every save after it. [non-audio-thread]

#include <stdexcept>

#include "state_format.h"

namespace trimpot {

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
