#pragma once

// The system's dialog for opening or saving, on a thread of its own. The host's window stays enabled, and its
// thread never waits. [main-thread]

#include <windows.h>

#include <memory>
#include <optional>

#include "../file_dialog.h"

namespace trimpot::gui {

class FileChooser {
 public:
  /// Shows the dialog above the top-level window that holds `editor`.
  FileChooser(const FileDialog& dialog, HWND editor);
  /// The dialog closes soon after.
  ~FileChooser();
  FileChooser(const FileChooser&) = delete;
  FileChooser& operator=(const FileChooser&) = delete;

  /// Nothing while the dialog is open, and no paths if it was cancelled or could not be shown.
  std::optional<Paths> answer() const;

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace trimpot::gui
