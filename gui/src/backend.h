#pragma once

// What differs between platforms: a window, and a browser in it. `Webview` decides when the browser
// starts, stops and restarts, and `policy.h` what its page may do. Everything here is [main-thread],
// and no call may wait for the browser.

#include <trimpot/gui/webview_base.h>

#include "file_dialog.h"
#include "protocol.h"

namespace trimpot::gui {

/// How a back end's browser is set up. It does not change.
struct PageSettings {
  /// The one origin that gets the bridge: `Backend::resourceOrigin`, or the dev server's.
  std::string origin;
  /// Runs first in each top-level page of `origin`, after a script of the back end's own that defines
  /// `trimpotNative` as `NativePort` in `web-ui/bridge/inject.ts` describes.
  std::string bridgeScript;
  std::string initScript;  ///< Runs after `bridgeScript`.
  /// The Content-Security-Policy header of each resource.
  std::string securityPolicy;
  std::string userAgent;
  std::uint32_t background = 0;
  bool debug = false;
  bool hardwareAcceleration = false;
  bool needsNetwork = false;
};

/// What a back end reports. Any of these may stop or destroy the webview, which drops its reference to
/// the back end: hold one of your own during the call, unless it is made from `Backend::pump`.
class BackendClient {
 public:
  virtual ~BackendClient() = default;

  /// Only from a top-level page of `PageSettings::origin`. Returns whether it was well-formed.
  virtual bool packetReceived(ByteView packet) = 0;
  /// The file at a URL of `Backend::resourceOrigin`, with its charset.
  virtual std::optional<WebviewResource> resourceRequested(std::string_view url) = 0;
  /// Another document has replaced the page.
  virtual void pageReplaced(std::string_view url) = 0;
  /// The page is about to load `url`, is redirected there, or wants it in a new window. Ask ahead of
  /// `NavigationPolicy`, also for `start` and `navigate`. After a false, nothing loads and nothing opens.
  virtual bool navigationStarting(std::string_view /*url*/) { return true; }
  /// A load that was let start is over, at its last address. `error` is empty if it went well.
  virtual void navigationEnded(std::string_view /*url*/, std::string_view /*error*/) {}
  /// The one answer to `Backend::showFileDialog`. No paths means that the user cancelled.
  virtual void filesChosen(const Paths& /*paths*/) {}
  /// Files from another program, at a point in the window's own pixels. `Over` comes at each move, and then
  /// `Left` or `Dropped`. The back end accepts every such drag as a copy, and keeps it from its browser.
  /// One that leaves drags to its browser tells only of `Dropped`, in answer to `NativePort.locate`.
  virtual void filesDragged(DragStep /*step*/, double /*x*/, double /*y*/, const Paths& /*paths*/) {}
  /// The browser died. It is stopped, and perhaps started again.
  virtual void browserLost(std::string_view reason) = 0;
  /// Starting again would not help. The window shows the message.
  virtual void failed(std::string_view message) = 0;
  /// The host hid or minimised a window around the editor, or shows it again. That counts as hiding.
  virtual void setConcealed(bool concealed) = 0;
  /// Pumps the back end now, ahead of the timer.
  virtual void wake() = 0;
};

/// The defaults suit a page that the host shows.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Where resources are served, such as "trimpot://editor".
  virtual std::string resourceOrigin() const { return {}; }
  /// Makes the child window, or moves it to another parent. It exists when this returns.
  virtual bool attach(NativeWindow /*parent*/) { return false; }
  /// Starts a browser at `url`, with the size, scale and visibility that were last set.
  virtual void start(const PageSettings& /*settings*/, const std::string& /*url*/) {}
  /// Ends the browser, if there is one, and keeps the window. Nothing more is reported of that browser.
  virtual void stop() {}
  /// Does the work that has come up. Called on every tick.
  virtual void pump() {}

  virtual void send(ByteView packet) = 0;
  virtual void navigate(const std::string& /*url*/) {}
  virtual void setBounds(Size /*size*/, double /*scale*/) {}
  virtual void setVisible(bool /*visible*/) {}
  virtual void setFocus(bool /*focused*/) {}
  virtual void forwardKey(const UnusedKey& /*key*/) {}
  /// Opens the system's dialog above the host's window, and returns at once. Only one is asked for at a time.
  virtual void showFileDialog(const FileDialog& /*dialog*/) {}
  /// Closes it, if it is open, and then nothing is reported of it. `stop` does so too.
  virtual void closeFileDialog() {}
  /// Shows text in the window, without a browser.
  virtual void showMessage(std::string_view /*text*/) {}
};

/// Defined once for each platform. It starts nothing yet. `background` is 0xRRGGBBAA.
std::shared_ptr<Backend> createNativeBackend(BackendClient& client, RunLoop& runLoop,
                                             std::uint32_t background);

}  // namespace trimpot::gui
