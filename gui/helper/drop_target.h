#pragma once

// Takes files that are dragged onto the editor, by XDND.
//
// A GTK program offers a drag only to top-level windows, and no host passes it on to a plugin's. So while
// files are being dragged, a top-level window of ours, which takes input and shows nothing, lies over the
// editor and just above the host's window. Nothing of the host's is changed. It lasts as long as the process.

#include <gtk/gtk.h>

#include <optional>

#include "../src/file_dialog.h"

namespace trimpot::gui {

class DropTarget {
 public:
  explicit DropTarget(unsigned long editorWindow);

 private:
  /// One stay of the pointer over the editor.
  struct Visit {
    unsigned long source = 0;
    std::optional<GdkPoint> at{};
    std::optional<Paths> paths{};  ///< Until the source has told them, none.
    bool dropped = false;
  };

  void dragBegan();
  /// False once the drag is over.
  bool coverEditor();
  void receive(unsigned long type, const long* data);
  void takeUris(char** uris);
  void report();
  void leave();
  void tellSource(const char* type, long flags, long third, long fifth) const;

  unsigned long editorWindow_;
  unsigned long cover_;
  GtkClipboard* selection_;
  GdkPoint origin_{};
  unsigned timer_ = 0;
  std::optional<Visit> visit_;
};

}  // namespace trimpot::gui
