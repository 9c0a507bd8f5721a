#pragma once

#include <bitset>

#include "../src/protocol.h"

using GtkWidget = struct _GtkWidget;  // NOLINT(bugprone-reserved-identifier): GTK's own name

namespace trimpot::gui {

/// The GTK window inside the plugin's X11 window. That one does not speak XEmbed, so this plays the
/// embedder's part too: mapping, size and focus. It lasts as long as the process.
class Plug {
 public:
  Plug(unsigned long parent, GtkWidget* content, std::uint32_t background);

  void setSize(int width, int height);
  void setVisible(bool visible);
  void setFocus(bool focused, std::uint32_t time = 0);
  /// Sends the host a key, provided that the user did press it.
  void forwardKey(const UnusedKey& key);

 private:
  /// Openbox holds each click back, gives the focus to the host's window, and only then lets us have the
  /// click, with which we take the focus again. A page that heard of this would close its menus and entries,
  /// so it hears of a loss only if that outlasts any click on it.
  void loseFocusAfterClick();
  /// Whether a mouse button is down over the page, even if the press has not reached us yet.
  bool isPressed() const;
  void tellFocus(bool focused);
  void updateContent();

  unsigned long parent_;
  GtkWidget* plug_;
  GtkWidget* content_;
  bool visible_ = false;
  unsigned watch_ = 0;
  /// The timer that runs while the focus is gone and the page has not been told.
  unsigned focusLoss_ = 0;
  std::bitset<256> pressed_;
  std::uint32_t keyTime_ = 0;
};

}  // namespace trimpot::gui
