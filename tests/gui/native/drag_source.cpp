// Stands in for a file manager: a GTK window in the screen's bottom right corner, from which its arguments
// can be dragged. It prints "hovered", and for each drag "began", perhaps "failed", and "ended".

#include <gtk/gtk.h>

int main(int count, char** arguments) {
  gtk_init(nullptr, nullptr);
  char** uris = g_new0(char*, count);
  for (int i = 1; i < count; ++i) uris[i - 1] = g_filename_to_uri(arguments[i], nullptr, nullptr);

  GtkWidget* window = gtk_window_new(GTK_WINDOW_POPUP);
  gtk_window_move(GTK_WINDOW(window), 1530, 950);
  GtkWidget* button = gtk_button_new_with_label("Files");
  gtk_container_add(GTK_CONTAINER(window), button);
  gtk_drag_source_set(button, GDK_BUTTON1_MASK, nullptr, 0,
                      static_cast<GdkDragAction>(GDK_ACTION_COPY | GDK_ACTION_MOVE));
  gtk_drag_source_add_uri_targets(button);
  const auto onData = +[](GtkWidget*, GdkDragContext*, GtkSelectionData* data, guint, guint, char** list) {
    gtk_selection_data_set_uris(data, list);
  };
  g_signal_connect(button, "drag-data-get", G_CALLBACK(onData), static_cast<void*>(uris));

  const auto print = +[](const char* word) -> gboolean {
    g_print("%s\n", word);
    return FALSE;
  };
  const auto tell = [&](const char* signal, const char* word) {
    g_signal_connect_swapped(button, signal, G_CALLBACK(print), g_strdup(word));
  };
  tell("enter-notify-event", "hovered");
  tell("drag-begin", "began");
  tell("drag-failed", "failed");
  tell("drag-end", "ended");
  gtk_widget_show_all(window);
  gtk_main();
}
