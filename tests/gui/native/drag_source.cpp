// Stands in for a file manager: a GTK window from which its arguments can be dragged.

#include <gtk/gtk.h>

int main(int count, char** arguments) {
  gtk_init(nullptr, nullptr);
  char** uris = g_new0(char*, count);
  for (int i = 1; i < count; ++i) uris[i - 1] = g_filename_to_uri(arguments[i], nullptr, nullptr);

  GtkWidget* window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  gtk_window_set_title(GTK_WINDOW(window), "Drag source");
  gtk_window_set_default_size(GTK_WINDOW(window), 120, 80);
  GtkWidget* button = gtk_button_new_with_label("Files");
  gtk_container_add(GTK_CONTAINER(window), button);
  gtk_drag_source_set(button, GDK_BUTTON1_MASK, nullptr, 0,
                      static_cast<GdkDragAction>(GDK_ACTION_COPY | GDK_ACTION_MOVE));
  gtk_drag_source_add_uri_targets(button);
  const auto onData = +[](GtkWidget*, GdkDragContext*, GtkSelectionData* data, guint, guint, char** list) {
    gtk_selection_data_set_uris(data, list);
  };
  g_signal_connect(button, "drag-data-get", G_CALLBACK(onData), static_cast<void*>(uris));
  gtk_widget_show_all(window);
  gtk_main();
}
