#pragma once

// Only the page knows whether it wants a key, so the host gets one late. It gets it as it was pressed.
// [main-thread]

#include <windows.h>

#include <deque>
#include <optional>

#include "../protocol.h"

namespace trimpot::gui {

/// A bit for each of Shift, Ctrl, Alt and the Windows key, on either side and on each.
using Modifiers = std::uint16_t;

/// As of the input that this thread is handling.
Modifiers heldModifiers();

struct Keystroke {
  UINT key = 0;
  bool down = false;
  bool system = false;  ///< `WM_SYSKEYDOWN` or `WM_SYSKEYUP`.
  UINT flags = 0;       ///< The scan code and the `KF_` bits.
  Modifiers modifiers = 0;
};

/// The last keys that WebView2 announced: those with Ctrl or Alt, and those that type nothing.
class KeyLog {
 public:
  void note(const Keystroke& stroke);
  /// A key that was not announced is made up from what the page says of it.
  std::optional<Keystroke> strokeFor(const UnusedKey& key);

 private:
  std::deque<Keystroke> strokes_;  ///< The newest first.
  UINT heldKey_ = 0;
  bool altGrHeld_ = false;
};

/// Changes what `GetKeyState` says of the modifiers on this thread, for a while.
class LentModifiers {
 public:
  LentModifiers() = default;
  ~LentModifiers() { restore(); }
  LentModifiers(const LentModifiers&) = delete;
  LentModifiers& operator=(const LentModifiers&) = delete;

  void lend(Modifiers modifiers) noexcept;
  void restore() noexcept;

 private:
  Modifiers changed_ = 0;
};

}  // namespace trimpot::gui
