#include <trimpot/gui/webview_editor.h>
#include <trimpot/timer.h>

#include <cstdlib>
#include <utility>

#include "plugin.h"

using trimpot::gui::WebviewEditor;

/// Sets the options that a config cannot, and lets the page reach the rest of `WebviewBase`.
class ProbeEditor final : public WebviewEditor {
 public:
  explicit ProbeEditor(trimpot::EditorContext& context) : WebviewEditor(context, optionsFor(context)) {
    bind("echo", [](std::string_view json) { return std::string(json); });
    bind("navigate", [this](std::string_view json) {
      return navigate(json.substr(2, json.size() - 4)) ? "true" : "false";
    });
    bind("takeNavigations",
         [this](std::string_view) { return trimpot::gui::toJsonString(std::exchange(log_, {})); });
  }

 private:
  bool onNavigationStarting(std::string_view url) override {
    log_.append("starting ").append(url).append("\n");
    if (url.ends_with("/leave")) destroy();
    return url.find("refused") == std::string_view::npos;
  }

  void onNavigationEnded(std::string_view url, std::string_view error) override {
    log_.append(error.empty() ? "loaded " : "failed ").append(url).append("\n");
  }

  trimpot::gui::WebviewOptions optionsFor(const trimpot::EditorContext& context) {
    auto options = defaultOptions(context);
    options.userAgent = "Probe/1.0";
    options.initScript = "const probe = typeof trimpot;";
    options.debug = std::getenv("PROBE_DEBUG") != nullptr;
    if (const char* origin = std::getenv("PROBE_ORIGIN")) options.allowedOrigins = {origin};
    options.resourceProvider = [this, files = options.resourceProvider](std::string_view path) {
      if (path == "/destroy") destroy();
      return files(path);
    };
    return options;
  }

  std::string log_;
};

class Probe final : public plugin::Engine {
 public:
  Probe() {
    if (std::getenv("PROBE_TIMER") != nullptr) timer_.start(100, [] {});
  }

 private:
  std::unique_ptr<trimpot::IEditor> createEditor(trimpot::EditorContext& context) override {
    return std::make_unique<ProbeEditor>(context);
  }

  void onPathOf(const plugin::PathOfArgs& args, const trimpot::Reply<plugin::PathOfResult>& reply) override {
    const std::u8string path = args.file.u8string();
    reply.resolve({std::string(path.begin(), path.end())});
  }

  void process(const trimpot::Block& block) override {
    for (std::size_t c = 0; c < block.outputs.size(); ++c) {
      for (std::uint32_t i = 0; i < block.frames; ++i)
        block.outputs[c][i] = params.level * block.inputs[c][i];
    }
  }

  trimpot::Timer timer_{*this};
};

TRIMPOT_ENGINE(Probe)
