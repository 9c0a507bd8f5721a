#pragma once

// What a WebView2 shows, and what it may do: settings, scripts, resources, messages and navigation.
// [main-thread]

#include <map>

#include "../backend.h"
#include "../policy.h"
#include "com.h"
#include "keys.h"

namespace trimpot::gui {

/// Reserved by RFC 6761. Chromium answers such a name itself, where any other may wait seconds for DNS.
constexpr std::string_view virtualOrigin = "https://trimpot.localhost";

/// What a browser reports. These come from inside the runtime's callbacks, where a modal loop would hang it,
/// so only the first two may run the plugin's code or close the browser.
class BrowserListener {
 public:
  virtual std::optional<WebviewResource> resourceRequested(std::string_view url) = 0;
  virtual bool navigationStarting(std::string_view url) = 0;
  virtual void navigationEnded(std::string url, std::string error) = 0;
  virtual void packetReceived(Bytes packet) = 0;
  /// The page asked about a dropped file, which has one path or none.
  virtual void fileLocated(Paths paths) = 0;
  virtual void pageReplaced(std::string url) = 0;
  virtual void browserLost(std::string reason) = 0;
  virtual void failed(std::string message) = 0;
  /// A key is on its way to the page. The browser waits for this call.
  virtual void keyPassing(const Keystroke& stroke) = 0;
  /// The user tabbed out of the page.
  virtual void focusLeft() = 0;

 protected:
  ~BrowserListener() = default;
};

class Page : public std::enable_shared_from_this<Page> {
 public:
  Page(BrowserListener& listener, PageSettings settings, std::shared_ptr<Lease> lease,
       ComPtr<webview2::ICoreWebView2Environment10> environment, ComPtr<webview2::ICoreWebView2_14> view);

  /// Sets the webview up, and loads `url` once its scripts are in place. Throws.
  void open(std::string url);
  /// Nothing is reported after this, and the other calls do nothing.
  void close() noexcept;

  void navigate(std::string url);
  void send(ByteView packet);
  /// The webview must be invisible to be suspended. One that is loading is suspended when it has loaded.
  void setSuspended(bool suspended);

 private:
  void applySettings();
  void listenToPage();
  void refusePrompts();
  void addScript(const std::string& source);
  void load();

  bool allows(const std::string& url, NavigationCause cause);
  void navigationStarting(webview2::ICoreWebView2NavigationStartingEventArgs& args);
  void navigationEnded(UINT64 id, std::string error);
  void contentLoading(webview2::ICoreWebView2ContentLoadingEventArgs& args);
  void navigationCompleted(webview2::ICoreWebView2NavigationCompletedEventArgs& args);
  void messageReceived(webview2::ICoreWebView2WebMessageReceivedEventArgs& args);
  void serve(webview2::ICoreWebView2WebResourceRequestedEventArgs& args);

  BrowserListener& listener_;
  PageSettings settings_;
  NavigationPolicy policy_;
  std::shared_ptr<Lease> lease_;
  ComPtr<webview2::ICoreWebView2Environment10> environment_;
  ComPtr<webview2::ICoreWebView2_14> view_;
  Subscriptions events_;

  int pendingScripts_ = 0;
  std::string wantedUrl_;                ///< What the plugin asked for, until a document arrives.
  std::string url_;                      ///< The document's; empty before the first.
  std::map<UINT64, std::string> loads_;  ///< Those under way, each at its latest address.
  bool loading_ = true;
  bool suspended_ = false;
};

}  // namespace trimpot::gui
