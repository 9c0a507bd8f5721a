#pragma once

#include <webkit2/webkit2.h>

#include <map>
#include <string>

#include "../src/policy.h"
#include "../src/wire.h"

namespace trimpot::gui {

/// The fields of `ToHelper::Start`.
struct StartMessage {
  std::uint32_t window;
  std::uint32_t background;
  bool debug;
  bool hardwareAcceleration;
  bool needsNetwork;
  bool sandbox;
  std::string origin;
  std::string bridgeScript;
  std::string initScript;
  std::string securityPolicy;
  std::string userAgent;
};

/// The WebKit view, its resources and its line to the page. It lasts as long as the process.
class Page {
 public:
  /// `browserEnvironment` is for the system's browser.
  Page(StartMessage settings, char** browserEnvironment);

  GtkWidget* widget() const { return GTK_WIDGET(view_); }
  void navigate(const std::string& url);
  /// Zooms by what GTK's whole scale leaves of it.
  void setScale(double scale);
  void send(ByteView packet);
  /// Takes the fields of `ToHelper::Resource`.
  void finishResource(Reader& message);
  /// Takes the fields of `ToHelper::NavigationAnswer`.
  void finishNavigation(Reader& message);

 private:
  struct Navigation {
    std::string url;
    NavigationCause cause;
    WebKitPolicyDecision* decision;  ///< Null for `window.open`.
  };

  WebKitWebContext* createContext();
  WebKitSettings* createSettings() const;
  WebKitUserContentManager* createMessageHandler();
  void installScripts();
  void connectPolicy();
  /// Asks the plugin first, and then the policy.
  void startNavigation(WebKitNavigationAction* action, bool newWindow, WebKitPolicyDecision* decision);
  void decide(const Navigation& navigation, bool pluginAgrees);
  bool allows(WebKitResponsePolicyDecision* decision) const;
  void repaintSoon();
  void committed();
  void received(JSCValue* value, WebKitScriptMessageReply* reply);
  void deliver();

  StartMessage settings_;
  char** browserEnvironment_;
  NavigationPolicy policy_;
  /// Every frame can reach the message handler, but only the page's own script knows this.
  std::string secret_;
  WebKitWebView* view_ = nullptr;
  std::string url_;
  /// The load that has just failed has been reported.
  bool loadFailed_ = false;
  double scale_ = 1;
  bool scaleIsNews_ = false;
  int repaintsLeft_ = 0;

  std::map<std::uint32_t, WebKitURISchemeRequest*> requests_;
  std::map<std::uint32_t, Navigation> navigations_;
  std::uint32_t lastRequest_ = 0;
  Bytes inbox_;
  WebKitScriptMessageReply* poll_ = nullptr;
  JSCContext* scriptContext_ = nullptr;
};

}  // namespace trimpot::gui
