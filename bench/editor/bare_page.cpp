// The least that shows a WebKitGTK page of the gain editor's size: no script, no plugin, no embedding.
// Like the editor, it has an ephemeral session and no hardware acceleration. An argument is its HTML.

#include <webkit2/webkit2.h>

int main(int count, char** arguments) {
  gtk_init(nullptr, nullptr);
  auto* view = WEBKIT_WEB_VIEW(webkit_web_view_new_with_context(webkit_web_context_new_ephemeral()));
  webkit_settings_set_hardware_acceleration_policy(webkit_web_view_get_settings(view),
                                                   WEBKIT_HARDWARE_ACCELERATION_POLICY_NEVER);
  const char* plain = "<!doctype html><body style='background:linear-gradient(90deg,red,blue)'>Text";
  webkit_web_view_load_html(view, count > 1 ? arguments[1] : plain, nullptr);
  GtkWidget* window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  gtk_window_set_default_size(GTK_WINDOW(window), 640, 400);
  gtk_container_add(GTK_CONTAINER(window), GTK_WIDGET(view));
  gtk_widget_show_all(window);
  gtk_main();
}
