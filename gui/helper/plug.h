#pragma once

#include <map>

#include "../src/protocol.h"

using GtkWidget = struct _GtkWidget;  // NOLINT(bugprone-reserved-identifier): GTK's own name

namespace trimpot::gui {

/// GTK has only whole scales, and the page's zoom does the rest. That must not have to shrink the page, since
/// WebKit keeps text from being zoomed to less than 9 pixels.
inline int wholeScale(double scale) { return scale < 1 ? 1 : static_cast<int>(scale); }

/// The GTK window inside the plugin's X11 window. That one does not speak XEmbed, so this plays the
/// embedder's part too: mapping, size and focus. It lasts as long as the process.
class Plug {
 public:
  Plug(unsigned long parent, GtkWidget* content, std::uint32_t background);

  /// The size is in the screen's pixels.
  void setSize(int width, int height, double scale);
  void setVisible(bool visible);
  void setFocus(bool focused, std::uint32_t time = 0);
  /// Sends the host a key, provided that the user did press it.
  void forwardKey(const UnusedKey& key);

 private:
  /// Openbox holds each click back, gives the focus to the host's window, and only then lets us have the
  /// click, with which we take the focus again. A page that heard of this would close its menus and entries,
  /// so it hears of a loss only if that outlasts any click on it.
  void loseFocusAfterClick();
  /// Whether a click on the page is under way or may yet come. After one that is just over, takes the focus
  /// back.
  bool clickMayKeepFocus();
  void tellFocus(bool focused);
  void updateContent();

  unsigned long parent_;
  GtkWidget* plug_;
  GtkWidget* content_;
  double scale_ = 1;
  bool visible_ = false;
  unsigned watch_ = 0;
  /// The timer that runs while the focus is gone and the page has not been told.
  unsigned focusLoss_ = 0;
  std::int64_t lostAt_ = 0;
  std::int64_t clickedAt_ = 0;
  /// X11's modifiers at the last press of each key code.
  std::map<unsigned, unsigned> keyStates_;
  /// The last key that was pressed and is not in our list of names.
  unsigned unlistedKey_ = 0;
  std::uint32_t keyTime_ = 0;
};

}  // namespace trimpot::gui
