#pragma once

// The paths of the user's files, in UTF-8. Windows takes one of 260 characters or more only with a prefix,
// unless the host has opted out of that limit.

#include "../../../core/src/platform/win32.h"

namespace trimpot::gui {

/// Always with the prefix, since a file is saved under another name first, which may be longer.
inline std::string pathForSaving(std::wstring_view path) {
  std::string text = win32::narrow(path);
  if (text.starts_with(R"(\\?\)")) return text;
  return text.starts_with(R"(\\)") ? R"(\\?\UNC)" + text.substr(1) : R"(\\?\)" + text;
}

/// With the prefix only if it must be, since an engine may get it, and not every library takes that.
inline std::string pathForReading(std::wstring_view path) {
  return path.size() < MAX_PATH ? win32::narrow(path) : pathForSaving(path);
}

}  // namespace trimpot::gui
