#include "plug.h"

#include <gdk/gdkx.h>
#include <gtk/gtk.h>
#include <gtk/gtkx.h>

#include <algorithm>
#include <utility>

namespace trimpot::gui {
namespace {

/// `KeyboardEvent.code` for each of Linux's key codes from 1 on; "-" marks a gap.
constexpr std::string_view keyNames =
    "Escape Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9 Digit0 Minus Equal Backspace Tab "
    "KeyQ KeyW KeyE KeyR KeyT KeyY KeyU KeyI KeyO KeyP BracketLeft BracketRight Enter ControlLeft "
    "KeyA KeyS KeyD KeyF KeyG KeyH KeyJ KeyK KeyL Semicolon Quote Backquote ShiftLeft Backslash "
    "KeyZ KeyX KeyC KeyV KeyB KeyN KeyM Comma Period Slash ShiftRight NumpadMultiply AltLeft Space CapsLock "
    "F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 NumLock ScrollLock Numpad7 Numpad8 Numpad9 NumpadSubtract "
    "Numpad4 Numpad5 Numpad6 NumpadAdd Numpad1 Numpad2 Numpad3 Numpad0 NumpadDecimal - - IntlBackslash F11 "
    "F12 "
    "IntlRo - - - - - - NumpadEnter ControlRight NumpadDivide PrintScreen AltRight - "
    "Home ArrowUp PageUp ArrowLeft ArrowRight End ArrowDown PageDown Insert Delete - - - - - NumpadEqual - "
    "Pause "
    "- NumpadComma - - IntlYen ";

/// 0 for a key that is not listed.
unsigned x11KeyCode(std::string_view code) {
  unsigned keyCode = 9;  // X11 adds 8.
  for (std::string_view rest = keyNames; !rest.empty(); ++keyCode) {
    const std::size_t end = rest.find(' ');
    if (rest.substr(0, end) == code) return keyCode;
    rest.remove_prefix(end + 1);
  }
  return 0;
}

Display* display() { return gdk_x11_get_default_xdisplay(); }
Window windowOf(GtkWidget* widget) { return gdk_x11_window_get_xid(gtk_widget_get_window(widget)); }

/// The host may destroy its windows at any time.
struct IgnoreErrors {
  IgnoreErrors() { gdk_x11_display_error_trap_push(gdk_display_get_default()); }
  ~IgnoreErrors() { gdk_x11_display_error_trap_pop_ignored(gdk_display_get_default()); }
};

void paintBackground(GtkWidget* widget, std::uint32_t rgba) {
  const auto channel = [rgba](int shift) { return ((rgba >> shift) & 0xff) * (rgba & 0xff) / 0xff; };
  g_autofree char* css = g_strdup_printf("*{background:rgb(%u,%u,%u)}", channel(24), channel(16), channel(8));
  g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
  gtk_css_provider_load_from_data(provider, css, -1, nullptr);
  gtk_style_context_add_provider(gtk_widget_get_style_context(widget), GTK_STYLE_PROVIDER(provider),
                                 GTK_STYLE_PROVIDER_PRIORITY_USER);
}

}  // namespace

Plug::Plug(unsigned long parent, GtkWidget* content, std::uint32_t background)
    : parent_(parent), plug_(g_object_ref(gtk_plug_new(parent))), content_(content) {
  paintBackground(plug_, background);
  gtk_widget_add_events(plug_, GDK_FOCUS_CHANGE_MASK);

  const auto onFocus = +[](GtkWidget*, GdkEventFocus* event, Plug* self) -> gboolean {
    if (self->focusLoss_ != 0) g_source_remove(std::exchange(self->focusLoss_, 0));
    if (event->in == 0 && event->send_event == 0) {
      self->loseFocusAfterClick();
      return TRUE;
    }
    self->tellFocus(event->in != 0);
    return FALSE;
  };
  const auto onPress = +[](GtkWidget*, GdkEvent* event, Plug* self) -> gboolean {
    self->setFocus(true, gdk_event_get_time(event));
    return FALSE;
  };
  const auto onKey = +[](GtkWidget*, GdkEventKey* event, Plug* self) -> gboolean {
    if (event->hardware_keycode < self->pressed_.size()) self->pressed_.set(event->hardware_keycode);
    self->keyTime_ = event->time;
    // Straight to the page: GtkWindow would take Tab and the arrows out of it when they go unused.
    gtk_widget_event(self->content_, reinterpret_cast<GdkEvent*>(event));
    return TRUE;
  };
  g_signal_connect(plug_, "focus-in-event", G_CALLBACK(onFocus), this);
  g_signal_connect(plug_, "focus-out-event", G_CALLBACK(onFocus), this);
  g_signal_connect(plug_, "key-press-event", G_CALLBACK(onKey), this);
  g_signal_connect(content, "button-press-event", G_CALLBACK(onPress), this);
  // A host may answer the window manager by taking the focus itself, after the press has reached us.
  g_signal_connect(content, "button-release-event", G_CALLBACK(onPress), this);
  g_signal_connect(content, "touch-event", G_CALLBACK(onPress), this);
  g_signal_connect(plug_, "delete-event", G_CALLBACK(gtk_true), nullptr);
  // Last, since WebKit then listens to the window's focus too, and must not hear what we hold back.
  gtk_container_add(GTK_CONTAINER(plug_), content);
}

void Plug::setSize(int width, int height) {
  gtk_widget_set_size_request(plug_, width, height);
  gtk_window_resize(GTK_WINDOW(plug_), width, height);
}

void Plug::setVisible(bool visible) {
  visible_ = visible;
  if (visible && !gtk_widget_get_visible(plug_)) {
    const IgnoreErrors ignore;
    gtk_widget_show_all(plug_);
    XMapWindow(display(), windowOf(plug_));
  }
  updateContent();
  if (watch_ != 0) g_source_remove(watch_);
  // Some hosts hide their window without a word, and X11 has no event for an ancestor's unmapping.
  const auto look = +[](void* self) -> gboolean {
    static_cast<Plug*>(self)->updateContent();
    return G_SOURCE_CONTINUE;
  };
  watch_ = visible ? g_timeout_add(200, look, this) : 0;
}

void Plug::updateContent() {
  const IgnoreErrors ignore;
  XWindowAttributes attributes{};
  const bool onScreen = visible_ && XGetWindowAttributes(display(), parent_, &attributes) != 0 &&
                        attributes.map_state == IsViewable;
  // WebKit stops animations and slows timers in a view that is not mapped.
  gtk_widget_set_child_visible(content_, onScreen);
  if (onScreen && !gtk_widget_is_focus(content_)) gtk_widget_grab_focus(content_);
}

void Plug::setFocus(bool focused, std::uint32_t time) {
  if (!focused || !gtk_widget_get_realized(plug_)) return;
  const IgnoreErrors ignore;
  XSetInputFocus(display(), windowOf(plug_), RevertToParent, time);
}

void Plug::loseFocusAfterClick() {
  const auto look = +[](void* data) -> gboolean {
    auto* self = static_cast<Plug*>(data);
    // In this order: the first waits for the X server, which brings the events of a click that is over.
    if (self->isPressed() || gdk_events_pending()) return G_SOURCE_CONTINUE;
    self->focusLoss_ = 0;
    if (!gtk_widget_get_realized(self->plug_)) return G_SOURCE_REMOVE;
    g_autoptr(GdkEvent) loss = gdk_event_new(GDK_FOCUS_CHANGE);
    loss->any.window = g_object_ref(gtk_widget_get_window(self->plug_));
    loss->any.send_event = TRUE;
    gtk_widget_event(self->plug_, loss);
    return G_SOURCE_REMOVE;
  };
  focusLoss_ = g_timeout_add(10, look, this);
}

bool Plug::isPressed() const {
  const IgnoreErrors ignore;
  Window root = 0;
  Window child = 0;
  GdkPoint onScreen{};
  GdkPoint at{};
  unsigned state = 0;
  XQueryPointer(display(), parent_, &root, &child, &onScreen.x, &onScreen.y, &at.x, &at.y, &state);
  // There is a child only while the pointer is over ours, with no other window in between.
  return child != 0 && (state & (Button1Mask | Button2Mask | Button3Mask)) != 0;
}

void Plug::tellFocus(bool focused) {
  enum XEmbedMessage : long { Activate = 1, Deactivate = 2, TakeFocus = 4, LoseFocus = 5 };
  const IgnoreErrors ignore;
  for (const long message : {focused ? Activate : Deactivate, focused ? TakeFocus : LoseFocus}) {
    XEvent event{};
    event.xclient.type = ClientMessage;
    event.xclient.window = windowOf(plug_);
    event.xclient.message_type = gdk_x11_get_xatom_by_name("_XEMBED");
    event.xclient.format = 32;
    event.xclient.data.l[1] = message;
    XSendEvent(display(), event.xclient.window, False, NoEventMask, &event);
  }
}

void Plug::forwardKey(const UnusedKey& key) {
  const unsigned keyCode = x11KeyCode(key.code);
  if (keyCode == 0 || !pressed_.test(keyCode)) return;
  const IgnoreErrors ignore;
  Window root = 0;
  Window host = 0;
  Window* children = nullptr;
  unsigned count = 0;
  if (XQueryTree(display(), parent_, &root, &host, &children, &count) == 0) return;
  XFree(children);

  const auto mask = [&](UnusedKey::Modifier modifier, unsigned bit) {
    return key.modifiers & modifier ? bit : 0U;
  };
  const bool numLock = gdk_keymap_get_num_lock_state(gdk_keymap_get_for_display(gdk_display_get_default()));
  XEvent event{};
  event.xkey.type = key.down ? KeyPress : KeyRelease;
  event.xkey.window = host;
  event.xkey.root = root;
  event.xkey.time = keyTime_;
  event.xkey.keycode = keyCode;
  event.xkey.state = mask(UnusedKey::Shift, ShiftMask) | mask(UnusedKey::Control, ControlMask) |
                     mask(UnusedKey::Alt, Mod1Mask) | mask(UnusedKey::Meta, Mod4Mask) |
                     (numLock ? Mod2Mask : 0);
  event.xkey.same_screen = True;
  // It climbs to the first of the host's windows that listens for keys.
  XSendEvent(display(), host, True, key.down ? KeyPressMask : KeyReleaseMask, &event);
}

}  // namespace trimpot::gui
