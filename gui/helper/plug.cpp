#include "plug.h"

#include <gdk/gdkx.h>
#include <gtk/gtk.h>
#include <gtk/gtkx.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "host_windows.h"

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
    "- NumpadComma - - IntlYen OSLeft OSRight ";

/// How long before or after a click a compositor's change of focus may come, in microseconds.
constexpr gint64 clickSpread = 250'000;

/// X11's key codes, which are Linux's plus 8.
const std::map<std::string_view, unsigned>& keyCodes() {
  static const auto codes = [] {
    std::map<std::string_view, unsigned> all{
        {"MediaTrackNext", 171}, {"MediaPlayPause", 172}, {"MediaTrackPrevious", 173}, {"MediaStop", 174}};
    unsigned keyCode = 9;
    for (std::string_view rest = keyNames; !rest.empty(); ++keyCode) {
      const std::size_t end = rest.find(' ');
      if (rest[0] != '-') all[rest.substr(0, end)] = keyCode;
      rest.remove_prefix(end + 1);
    }
    return all;
  }();
  return codes;
}

bool isListed(unsigned keyCode) {
  return std::ranges::any_of(keyCodes(), [&](const auto& entry) { return entry.second == keyCode; });
}

Display* display() { return gdk_x11_get_default_xdisplay(); }
Window windowOf(GtkWidget* widget) { return gdk_x11_window_get_xid(gtk_widget_get_window(widget)); }

bool focusIsAround(Window window) {
  Window focus = 0;
  int revert = 0;
  XGetInputFocus(display(), &focus, &revert);
  return std::ranges::count(windowsAround(window), focus) != 0;
}

/// The buttons and modifiers that are down, even if their events have not reached us yet. Nothing unless the
/// pointer is over a child of the window, with no other window in between.
std::optional<unsigned> pointerStateIn(Window window) {
  Window root = 0;
  Window child = 0;
  GdkPoint onScreen{};
  GdkPoint at{};
  unsigned state = 0;
  XQueryPointer(display(), window, &root, &child, &onScreen.x, &onScreen.y, &at.x, &at.y, &state);
  return child != 0 ? std::optional(state) : std::nullopt;
}

void paintBackground(GtkWidget* widget, std::uint32_t rgba) {
  const auto channel = [rgba](int shift) { return ((rgba >> shift) & 0xff) * (rgba & 0xff) / 0xff; };
  g_autofree char* css = g_strdup_printf("*{background:rgb(%u,%u,%u)}", channel(24), channel(16), channel(8));
  g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
  gtk_css_provider_load_from_data(provider, css, -1, nullptr);
  gtk_style_context_add_provider(gtk_widget_get_style_context(widget), GTK_STYLE_PROVIDER(provider),
                                 GTK_STYLE_PROVIDER_PRIORITY_USER);
}

/// Dialogs and the list of a `<select>` are GTK's, which the page's zoom does not reach.
void zoomFonts(double zoom) {
  static GtkCssProvider* const provider = gtk_css_provider_new();
  g_autofree char* css = g_strdup_printf("window{font-size:%d%%}", static_cast<int>(100 * zoom));
  gtk_css_provider_load_from_data(provider, css, -1, nullptr);
  gtk_style_context_add_provider_for_screen(gdk_screen_get_default(), GTK_STYLE_PROVIDER(provider),
                                            GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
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
    self->clickedAt_ = g_get_monotonic_time();
    self->setFocus(true, gdk_event_get_time(event));
    return FALSE;
  };
  const auto onKey = +[](GtkWidget*, GdkEventKey* event, Plug* self) -> gboolean {
    self->keyStates_[event->hardware_keycode] = event->state;
    if (!isListed(event->hardware_keycode)) self->unlistedKey_ = event->hardware_keycode;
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

void Plug::setSize(int width, int height, double scale) {
  const int whole = wholeScale(scale);
  gdk_x11_display_set_window_scale(gdk_display_get_default(), whole);
  if (std::exchange(scale_, scale) != scale) zoomFonts(scale / whole);
  width = (width + whole - 1) / whole;
  height = (height + whole - 1) / whole;
  gtk_widget_set_size_request(plug_, width, height);
  gtk_window_resize(GTK_WINDOW(plug_), width, height);
  if (!gtk_widget_get_realized(plug_)) return;
  // A new scale resizes the window too. GTK can take that for the answer to its own request, and stop early.
  const XErrorTrap trap;
  XResizeWindow(display(), windowOf(plug_), width * whole, height * whole);
}

void Plug::setVisible(bool visible) {
  visible_ = visible;
  if (visible && !gtk_widget_get_visible(plug_)) {
    const XErrorTrap trap;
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
  watch_ = visible ? g_timeout_add(500, look, this) : 0;
}

void Plug::updateContent() {
  const XErrorTrap trap;
  XWindowAttributes attributes{};
  const bool onScreen = visible_ && XGetWindowAttributes(display(), parent_, &attributes) != 0 &&
                        attributes.map_state == IsViewable;
  // WebKit stops animations and slows timers in a view that is not mapped.
  gtk_widget_set_child_visible(content_, onScreen);
  if (onScreen && !gtk_widget_is_focus(content_)) gtk_widget_grab_focus(content_);
}

void Plug::setFocus(bool focused, std::uint32_t time) {
  if (!focused || !gtk_widget_get_realized(plug_)) return;
  const XErrorTrap trap;
  XSetInputFocus(display(), windowOf(plug_), RevertToParent, time);
}

void Plug::loseFocusAfterClick() {
  const auto look = +[](void* data) -> gboolean {
    auto* self = static_cast<Plug*>(data);
    // In this order: the first waits for the X server, which brings the events of a click that is over.
    if (self->clickMayKeepFocus() || gdk_events_pending()) return G_SOURCE_CONTINUE;
    self->focusLoss_ = 0;
    if (!gtk_widget_get_realized(self->plug_)) return G_SOURCE_REMOVE;
    g_autoptr(GdkEvent) loss = gdk_event_new(GDK_FOCUS_CHANGE);
    loss->any.window = g_object_ref(gtk_widget_get_window(self->plug_));
    loss->any.send_event = TRUE;
    gtk_widget_event(self->plug_, loss);
    return G_SOURCE_REMOVE;
  };
  lostAt_ = g_get_monotonic_time();
  focusLoss_ = g_timeout_add(10, look, this);
}

bool Plug::clickMayKeepFocus() {
  const XErrorTrap trap;
  const auto state = pointerStateIn(parent_);
  if (!state) return false;
  if ((*state & (Button1Mask | Button2Mask | Button3Mask)) != 0) return true;
  if (!focusIsAround(parent_)) return false;
  // Weston's change of focus and its click take different ways to Xwayland, so either may be first.
  if (lostAt_ - std::exchange(clickedAt_, 0) < clickSpread) setFocus(true);
  return g_get_monotonic_time() - lostAt_ < clickSpread;
}

void Plug::tellFocus(bool focused) {
  enum XEmbedMessage : long { Activate = 1, Deactivate = 2, TakeFocus = 4, LoseFocus = 5 };
  const XErrorTrap trap;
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
  // WebKit has no names for many keys, such as Record and Rewind.
  const auto listed = keyCodes().find(key.code);
  const auto pressed = keyStates_.find(listed != keyCodes().end() ? listed->second : unlistedKey_);
  if (pressed == keyStates_.end()) return;
  const XErrorTrap trap;
  const std::vector<Window> around = windowsAround(parent_);
  if (around.size() < 2) return;
  const Window host = around[1];

  const auto mask = [&](UnusedKey::Modifier modifier, unsigned bit) {
    return key.modifiers & modifier ? bit : 0U;
  };
  // What a page cannot see: the locks, Super, AltGr, and in the top bits the keyboard's layout.
  constexpr unsigned unseen = LockMask | Mod2Mask | Mod3Mask | Mod4Mask | Mod5Mask | 3U << 13;
  XEvent event{};
  event.xkey.type = key.down ? KeyPress : KeyRelease;
  event.xkey.window = host;
  event.xkey.root = gdk_x11_get_default_root_xwindow();
  event.xkey.time = keyTime_;
  event.xkey.keycode = pressed->first;
  event.xkey.state = mask(UnusedKey::Shift, ShiftMask) | mask(UnusedKey::Control, ControlMask) |
                     mask(UnusedKey::Alt, Mod1Mask) | (pressed->second & unseen);
  event.xkey.same_screen = True;
  // It climbs to the first of the host's windows that listens for keys.
  XSendEvent(display(), host, True, key.down ? KeyPressMask : KeyReleaseMask, &event);
}

}  // namespace trimpot::gui
