#include "probe_editor.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <trimpot/gui/webview_editor.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace {

using namespace trimpot;
using namespace trimpot::gui;

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

std::optional<WebviewResource> readPage(std::string_view path) {
  if (setting("PROBE_DIR").empty()) return {};
  std::FILE* file = std::fopen((setting("PROBE_DIR") + "/pages" + std::string(path)).c_str(), "rb");
  if (!file) return {};
  WebviewResource page{path.ends_with(".html") ? "text/html"
                       : path.ends_with(".js") ? "text/javascript"
                                               : "text/plain",
                       {}};
  for (int byte = 0; (byte = std::fgetc(file)) != EOF;) page.data.push_back(static_cast<unsigned char>(byte));
  std::fclose(file);
  return page;
}

WebviewOptions probeOptions(const EditorContext& context) {
  WebviewOptions options = WebviewEditor::defaultOptions(context);
  options.debug = !setting("PROBE_DEBUG").empty();
  options.hardwareAcceleration = !setting("PROBE_GPU").empty();
  options.devUrl = setting("PROBE_DEV_URL");
  options.userAgent = "Probe/1";
  options.initScript = "globalThis.bridgeAtInit = typeof setParamValue; // </script>";
  if (const std::string origin = setting("PROBE_ORIGIN"); !origin.empty()) options.allowedOrigins = {origin};
  options.resourceProvider = [embedded = options.resourceProvider](std::string_view path) {
    auto page = readPage(path);
    return page ? page : embedded(path);
  };
  return options;
}

/// Orders and replies are three strings, each after its length.
class ProbeEditor final : public WebviewEditor {
 public:
  explicit ProbeEditor(EditorContext& context) : WebviewEditor(context, probeOptions(context)) {
    bind("echo", [](std::string_view arguments) { return std::string(arguments); });
    bind("refuse", [](std::string_view) -> std::string { throw std::runtime_error("refused"); });
    bind("destroy", [this](std::string_view) {
      destroy();
      return "";
    });
    bind("announce",
         [this](std::string_view arguments) { return sendEvent("announced", arguments) ? "true" : "false"; });
    bindAsync("signIn", [this](std::string_view, const BindingReply& reply) { signIn_ = reply; });
    sendEvent("early", toJsonString("sent before the page"));

    if (setting("PROBE_DIR").empty()) return;
    sockaddr_un address{AF_UNIX, {}};
    std::snprintf(address.sun_path, sizeof address.sun_path, "%s/control", setting("PROBE_DIR").c_str());
    if (connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) return;
    timer_ = context.runLoop().every(4, [this] { takeOrders(); });
  }

  ~ProbeEditor() override { close(socket_); }

 private:
  void onStateChanged(WebviewState now) override {
    reply("state",
          now == WebviewState::Ready    ? "ready"
          : now == WebviewState::Failed ? "failed"
                                        : "starting",
          error());
  }

  bool onNavigationStarting(std::string_view url) override {
    reply("navigation", "starting", url);
    if (url.starts_with("probe://signed-in")) {
      if (signIn_) signIn_->resolve(toJsonString(url));
      return false;
    }
    return !url.ends_with("refused");
  }

  void onNavigationEnded(std::string_view url, std::string_view error) override {
    reply("navigation", error.empty() ? "loaded" : "failed", url);
  }

  void paramChangeGestureCallback(ParamId id, double value) override {
    const bool isEven = context().info().findParam(id) == context().info().findParam("even");
    WebviewEditor::paramChangeGestureCallback(id, isEven ? 2 * std::floor(value / 2) : value);
  }

  void reply(std::string_view kind, std::string_view status, std::string_view text) const {
    std::string bytes;
    for (const std::string_view field : {kind, status, text}) {
      const auto length = static_cast<std::uint32_t>(field.size());
      bytes.append(reinterpret_cast<const char*>(&length), sizeof length).append(field);
    }
    send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }

  std::string readField() const {
    std::uint32_t length = 0;
    recv(socket_, &length, sizeof length, MSG_WAITALL);
    std::string field(length, '\0');
    if (length > 0) recv(socket_, field.data(), length, MSG_WAITALL);
    return field;
  }

  void takeOrders() {
    for (char next = 0; recv(socket_, &next, 1, MSG_PEEK | MSG_DONTWAIT) == 1;) {
      const std::string order = readField();
      const std::string first = readField();
      const std::string second = readField();
      const auto answer = [this, order](bool ok, std::string_view text) {
        reply(order, ok ? "ok" : "error", text);
      };
      if (order.starts_with("evaluate")) {
        evaluateJavascript(first, [answer](const ScriptResult& result) { answer(result.ok, result.text); });
      } else {
        answer(true, (order.starts_with("navigate") ? navigate(first) : sendEvent(first, second)) ? "true"
                                                                                                  : "false");
      }
    }
  }

  std::optional<BindingReply> signIn_;
  int socket_ = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::unique_ptr<Subscription> timer_;
};

}  // namespace

std::unique_ptr<IEditor> createProbeEditor(EditorContext& context) {
  return std::make_unique<ProbeEditor>(context);
}
