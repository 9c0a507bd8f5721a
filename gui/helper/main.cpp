// The helper's module: a GTK main loop that does what the plugin says.

#include <glib-unix.h>

#include <algorithm>
#include <array>
#include <optional>

#include "drop_target.h"
#include "file_chooser.h"
#include "page.h"
#include "plug.h"
#include "plugin_link.h"

namespace trimpot::gui {
namespace {

void startGtk(bool hardwareAcceleration) {
  // The plugin tells us the scale.
  g_setenv("GDK_SCALE", "1", TRUE);
  g_setenv("GDK_BACKEND", "x11", TRUE);
  // GLib would start a session bus where there is none, and that would outlive the editor.
  g_autofree char* bus = g_build_filename(g_get_user_runtime_dir(), "bus", nullptr);
  if (!g_file_test(bus, G_FILE_TEST_EXISTS)) g_setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", FALSE);
  if (g_strcmp0(g_getenv("DBUS_SESSION_BUS_ADDRESS"), "disabled:") == 0) {
    // A file dialog would warn of each service that it cannot reach.
    g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
    g_setenv("GIO_USE_VFS", "local", TRUE);
    g_setenv("GIO_USE_VOLUME_MONITOR", "unix", TRUE);
    // So would the page's process in its sandbox.
    g_setenv("WEBKIT_A11Y_BUS_ADDRESS", "", TRUE);
  }
  if (!hardwareAcceleration) {
    // Both would load and probe the graphics driver all the same.
    g_setenv("GDK_GL", "disable", TRUE);
    g_setenv("WEBKIT_DISABLE_COMPOSITING_MODE", "1", FALSE);
    g_setenv("WEBKIT_DISABLE_DMABUF_RENDERER", "1", FALSE);
  }
  g_set_prgname("trimpot-editor");
  if (!gtk_init_check(nullptr, nullptr)) {
    sendToPlugin(Writer(FromHelper::Failed).text("The editor could not open the X11 display."));
    _exit(1);
  }
  // WebKit would zoom by the desktop's font resolution, on top of that scale.
  g_object_set(gtk_settings_get_default(), "gtk-xft-dpi", 96 * 1024, nullptr);
}

class Helper {
 public:
  explicit Helper(bool canSandbox) : canSandbox_(canSandbox) {}

  /// Returns false once the plugin has gone.
  bool read() {
    std::array<unsigned char, 64 << 10> chunk;
    const ssize_t count = recv(socketFd, chunk.data(), chunk.size(), MSG_DONTWAIT);
    if (count <= 0) return count < 0 && (errno == EAGAIN || errno == EINTR);
    inbox_.append(ByteView(chunk).first(static_cast<std::size_t>(count)));
    for (Bytes message; inbox_.next(message);) handle(Reader(message));
    return true;
  }

 private:
  void start(Reader& message) {
    const auto flag = [&] { return message.u8() != 0; };
    const auto text = [&] { return std::string(message.text()); };
    StartMessage settings{message.u32(), message.u32(), flag(), flag(), flag(), flag(),
                          text(),        text(),        text(), text(), text()};
    settings.sandbox &= canSandbox_;
    char** const inherited = g_get_environ();
    startGtk(settings.hardwareAcceleration);
    page_.emplace(settings, inherited);
    plug_.emplace(settings.window, page_->widget(), settings.background);
    chooser_.emplace(settings.window, page_->widget());
    drops_.emplace(settings.window);
  }

  void handle(Reader message) {
    const auto type = static_cast<ToHelper>(message.u8());
    if (!page_ || !plug_ || !chooser_) return start(message);
    const auto extent = [&] { return static_cast<int>(std::clamp(message.u32(), 1U, 32767U)); };
    switch (type) {
      case ToHelper::Start: return;
      case ToHelper::Navigate: return page_->navigate(std::string(message.text()));
      case ToHelper::Bounds: {
        const int width = extent();
        const int height = extent();
        const double scale = message.f64();
        plug_->setSize(width, height, scale);
        return page_->setScale(scale);
      }
      case ToHelper::Visible: return plug_->setVisible(message.u8() != 0);
      case ToHelper::Focus: return plug_->setFocus(message.u8() != 0);
      case ToHelper::Packet: return page_->send(message.bytes());
      case ToHelper::Key: return plug_->forwardKey(UnusedKey::read(message));
      case ToHelper::Resource: return page_->finishResource(message);
      case ToHelper::NavigationAnswer: return page_->finishNavigation(message);
      case ToHelper::ShowFileDialog: return chooser_->show(FileDialog::read(message));
      case ToHelper::CloseFileDialog: return chooser_->close();
    }
  }

  bool canSandbox_;
  MessageStream inbox_{maxHelperMessageBytes};
  std::optional<Page> page_;
  std::optional<Plug> plug_;
  std::optional<FileChooser> chooser_;
  std::optional<DropTarget> drops_;
};

}  // namespace
}  // namespace trimpot::gui

extern "C" [[gnu::visibility("default")]] int trimpotHelperMain(bool canSandbox) {
  using namespace trimpot::gui;
  Helper helper(canSandbox);
  const auto onReadable = +[](int, GIOCondition, void* data) -> gboolean {
    try {
      if (static_cast<Helper*>(data)->read()) return G_SOURCE_CONTINUE;
    } catch (const std::exception& error) {
      sendToPlugin(Writer(FromHelper::Lost).text(error.what()));
    }
    _exit(0);
  };
  g_unix_fd_add(socketFd, static_cast<GIOCondition>(G_IO_IN | G_IO_HUP), onReadable, &helper);
  g_main_loop_run(g_main_loop_new(nullptr, FALSE));
  return 0;
}
