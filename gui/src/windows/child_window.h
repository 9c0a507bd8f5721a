#pragma once

// The editor's own window inside the host's. It holds the browser's, and shows the background and any
// message without one. Nothing of the host's is subclassed or hooked. [main-thread]

#include "../../../core/src/platform/win32.h"
#include "../backend.h"
#include "keys.h"

namespace trimpot::gui {

class ChildWindow {
 public:
  /// Either may destroy the window.
  struct Listener {
    std::function<void()> woken;
    std::function<void(bool focused)> focusChanged;
  };

  ChildWindow(std::uint32_t background, Listener listener);
  ~ChildWindow();
  ChildWindow(const ChildWindow&) = delete;
  ChildWindow& operator=(const ChildWindow&) = delete;

  /// Makes the window, or moves it to another parent.
  bool attach(HWND parent);
  /// Null before `attach`, and once the host has destroyed the parent.
  HWND handle() const { return window_; }

  void setBounds(Size size, double scale);
  void setVisible(bool visible);
  /// A window around it is hidden or minimised.
  bool isConcealed() const;
  POINT screenPosition() const;

  /// Calls `Listener::woken` from the host's message loop, once for any number of calls.
  void wakeSoon();
  /// Gives the focus to the host, if it is in this window.
  void yieldFocus() const;
  /// Gives the host a key, with the modifiers that it had.
  void postKey(const Keystroke& stroke) const;
  void showMessage(std::string_view text);

 private:
  static LRESULT CALLBACK handleMessage(HWND window, UINT message, WPARAM wParam, LPARAM lParam) noexcept;
  void paint() const;

  COLORREF background_;
  Listener listener_;
  win32::WindowClass class_{L"Editor", handleMessage};
  HWND window_ = nullptr;
  Size size_;
  double scale_ = 1;
  bool waking_ = false;
  LentModifiers modifiers_;
  std::wstring message_;
};

}  // namespace trimpot::gui
