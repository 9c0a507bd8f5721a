#pragma once

#include <webkit2/webkit2.h>

#include <functional>

#include "../src/file_dialog.h"

namespace trimpot::gui {

/// GTK's file dialogs, for the plugin and for `<input type=file>`. Each stays above the host's window, and
/// leaves the editor usable. It lasts as long as the process.
class FileChooser {
 public:
  FileChooser(unsigned long editorWindow, GtkWidget* view);

  /// Answers with `FromHelper::FilesChosen`.
  void show(const FileDialog& dialog);
  void close();

 private:
  struct Shown {
    GtkWidget* dialog = nullptr;
    std::function<void(const Paths&)> done;
    /// For a name to save as that has none.
    std::string extension;
  };

  void showForInput(WebKitFileChooserRequest* request);
  void open(Shown& shown, const FileDialog& dialog, GtkFileFilter* filter);

  unsigned long editorWindow_;
  Shown forPlugin_;
  Shown forInput_;
};

}  // namespace trimpot::gui
