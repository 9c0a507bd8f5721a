#pragma once

// The host's X11 windows around the editor. They may be destroyed at any time.

#include <gdk/gdkx.h>

#include <vector>

namespace trimpot::gui {

/// Makes X11 errors harmless while it lasts.
struct XErrorTrap {
  XErrorTrap() { gdk_x11_display_error_trap_push(gdk_display_get_default()); }
  ~XErrorTrap() { gdk_x11_display_error_trap_pop_ignored(gdk_display_get_default()); }
};

/// A window and those around it, up to a child of the root: the window manager's frame, if there is one.
inline std::vector<Window> windowsAround(Window window) {
  const XErrorTrap trap;
  std::vector<Window> windows;
  for (Window root = 0; window != root;) {
    windows.push_back(window);
    Window* children = nullptr;
    unsigned count = 0;
    if (XQueryTree(gdk_x11_get_default_xdisplay(), windows.back(), &root, &window, &children, &count) == 0)
      return {};
    XFree(children);
  }
  return windows;
}

}  // namespace trimpot::gui
