#include "child_window.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace trimpot::gui {
namespace {

constexpr UINT wakeMessage = WM_USER;
constexpr UINT lendMessage = WM_USER + 1;
constexpr UINT restoreMessage = WM_USER + 2;

}  // namespace

ChildWindow::ChildWindow(std::uint32_t background, Listener listener)
    : background_(RGB(background >> 24, background >> 16, background >> 8)), listener_(std::move(listener)) {}

ChildWindow::~ChildWindow() { win32::destroyWindow(window_); }

bool ChildWindow::attach(HWND parent) {
  if (!IsWindow(parent)) return false;
  if (window_ != nullptr) return SetParent(window_, parent) != nullptr;
  window_ = class_.create(parent, WS_CHILD | WS_CLIPCHILDREN | WS_CLIPSIBLINGS | WS_TABSTOP,
                          static_cast<int>(size_.width), static_cast<int>(size_.height), this);
  return window_ != nullptr;
}

void ChildWindow::setBounds(Size size, double scale) {
  size_ = size;
  scale_ = scale;
  if (window_ == nullptr) return;
  SetWindowPos(window_, nullptr, 0, 0, static_cast<int>(size.width), static_cast<int>(size.height),
               SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
}

void ChildWindow::setVisible(bool visible) {
  if (window_ != nullptr) ShowWindow(window_, visible ? SW_SHOWNA : SW_HIDE);
}

bool ChildWindow::isConcealed() const {
  return !IsWindowVisible(GetParent(window_)) || IsIconic(GetAncestor(window_, GA_ROOT));
}

POINT ChildWindow::screenPosition() const {
  POINT corner{};
  ClientToScreen(window_, &corner);
  return corner;
}

void ChildWindow::wakeSoon() {
  if (window_ != nullptr && !waking_) waking_ = PostMessageW(window_, wakeMessage, 0, 0);
}

void ChildWindow::yieldFocus() const {
  HWND focus = GetFocus();
  if (window_ != nullptr && (focus == window_ || IsChild(window_, focus))) SetFocus(GetParent(window_));
}

void ChildWindow::postKey(const Keystroke& stroke) const {
  if (window_ == nullptr) return;
  const UINT message =
      stroke.down ? (stroke.system ? WM_SYSKEYDOWN : WM_KEYDOWN) : (stroke.system ? WM_SYSKEYUP : WM_KEYUP);
  // Posted, since a host looks up its shortcuts in its message loop. It asks for the modifiers there too, by
  // when the user may have let go, so they are lent from the message before to the one after.
  PostMessageW(window_, lendMessage, stroke.modifiers, 0);
  PostMessageW(GetParent(window_), message, stroke.key, MAKELPARAM(1, stroke.flags));
  PostMessageW(window_, restoreMessage, 0, 0);
}

void ChildWindow::showMessage(std::string_view text) {
  message_ = win32::widen(text);
  if (window_ == nullptr) return;
  // For screen readers.
  SetWindowTextW(window_, message_.c_str());
  InvalidateRect(window_, nullptr, FALSE);
}

void ChildWindow::paint() const {
  PAINTSTRUCT painting;
  HDC canvas = BeginPaint(window_, &painting);
  RECT area{};
  GetClientRect(window_, &area);
  SetDCBrushColor(canvas, background_);
  FillRect(canvas, &area, static_cast<HBRUSH>(GetStockObject(DC_BRUSH)));
  if (!message_.empty()) {
    const auto pixels = [this](int length) { return static_cast<int>(std::lround(length * scale_)); };
    LOGFONTW face{};
    face.lfHeight = -pixels(15);
    face.lfPitchAndFamily = VARIABLE_PITCH | FF_SWISS;
    std::wstring_view(L"Segoe UI").copy(face.lfFaceName, LF_FACESIZE - 1);
    HFONT font = CreateFontIndirectW(&face);
    HGDIOBJ previous = SelectObject(canvas, font);
    const int luma = 2 * GetRValue(background_) + 7 * GetGValue(background_) + GetBValue(background_);
    SetTextColor(canvas, luma > 1280 ? RGB(24, 24, 24) : RGB(232, 232, 232));
    SetBkMode(canvas, TRANSPARENT);
    InflateRect(&area, -pixels(20), -pixels(20));
    const UINT format = DT_CENTER | DT_WORDBREAK | DT_EDITCONTROL | DT_NOPREFIX;
    RECT needed = area;
    const LONG height = DrawTextW(canvas, message_.c_str(), -1, &needed, format | DT_CALCRECT);
    area.top += std::max<LONG>(0, (area.bottom - area.top - height) / 2);
    DrawTextW(canvas, message_.c_str(), -1, &area, format);
    DeleteObject(SelectObject(canvas, previous));
  }
  EndPaint(window_, &painting);
}

LRESULT CALLBACK ChildWindow::handleMessage(HWND window, UINT message, WPARAM wParam,
                                            LPARAM lParam) noexcept {
  auto* self = win32::ownerOf<ChildWindow>(window);
  if (self == nullptr) return DefWindowProcW(window, message, wParam, lParam);
  // Copies of the callbacks are called, since the listener may not survive a call.
  switch (message) {
    case wakeMessage:
      self->waking_ = false;
      Listener(self->listener_).woken();
      return 0;
    case lendMessage: self->modifiers_.lend(static_cast<Modifiers>(wParam)); return 0;
    case restoreMessage: self->modifiers_.restore(); return 0;
    case WM_SETFOCUS:
    case WM_KILLFOCUS: Listener(self->listener_).focusChanged(message == WM_SETFOCUS); return 0;
    case WM_ERASEBKGND: return 1;
    case WM_PAINT:
      self->paint();
      // It may be back in view, and a hidden editor's timer is slow.
      self->wakeSoon();
      return 0;
    // With no page to use them, all keys are the host's.
    case WM_KEYDOWN:
    case WM_KEYUP: PostMessageW(GetParent(window), message, wParam, lParam); return 0;
    case WM_NCDESTROY:
      self->window_ = nullptr;
      self->modifiers_.restore();
      break;
    default: break;
  }
  return DefWindowProcW(window, message, wParam, lParam);
}

}  // namespace trimpot::gui
