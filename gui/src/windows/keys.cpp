#include "keys.h"

#include <algorithm>
#include <array>
#include <utility>

namespace trimpot::gui {
namespace {

/// The first four are in the order of `UnusedKey::Modifier`, and the next three are their left keys.
constexpr std::array modifierKeys{VK_SHIFT, VK_CONTROL, VK_MENU,     VK_LWIN,  VK_LSHIFT, VK_LCONTROL,
                                  VK_LMENU, VK_RSHIFT,  VK_RCONTROL, VK_RMENU, VK_RWIN};
constexpr Modifiers eitherSide = UnusedKey::Shift | UnusedKey::Control | UnusedKey::Alt;
constexpr std::size_t maxLoggedKeys = 64;

Modifiers readModifiers(decltype(GetKeyState)* stateOf) {
  Modifiers held = 0;
  for (std::size_t i = 0; i < modifierKeys.size(); ++i) held |= stateOf(modifierKeys[i]) < 0 ? 1 << i : 0;
  return held;
}

void writeModifiers(Modifiers which, Modifiers held) {
  std::array<BYTE, 256> state{};
  if (which == 0 || !GetKeyboardState(state.data())) return;
  for (std::size_t i = 0; i < modifierKeys.size(); ++i) {
    BYTE& key = state[modifierKeys[i]];
    if ((which >> i & 1) != 0) key = (held >> i & 1) != 0 ? key | 0x80 : key & 0x7f;
  }
  SetKeyboardState(state.data());
}

/// The keys that share a scan code with one on the left of the keyboard, or on its number pad.
bool isExtendedKey(std::string_view code) {
  constexpr std::string_view prefixes[] = {
      "Arrow",       "Page",    "Home",         "End",      "Insert",      "Delete",      "Meta",
      "ContextMenu", "NumLock", "ControlRight", "AltRight", "NumpadEnter", "NumpadDivide"};
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) { return code.starts_with(prefix); });
}

Keystroke madeUp(const UnusedKey& key) {
  const bool alt = (key.modifiers & UnusedKey::Alt) != 0;
  const bool system =
      (alt || key.keyCode == VK_MENU || key.keyCode == VK_F10) && (key.modifiers & UnusedKey::Control) == 0;
  const Modifiers held = key.modifiers & eitherSide;
  return {.key = key.keyCode,
          .down = key.down,
          .system = system,
          .flags = MapVirtualKeyW(key.keyCode, MAPVK_VK_TO_VSC) |
                   (isExtendedKey(key.code) ? KF_EXTENDED : 0) | (system && alt ? KF_ALTDOWN : 0) |
                   (key.down ? 0 : KF_UP),
          .modifiers = static_cast<Modifiers>(held | held << 4 | (key.modifiers & UnusedKey::Meta))};
}

}  // namespace

Modifiers heldModifiers() { return readModifiers(GetKeyState); }

void KeyLog::note(const Keystroke& stroke) {
  if (strokes_.size() == maxLoggedKeys) strokes_.pop_back();
  strokes_.push_front(stroke);
}

std::optional<Keystroke> KeyLog::strokeFor(const UnusedKey& key) {
  if (key.keyCode == 0 || key.keyCode > 0xfe) return {};
  const Keystroke told = madeUp(key);
  // AltGr is Ctrl and Alt to Windows, and neither to the page.
  if (key.code == "AltRight") altGrHeld_ = key.down && (key.modifiers & UnusedKey::Alt) == 0;
  const Modifiers held =
      (told.modifiers & eitherSide) | (altGrHeld_ ? UnusedKey::Control | UnusedKey::Alt : 0);
  // The log also has the keys that the page used, and a Ctrl+Z of those must not stand for a later Z.
  const auto noted = std::ranges::find_if(strokes_, [&](const Keystroke& stroke) {
    return stroke.key == told.key && stroke.down == told.down && (stroke.modifiers & eitherSide) == held;
  });
  Keystroke stroke = noted != strokes_.end() ? *noted : told;
  // A repeat is one of a key that the host has had, and only the last key to go down repeats.
  const bool wasDown = !key.down || heldKey_ == key.keyCode;
  if (key.down || heldKey_ == key.keyCode) heldKey_ = key.down ? key.keyCode : 0;
  stroke.flags = wasDown ? stroke.flags | KF_REPEAT : stroke.flags & ~KF_REPEAT;
  return stroke;
}

void LentModifiers::lend(Modifiers modifiers) noexcept {
  changed_ |= heldModifiers() ^ modifiers;
  writeModifiers(changed_, modifiers);
}

// To what the keyboard says, not to what was there: the browser's thread shares this state, and may have
// taken a release meanwhile.
void LentModifiers::restore() noexcept {
  if (changed_ != 0) writeModifiers(std::exchange(changed_, 0), readModifiers(GetAsyncKeyState));
}

}  // namespace trimpot::gui
