#include "drop_target.h"

#include <X11/Xatom.h>

#include "host_windows.h"
#include "plugin_link.h"

namespace trimpot::gui {
namespace {

Display* xDisplay() { return gdk_x11_get_default_xdisplay(); }
Atom atom(const char* name) { return gdk_x11_get_xatom_by_name(name); }

/// In the screen's pixels, and empty for a window that does not show.
GdkRectangle areaOf(Window window) {
  XWindowAttributes attributes{};
  if (XGetWindowAttributes(xDisplay(), window, &attributes) == 0 || attributes.map_state != IsViewable)
    return {};
  GdkRectangle area{0, 0, attributes.width, attributes.height};
  Window child = 0;
  XTranslateCoordinates(xDisplay(), window, attributes.root, 0, 0, &area.x, &area.y, &child);
  return area;
}

bool isButtonDown() {
  Window window = 0;
  int position = 0;
  unsigned state = 0;
  XQueryPointer(xDisplay(), DefaultRootWindow(xDisplay()), &window, &window, &position, &position, &position,
                &position, &state);
  return (state & (Button1Mask | Button2Mask | Button3Mask)) != 0;
}

Window createCover() {
  XSetWindowAttributes attributes{};
  attributes.override_redirect = True;
  const Window cover = XCreateWindow(xDisplay(), DefaultRootWindow(xDisplay()), 0, 0, 1, 1, 0, 0, InputOnly,
                                     nullptr, CWOverrideRedirect, &attributes);
  const Atom version = 5;
  XChangeProperty(xDisplay(), cover, atom("XdndAware"), XA_ATOM, 32, PropModeReplace,
                  reinterpret_cast<const unsigned char*>(&version), 1);
  return cover;
}

void reportDrag(DragStep step, GdkPoint at, const Paths& paths) {
  sendToPlugin(
      Writer(FromHelper::FilesDragged).u8(static_cast<std::uint8_t>(step)).f64(at.x).f64(at.y).texts(paths));
}

}  // namespace

DropTarget::DropTarget(unsigned long editorWindow)
    : editorWindow_(editorWindow),
      cover_(createCover()),
      selection_(gtk_clipboard_get(gdk_atom_intern_static_string("XdndSelection"))) {
  // Each drag on the desktop begins with its source taking this selection.
  const auto onOwner = +[](GtkClipboard* selection, GdkEventOwnerChange* event, DropTarget* self) {
    if (!event->owner || gdk_window_get_window_type(event->owner) != GDK_WINDOW_FOREIGN) return;
    const auto onTargets = +[](GtkClipboard*, GdkAtom* targets, int count, void* data) {
      if (targets && gtk_targets_include_uri(targets, count)) static_cast<DropTarget*>(data)->dragBegan();
    };
    gtk_clipboard_request_targets(selection, onTargets, self);
  };
  const auto onEvent = +[](GdkXEvent* raw, GdkEvent*, void* data) {
    auto* self = static_cast<DropTarget*>(data);
    const XClientMessageEvent& event = static_cast<XEvent*>(raw)->xclient;
    if (event.type != ClientMessage || event.window != self->cover_) return GDK_FILTER_CONTINUE;
    self->receive(event.message_type, event.data.l);
    return GDK_FILTER_REMOVE;
  };
  g_signal_connect(selection_, "owner-change", G_CALLBACK(onOwner), this);
  gdk_window_add_filter(nullptr, onEvent, this);
}

void DropTarget::dragBegan() {
  if (timer_ != 0 || !coverEditor()) return;
  // Nobody is told of a drag's end, and the host's window may be raised or moved before it.
  const auto look = +[](void* data) -> gboolean {
    auto* self = static_cast<DropTarget*>(data);
    if (self->coverEditor()) return G_SOURCE_CONTINUE;
    self->timer_ = 0;
    return G_SOURCE_REMOVE;
  };
  timer_ = g_timeout_add(100, look, this);
}

bool DropTarget::coverEditor() {
  const XErrorTrap trap;
  const bool isDragging = isButtonDown();
  const std::vector<Window> windows = windowsAround(editorWindow_);
  GdkRectangle area = areaOf(editorWindow_);
  origin_ = {area.x, area.y};
  for (const Window window : windows) {
    const GdkRectangle around = areaOf(window);
    gdk_rectangle_intersect(&area, &around, &area);
  }
  if (isDragging && area.width > 0 && !windows.empty()) {
    XWindowChanges changes{area.x, area.y, area.width, area.height, 0, windows.back(), Above};
    XConfigureWindow(xDisplay(), cover_, CWX | CWY | CWWidth | CWHeight | CWSibling | CWStackMode, &changes);
    XMapWindow(xDisplay(), cover_);
  } else {
    XUnmapWindow(xDisplay(), cover_);
  }
  // A source that has died says no goodbye.
  XWindowAttributes attributes{};
  if (visit_ && XGetWindowAttributes(xDisplay(), visit_->source, &attributes) == 0) leave();
  return isDragging || visit_;
}

void DropTarget::receive(unsigned long type, const long* data) {
  const auto source = static_cast<Window>(data[0]);
  if (type == atom("XdndEnter")) {
    leave();
    visit_ = Visit{source};
    const auto onUris =
        +[](GtkClipboard*, char** uris, void* self) { static_cast<DropTarget*>(self)->takeUris(uris); };
    return gtk_clipboard_request_uris(selection_, onUris, this);
  }
  if (!visit_ || visit_->source != source) return;
  if (type == atom("XdndLeave")) return leave();
  if (type == atom("XdndDrop")) visit_->dropped = true;
  if (type == atom("XdndPosition")) {
    visit_->at = {static_cast<int>(data[2] >> 16 & 0xffff) - origin_.x,
                  static_cast<int>(data[2] & 0xffff) - origin_.y};
    constexpr long accepts = 1;
    constexpr long wantsEveryMove = 2;
    const bool mayBeFiles = !visit_->paths || !visit_->paths->empty();
    tellSource("XdndStatus", mayBeFiles ? accepts | wantsEveryMove : 0, 0,
               mayBeFiles ? static_cast<long>(atom("XdndActionCopy")) : 0);
  }
  report();
}

void DropTarget::takeUris(char** uris) {
  if (!visit_) return;
  Paths& paths = visit_->paths.emplace();
  for (char** uri = uris; uri && *uri; ++uri) {
    g_autoptr(GFile) file = g_file_new_for_uri(*uri);
    if (g_autofree char* path = g_file_get_path(file)) paths.emplace_back(path);
  }
  report();
}

void DropTarget::report() {
  if (!visit_ || !visit_->paths) return;
  const bool taken = visit_->at && !visit_->paths->empty();
  if (taken) reportDrag(visit_->dropped ? DragStep::Dropped : DragStep::Over, *visit_->at, *visit_->paths);
  if (!visit_->dropped) return;
  tellSource("XdndFinished", taken, taken ? static_cast<long>(atom("XdndActionCopy")) : 0, 0);
  visit_.reset();
}

void DropTarget::leave() {
  if (visit_) reportDrag(DragStep::Left, {}, {});
  visit_.reset();
}

void DropTarget::tellSource(const char* type, long flags, long third, long fifth) const {
  if (!visit_) return;
  const XErrorTrap trap;
  XEvent event{};
  event.xclient.type = ClientMessage;
  event.xclient.window = visit_->source;
  event.xclient.message_type = atom(type);
  event.xclient.format = 32;
  event.xclient.data.l[0] = static_cast<long>(cover_);
  event.xclient.data.l[1] = flags;
  event.xclient.data.l[2] = third;
  event.xclient.data.l[4] = fifth;
  XSendEvent(xDisplay(), visit_->source, False, NoEventMask, &event);
}

}  // namespace trimpot::gui
