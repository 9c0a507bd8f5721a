#pragma once

// What a back end is asked, and what it tells, about the user's files.

#include <string>

#include "wire.h"

namespace trimpot::gui {

/// Absolute, in UTF-8. On Linux, whatever bytes the system has.
using Paths = std::vector<std::string>;

enum class DragStep : std::uint8_t { Over, Left, Dropped };

struct FileDialog {
  /// A dialog for saving asks before it gives a file that exists, and writes nothing itself.
  bool save = false;
  bool multiple = false;
  std::string title;  ///< Empty for the system's own.
  std::string name;   ///< Suggested for saving, with no folder.
  /// Such as "wav" or "tar.gz", in lower case, and matching any case. Empty for every file.
  std::vector<std::string> extensions;

  static FileDialog read(Reader& message) {
    return {message.u8() != 0, message.u8() != 0, std::string(message.text()), std::string(message.text()),
            message.texts()};
  }
  Writer& write(Writer& message) const {
    return message.u8(save).u8(multiple).text(title).text(name).texts(extensions);
  }
};

}  // namespace trimpot::gui
