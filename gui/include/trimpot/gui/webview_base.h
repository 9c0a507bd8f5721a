#pragma once

// A web page in the host's window, which knows nothing of parameters. `WebviewEditor` adds those.
//
// No call waits for the page, which loads, and after a crash reloads, in the background. Values cross
// as JSON text, and are never run as script. Everything here is [main-thread], callbacks included.

#include <trimpot/editor.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace trimpot::gui {

using WebviewResource = IEditor::HostedResource;

struct WebviewOptions {
  Size size{640, 400};  ///< Until the host sets one.
  /// Developer tools, the context menu, reloading, and the page's console on standard error.
  bool debug = false;
  /// 0xRRGGBBAA, shown until the page paints and wherever it is transparent.
  std::uint32_t background = 0x000000ff;
  /// Draws with the GPU. On Linux, `backdrop-filter` needs it, it costs memory, and some drivers show
  /// nothing.
  bool hardwareAcceleration = false;
  std::string userAgent;   ///< Empty for the browser's own.
  std::string initScript;  ///< Runs in each page before its scripts, with the bridge installed.
  /// The files of the page's own origin, by decoded path. The page starts at "/index.html".
  std::function<std::optional<WebviewResource>(std::string_view path)> resourceProvider;
  /// The only other origins that the page may reach, such as "https://api.example.com".
  std::vector<std::string> allowedOrigins;
  /// A dev server that takes the place of the page's own origin. Ignored without `debug`.
  std::string devUrl;
};

enum class WebviewState : std::uint8_t {
  Starting,  ///< The page is loading, or about to be restarted.
  Ready,
  Failed,  ///< For good; the window says why.
};

struct ScriptResult {
  bool ok = false;
  std::string text;  ///< The value as JSON, or else the error.
};

/// Settles the promise of one `trimpot.invoke`: now, or later from any thread but the audio thread. The first
/// answer counts. If the last copy goes without one, the promise rejects. It may outlive the editor.
class BindingReply {
 public:
  explicit BindingReply(std::shared_ptr<detail::PendingCall> call) : call_(std::move(call)) {}

  void resolve(std::string_view json = {}) const { detail::resolveCall(*call_, {json.begin(), json.end()}); }
  void reject(std::string_view message) const { detail::rejectCall(*call_, message); }

 private:
  std::shared_ptr<detail::PendingCall> call_;
};

class Webview;

class WebviewBase : public IEditor {
 public:
  /// Takes the arguments as a JSON array and returns JSON, or nothing. To reject, throw.
  using Binding = std::function<std::string(std::string_view argumentsJson)>;
  /// The same, but answers through `reply`. The arguments last only until it returns.
  using AsyncBinding = std::function<void(std::string_view argumentsJson, const BindingReply& reply)>;

  WebviewBase(EditorContext& context, WebviewOptions options);
  ~WebviewBase() override;
  WebviewBase(const WebviewBase&) = delete;
  WebviewBase& operator=(const WebviewBase&) = delete;

  bool setParent(NativeWindow parent) override;
  void setSize(Size size) override;
  Size getSize() const override;
  void setScale(double scale) override;
  void setFocus(bool focused) override;
  void show() override;
  void hide() override;
  void closing() override;
  /// Closes the page and the window for good, ahead of the destructor. Safe inside any callback.
  void destroy();

  /// Answers `trimpot.invoke(name, ...arguments)` in the page. An empty function unbinds the name.
  void bind(std::string name, Binding function);
  void bindAsync(std::string name, AsyncBinding function);
  /// Runs a script once the page is ready, and awaits its value. `done` is called once, unless the
  /// webview is destroyed first. Never build a script from data: use `bind` or `sendEvent`.
  void evaluateJavascript(std::string_view script, std::function<void(ScriptResult)> done = {});
  /// Loads a path of the page's own origin, or a URL of an allowed one, which gets no bridge.
  /// Returns false for any other, and for a page that the host shows.
  bool navigate(std::string_view url);

  WebviewState state() const;
  /// Why the state is `Failed`.
  std::string error() const;

  bool receiveFromHostedPage(std::span<const unsigned char> message) override;
  std::optional<HostedResource> hostedResource(std::string_view path) override;

 protected:
  /// A page that is reloaded or restarted becomes `Ready` again, having forgotten all it was sent.
  virtual void onStateChanged(WebviewState /*state*/) {}
  /// The page, a redirect or `navigate` is about to load `url`, in this window or a new one. After a false or
  /// a throw, nothing loads and no browser opens. True leaves the decision to the usual rules.
  virtual bool onNavigationStarting(std::string_view /*url*/) { return true; }
  /// A load is over, at its last address. `error` is empty if it went well.
  virtual void onNavigationEnded(std::string_view /*url*/, std::string_view /*error*/) {}

 private:
  friend class WebviewEditor;
  std::shared_ptr<Webview> webview_;
};

/// Text as a JSON string, quotes included. [any-thread]
std::string toJsonString(std::string_view text);

}  // namespace trimpot::gui
