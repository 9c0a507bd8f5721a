#include "file_chooser.h"

#include <algorithm>
#include <cstring>

#include "host_windows.h"
#include "plugin_link.h"

namespace trimpot::gui {
namespace {

/// Where the user last chose a file.
std::string lastFolder;

/// In the user's language, from GTK's own translations.
const char* translated(const char* text) { return g_dgettext("gtk30", text); }

/// The one of the host's windows that the window manager knows.
Window hostWindowAround(Window editor) {
  const XErrorTrap trap;
  const std::vector<Window> windows = windowsAround(editor);
  for (const Window window : windows) {
    int count = 0;
    Atom* names = XListProperties(gdk_x11_get_default_xdisplay(), window, &count);
    const bool isManaged = std::count(names, names + count, gdk_x11_get_xatom_by_name("WM_STATE")) > 0;
    XFree(names);
    if (isManaged) return window;
  }
  return windows.empty() ? 0 : windows.back();
}

GtkFileFilter* filterFor(const std::vector<std::string>& extensions) {
  if (extensions.empty()) return nullptr;
  GtkFileFilter* filter = gtk_file_filter_new();
  std::string name;
  for (const std::string& extension : extensions) {
    name += (name.empty() ? "*." : ", *.") + extension;
    // GTK 3's patterns mind the case.
    std::string pattern = "*.";
    for (const char c : extension) pattern += {'[', c, g_ascii_toupper(c), ']'};
    gtk_file_filter_add_pattern(filter, pattern.c_str());
  }
  gtk_file_filter_set_name(filter, name.c_str());
  return filter;
}

Paths chosenIn(GtkFileChooser* chooser) {
  Paths paths;
  GSList* names = gtk_file_chooser_get_filenames(chooser);
  for (const GSList* name = names; name; name = name->next)
    paths.emplace_back(static_cast<char*>(name->data));
  g_slist_free_full(names, g_free);
  if (!paths.empty()) lastFolder = paths[0].substr(0, paths[0].rfind('/') + 1);
  return paths;
}

/// Goes through the dialog again, so that it asks before the file with this name is replaced.
void saveAs(GtkWidget* dialog, const std::string& path) {
  g_autofree char* name = g_filename_display_name(path.c_str());
  gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), name);
  const auto accept = +[](void* shown) -> gboolean {
    gtk_dialog_response(GTK_DIALOG(shown), GTK_RESPONSE_ACCEPT);
    return G_SOURCE_REMOVE;
  };
  g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, accept, g_object_ref(dialog), g_object_unref);
}

}  // namespace

FileChooser::FileChooser(unsigned long editorWindow, GtkWidget* view) : editorWindow_(editorWindow) {
  // WebKit's own dialog is modal, and tied to our window, which the window manager has never heard of.
  const auto onRequest =
      +[](WebKitWebView*, WebKitFileChooserRequest* request, FileChooser* self) -> gboolean {
    self->showForInput(request);
    return TRUE;
  };
  g_signal_connect(view, "run-file-chooser", G_CALLBACK(onRequest), this);
}

void FileChooser::show(const FileDialog& dialog) {
  forPlugin_.done = [save = dialog.save](const Paths& paths) {
    sendToPlugin(Writer(FromHelper::FilesChosen).u8(save).texts(paths));
  };
  open(forPlugin_, dialog, filterFor(dialog.extensions));
}

void FileChooser::close() {
  if (forPlugin_.dialog) gtk_widget_destroy(forPlugin_.dialog);
}

void FileChooser::showForInput(WebKitFileChooserRequest* request) {
  if (forInput_.dialog) gtk_dialog_response(GTK_DIALOG(forInput_.dialog), GTK_RESPONSE_CANCEL);
  forInput_.done = [held = g_object_ref(request)](const Paths& paths) {
    // WebKit unescapes what it is given, which would change a path that holds a percent sign.
    g_autoptr(GPtrArray) escaped = g_ptr_array_new_with_free_func(g_free);
    for (const std::string& path : paths)
      g_ptr_array_add(escaped, g_uri_escape_string(path.c_str(), "/", FALSE));
    g_ptr_array_add(escaped, nullptr);
    if (paths.empty()) {
      webkit_file_chooser_request_cancel(held);
    } else {
      webkit_file_chooser_request_select_files(held, reinterpret_cast<const char* const*>(escaped->pdata));
    }
    g_object_unref(held);
  };
  FileDialog dialog;
  dialog.multiple = webkit_file_chooser_request_get_select_multiple(request) != 0;
  GtkFileFilter* filter = webkit_file_chooser_request_get_mime_types_filter(request);
  if (filter) {
    g_autofree char* types =
        g_strjoinv(", ", const_cast<char**>(webkit_file_chooser_request_get_mime_types(request)));
    gtk_file_filter_set_name(filter, types);
  }
  open(forInput_, dialog, filter);
}

void FileChooser::open(Shown& shown, const FileDialog& dialog, GtkFileFilter* filter) {
  const char* verb = translated(dialog.save ? "_Save" : "_Open");
  std::string title = verb;
  std::erase(title, '_');
  GtkWidget* widget = shown.dialog = gtk_file_chooser_dialog_new(
      (dialog.title.empty() ? title : dialog.title).c_str(), nullptr,
      dialog.save ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, translated("_Cancel"),
      GTK_RESPONSE_CANCEL, verb, GTK_RESPONSE_ACCEPT, nullptr);
  GtkFileChooser* chooser = GTK_FILE_CHOOSER(widget);
  gtk_dialog_set_default_response(GTK_DIALOG(widget), GTK_RESPONSE_ACCEPT);
  gtk_file_chooser_set_select_multiple(chooser, dialog.multiple && !dialog.save);
  gtk_file_chooser_set_do_overwrite_confirmation(chooser, TRUE);
  gtk_file_chooser_set_current_folder(chooser, lastFolder.empty() ? g_get_home_dir() : lastFolder.c_str());
  if (dialog.save) gtk_file_chooser_set_current_name(chooser, dialog.name.c_str());
  if (filter) gtk_file_chooser_add_filter(chooser, filter);

  shown.extension = dialog.save && !dialog.extensions.empty() ? dialog.extensions.front() : "";
  const auto onResponse = +[](GtkWidget* answered, int response, Shown* self) {
    const Paths paths = response == GTK_RESPONSE_ACCEPT ? chosenIn(GTK_FILE_CHOOSER(answered)) : Paths();
    if (!paths.empty() && !self->extension.empty() &&
        paths[0].find('.', paths[0].rfind('/')) == std::string::npos)
      return saveAs(answered, paths[0] + '.' + self->extension);
    gtk_widget_destroy(answered);
    self->done(paths);
  };
  g_signal_connect(widget, "response", G_CALLBACK(onResponse), &shown);
  g_signal_connect(widget, "destroy", G_CALLBACK(gtk_widget_destroyed), &shown.dialog);

  // In a group of its own, its question about overwriting does not lock the page.
  g_autoptr(GtkWindowGroup) group = gtk_window_group_new();
  gtk_window_group_add_window(group, GTK_WINDOW(widget));
  gtk_widget_realize(widget);
  GdkWindow* window = gtk_widget_get_window(widget);
  if (const Window host = hostWindowAround(editorWindow_))
    XSetTransientForHint(gdk_x11_get_default_xdisplay(), gdk_x11_window_get_xid(window), host);
  // Without a time, a window manager may take it for a window that steals the focus.
  gtk_window_present_with_time(GTK_WINDOW(widget), gdk_x11_get_server_time(window));
}

}  // namespace trimpot::gui
