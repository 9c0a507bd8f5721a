#pragma once

#include <trimpot/host/plugin.h>

#include <optional>

using Display = struct _XDisplay;  // NOLINT(bugprone-reserved-identifier): Xlib's own name
using XEvent = union _XEvent;      // NOLINT(bugprone-reserved-identifier)

namespace trimpot::host {

struct WindowOptions {
  /// Some hosts set none.
  std::optional<double> scale = 1;
  int x = 0;
  int y = 0;
  /// Some hosts never call `show`.
  bool callShow = true;
};

/// A top-level X11 window around a plugin's editor, which keeps their sizes in step. It has a connection
/// of its own, served by the run loop. Everything here is [main-thread].
class EditorWindow {
 public:
  /// Throws without a display or an editor.
  EditorWindow(Plugin& plugin, RunLoop& loop, const WindowOptions& options = {});
  ~EditorWindow();
  EditorWindow(const EditorWindow&) = delete;
  EditorWindow& operator=(const EditorWindow&) = delete;

  Editor& editor() const { return *editor_; }
  Display* display() const { return display_.get(); }
  unsigned long topLevel() const { return topLevel_; }
  /// The plain window that the editor is attached to.
  unsigned long parent() const { return parent_; }
  bool wantsClose() const { return wantsClose_; }
  /// Sizes the window and tells the editor nothing.
  void resize(Size size);

  /// Gets the keysym's name, by the layout and the modifiers that the event has.
  std::function<void(const char* key, bool down)> onKey;

 private:
  void setSizeHints(Size size);
  void handle(XEvent& event);

  RunLoop& loop_;
  std::unique_ptr<Display, int (*)(Display*)> display_;
  std::unique_ptr<Editor> editor_;
  unsigned long topLevel_ = 0;
  unsigned long parent_ = 0;
  unsigned long resizeSerial_ = 0;
  RunLoop::Id idle_ = 0;
  Size size_;
  bool wantsClose_ = false;
};

}  // namespace trimpot::host
