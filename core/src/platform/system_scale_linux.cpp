// X11 has no scale of its own. Desktops publish theirs as the resource Xft.dpi, or, like Xfce, only to GTK.

#include <dlfcn.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <string>

#include "system_scale.h"

namespace trimpot::platform {
namespace {

/// A connection through libxcb, loaded on demand. The little that it needs is declared here, since a plugin
/// builds without X11's headers.
class XServer {
 public:
  XServer() : connection_(library_ != nullptr ? call<void*>("xcb_connect", noText, noNumber) : nullptr) {}
  ~XServer() {
    if (connection_ != nullptr) call<void>("xcb_disconnect", connection_);
    if (library_ != nullptr) dlclose(library_);
  }
  XServer(const XServer&) = delete;
  XServer& operator=(const XServer&) = delete;

  bool isOpen() const {
    return connection_ != nullptr && call<int>("xcb_connection_has_error", connection_) == 0;
  }

  std::uint32_t root() const {
    struct Screens {
      const std::uint32_t* first;
      int left;
      int index;
    };
    return *call<Screens>("xcb_setup_roots_iterator", call<void*>("xcb_get_setup", connection_)).first;
  }

  /// 0 if the selection has none.
  std::uint32_t ownerOf(std::string_view selection) const {
    const auto reply = ask("xcb_get_selection_owner", atom(selection));
    return reply ? reply->value : 0;
  }

  std::string property(std::uint32_t window, std::string_view name) const {
    constexpr std::uint32_t maxWords = 1 << 18;
    const auto reply = ask("xcb_get_property", std::uint8_t{0}, window, atom(name), 0U, 0U, maxWords);
    if (!reply) return {};
    return {call<const char*>("xcb_get_property_value", reply.get()),
            static_cast<std::size_t>(call<int>("xcb_get_property_value_length", reply.get()))};
  }

 private:
  struct Cookie {
    unsigned sequence;
  };
  struct Reply {
    std::uint64_t header;
    std::uint32_t value;
  };
  struct Free {
    void operator()(Reply* reply) const { std::free(reply); }
  };
  using OwnedReply = std::unique_ptr<Reply, Free>;
  static constexpr const char* noText = nullptr;
  static constexpr int* noNumber = nullptr;

  template <class Result, class... Args>
  Result call(const std::string& name, Args... args) const {
    return reinterpret_cast<Result (*)(Args...)>(dlsym(library_, name.c_str()))(args...);
  }

  /// Null if the server refuses.
  template <class... Args>
  OwnedReply ask(const std::string& request, Args... args) const {
    const auto cookie = call<Cookie>(request, connection_, args...);
    return OwnedReply(call<Reply*>(request + "_reply", connection_, cookie, static_cast<void**>(nullptr)));
  }

  std::uint32_t atom(std::string_view name) const {
    const auto reply =
        ask("xcb_intern_atom", std::uint8_t{1}, static_cast<std::uint16_t>(name.size()), name.data());
    return reply ? reply->value : 0;
  }

  // It stays loaded, like the X libraries of any host with a window.
  void* library_ = dlopen("libxcb.so.1", RTLD_LAZY | RTLD_NODELETE);
  void* connection_;
};

int fontDpi(const XServer& server) {
  constexpr std::string_view key = "\nXft.dpi:";
  const std::string resources = server.property(server.root(), "RESOURCE_MANAGER").insert(0, 1, '\n');
  const std::size_t found = resources.find(key);
  if (found == std::string::npos) return 0;
  const std::size_t start =
      std::min(resources.find_first_not_of(" \t", found + key.size()), resources.size());
  int dpi = 0;
  std::from_chars(resources.data() + start, resources.data() + resources.size(), dpi);
  return dpi;
}

int gtkScale(const XServer& server) {
  constexpr std::string_view key = "Gdk/WindowScalingFactor";
  const std::string settings = server.property(server.ownerOf("_XSETTINGS_S0"), "_XSETTINGS_SETTINGS");
  const std::size_t found = settings.find(key);
  // The name is padded to 24 bytes. A serial number and the value follow, of 4 bytes each.
  if (found == std::string::npos || found + 32 > settings.size()) return 0;
  const bool isBigEndian = settings[0] != 0;
  return static_cast<unsigned char>(settings[found + (isBigEndian ? 31 : 28)]);
}

}  // namespace

double systemScale(std::uintptr_t /*parent*/) noexcept try {
  const XServer server;
  if (!server.isOpen()) return 1;
  // In eighths, so that a font resolution such as 100 does not blur every line.
  const double byFonts = std::round(fontDpi(server) / 12.0) / 8;
  return std::clamp(std::max<double>(byFonts, gtkScale(server)), 1.0, 8.0);
} catch (const std::bad_alloc&) {
  return 1;
}

}  // namespace trimpot::platform
