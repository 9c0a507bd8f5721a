#include "editor_window.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include <stdexcept>

namespace trimpot::host {
namespace {

Atom atom(Display* display, const char* name) { return XInternAtom(display, name, False); }

}  // namespace

EditorWindow::EditorWindow(Plugin& plugin, RunLoop& loop, const WindowOptions& options)
    : loop_(loop), display_(XOpenDisplay(nullptr), XCloseDisplay) {
  if (!display_) throw std::runtime_error("Cannot open an X11 display. Is DISPLAY set?");
  const std::string& name = plugin.identity().name;
  editor_ = plugin.createEditor();
  if (!editor_) throw std::runtime_error(name + " has no editor for X11.");
  if (options.scale) editor_->setScale(*options.scale);
  size_ = editor_->size();
  // Some plugins know their size only once they are attached.
  if (size_.width == 0 || size_.height == 0) size_ = {640, 400};

  Display* x11 = display();
  topLevel_ = XCreateSimpleWindow(x11, DefaultRootWindow(x11), options.x, options.y, size_.width,
                                  size_.height, 0, 0, 0);
  parent_ = XCreateSimpleWindow(x11, topLevel_, 0, 0, size_.width, size_.height, 0, 0, 0);
  XSelectInput(x11, topLevel_, StructureNotifyMask | KeyPressMask | KeyReleaseMask);
  XStoreName(x11, topLevel_, name.c_str());
  XChangeProperty(x11, topLevel_, atom(x11, "_NET_WM_NAME"), atom(x11, "UTF8_STRING"), 8, PropModeReplace,
                  reinterpret_cast<const unsigned char*>(name.data()), static_cast<int>(name.size()));
  Atom close = atom(x11, "WM_DELETE_WINDOW");
  XSetWMProtocols(x11, topLevel_, &close, 1);
  setSizeHints(size_);
  XMapWindow(x11, parent_);
  XMapWindow(x11, topLevel_);
  XSync(x11, False);

  editor_->onResizeRequest = [this](Size size) {
    resize(size);
    return size;
  };
  if (!editor_->attach(parent_)) throw std::runtime_error(name + " refused to put its editor in the window.");
  if (options.callShow) editor_->show();
  if (const Size size = editor_->size(); size != size_ && size.width > 0 && size.height > 0) resize(size);

  idle_ = loop_.addIdle([this] {
    while (XPending(display()) > 0) {
      XEvent event;
      XNextEvent(display(), &event);
      handle(event);
    }
  });
}

EditorWindow::~EditorWindow() { loop_.remove(idle_); }

void EditorWindow::setSizeHints(Size size) {
  if (editor_->canResize()) return;
  XSizeHints hints{};
  hints.flags = PMinSize | PMaxSize;
  hints.min_width = hints.max_width = static_cast<int>(size.width);
  hints.min_height = hints.max_height = static_cast<int>(size.height);
  XSetWMNormalHints(display(), topLevel_, &hints);
}

void EditorWindow::resize(Size size) {
  size_ = size;
  setSizeHints(size);
  resizeSerial_ = NextRequest(display());
  XResizeWindow(display(), topLevel_, size.width, size.height);
  XResizeWindow(display(), parent_, size.width, size.height);
  XFlush(display());
}

void EditorWindow::handle(XEvent& event) {
  if (event.type == ClientMessage) {
    wantsClose_ |= static_cast<Atom>(event.xclient.data.l[0]) == atom(display(), "WM_DELETE_WINDOW");
  } else if (event.type == KeyPress || event.type == KeyRelease) {
    KeySym symbol = NoSymbol;
    XLookupString(&event.xkey, nullptr, 0, &symbol, nullptr);
    const char* key = XKeysymToString(symbol);
    if (onKey && key) onKey(key, event.type == KeyPress);
  } else if (event.type == ConfigureNotify && event.xany.serial >= resizeSerial_) {
    const Size size{static_cast<std::uint32_t>(event.xconfigure.width),
                    static_cast<std::uint32_t>(event.xconfigure.height)};
    if (size == size_ || !editor_->canResize()) return;
    // The window stays as the user made it: fighting a window manager over a size never ends well.
    size_ = size;
    XResizeWindow(display(), parent_, size.width, size.height);
    editor_->setSize(editor_->adjustSize(size));
  }
}

}  // namespace trimpot::host
