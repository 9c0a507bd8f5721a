#include "page.h"

#include <utility>

#include "../src/protocol.h"
#include "plug.h"
#include "plugin_link.h"

namespace trimpot::gui {
namespace {

std::string orEmpty(const char* text) { return text ? text : ""; }

void reportLost(const std::string& reason) { sendToPlugin(Writer(FromHelper::Lost).text(reason)); }

/// The page asks for packets with an empty message and gets them as its reply, so no script is run.
/// WebKit leaves the zoom out of `devicePixelRatio`, which would blur every canvas, and out of the pointer's
/// movement. So replies carry the scale.
/// A reply can still reach a page that has been replaced. If that asked again, it would take the next page's
/// place.
constexpr const char* portFunction = R"((secret, debug, scale) => {
  const handler = webkit.messageHandlers.trimpot;
  const send = (text) => handler.postMessage(secret + text);
  const wholeScale = Object.getOwnPropertyDescriptor(globalThis, "devicePixelRatio").get;
  Object.defineProperty(globalThis, "devicePixelRatio", { get: () => scale });
  for (const name of ["movementX", "movementY"]) {
    const { get } = Object.getOwnPropertyDescriptor(MouseEvent.prototype, name);
    Object.defineProperty(MouseEvent.prototype, name, {
      get() { return get.call(this) * (this.isTrusted ? wholeScale.call(globalThis) / scale : 1); },
    });
  }
  globalThis.trimpotNative = {
    debug,
    post(text) { send(text); },
    async listen(listener) {
      let gone = false;
      addEventListener("pagehide", () => { gone = true; }, true);
      for (let reply; (reply = await send("")) && !gone; ) {
        const [newScale, text] = reply.split(" ");
        if (scale !== (scale = Number(newScale))) dispatchEvent(new Event("resize"));
        if (text) listener(text);
      }
    },
  };
})";

std::string numberText(double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  return g_ascii_dtostr(text, sizeof text, value);
}

void openInBrowser(std::string url, char** environment) {
  // Out of our process group, or the browser would end with the editor.
  const auto detach = +[](void*) { setsid(); };
  std::string program = "xdg-open";
  char* arguments[] = {program.data(), url.data(), nullptr};
  if (!g_spawn_async(nullptr, arguments, environment, G_SPAWN_SEARCH_PATH, detach, nullptr, nullptr,
                     nullptr)) {
    g_printerr("trimpot: cannot open a link without xdg-open, from the package xdg-utils\n");
  }
}

}  // namespace

Page::Page(StartMessage settings, char** browserEnvironment)
    : settings_(std::move(settings)), browserEnvironment_(browserEnvironment), policy_(settings_.origin) {
  g_autofree char* secret = g_uuid_string_random();
  secret_ = secret;
  view_ = WEBKIT_WEB_VIEW(g_object_new(WEBKIT_TYPE_WEB_VIEW, "web-context", createContext(), "settings",
                                       createSettings(), "user-content-manager", createMessageHandler(),
                                       nullptr));
  installScripts();
  const auto channel = [&](int shift) { return ((settings_.background >> shift) & 0xff) / 255.0; };
  const GdkRGBA background{channel(24), channel(16), channel(8), channel(0)};
  webkit_web_view_set_background_color(view_, &background);
  connectPolicy();

  const auto onLoad = +[](WebKitWebView* view, WebKitLoadEvent event, Page* self) {
    if (event == WEBKIT_LOAD_COMMITTED) self->committed();
    if (event == WEBKIT_LOAD_FINISHED && !std::exchange(self->loadFailed_, false))
      sendToPlugin(Writer(FromHelper::NavigationEnded).text(orEmpty(webkit_web_view_get_uri(view))).text(""));
  };
  const auto onLoadFailed =
      +[](WebKitWebView*, WebKitLoadEvent, const char* url, GError* error, Page* self) -> gboolean {
    self->loadFailed_ = true;
    sendToPlugin(Writer(FromHelper::NavigationEnded).text(orEmpty(url)).text(error->message));
    const bool calledOff = error->domain == WEBKIT_POLICY_ERROR ||
                           g_error_matches(error, WEBKIT_NETWORK_ERROR, WEBKIT_NETWORK_ERROR_CANCELLED);
    // A later failure leaves the page that is there.
    if (!calledOff && self->url_.empty()) reportLost(orEmpty(url) + " did not load: " + error->message + ".");
    return TRUE;
  };
  const auto onTerminated = +[] { reportLost("The page's process ended."); };
  g_signal_connect(view_, "load-changed", G_CALLBACK(onLoad), this);
  g_signal_connect(view_, "load-failed", G_CALLBACK(onLoadFailed), this);
  g_signal_connect(view_, "web-process-terminated", onTerminated, nullptr);
}

WebKitWebContext* Page::createContext() {
  // Ephemeral: nothing is written to disk, and no two editors share anything.
  WebKitWebContext* context = webkit_web_context_new_ephemeral();
  webkit_web_context_set_sandbox_enabled(context, settings_.sandbox);
  // Locales that are not in the system's folders, without which the page would lose the user's language.
  g_auto(GStrv) locales = g_strsplit(orEmpty(g_getenv("LOCPATH")).c_str(), ":", 0);
  for (char** folder = locales; *folder; ++folder) {
    if (g_path_is_absolute(*folder)) webkit_web_context_add_path_to_sandbox(context, *folder, TRUE);
  }
  webkit_web_context_set_cache_model(context, WEBKIT_CACHE_MODEL_DOCUMENT_VIEWER);
  if (!settings_.needsNetwork) {
    // A proxy of a kind that nothing can speak stops what the security policy does not, such as preconnect.
    WebKitNetworkProxySettings* proxy =
        webkit_network_proxy_settings_new("offline://offline.invalid", nullptr);
    webkit_website_data_manager_set_network_proxy_settings(
        webkit_web_context_get_website_data_manager(context), WEBKIT_NETWORK_PROXY_MODE_CUSTOM, proxy);
    webkit_network_proxy_settings_free(proxy);
  }

  const auto onRequest = +[](WebKitURISchemeRequest* request, void* data) {
    auto* self = static_cast<Page*>(data);
    self->requests_[++self->lastRequest_] = g_object_ref(request);
    sendToPlugin(Writer(FromHelper::ResourceRequest)
                     .u32(self->lastRequest_)
                     .text(orEmpty(webkit_uri_scheme_request_get_uri(request))));
  };
  webkit_web_context_register_uri_scheme(context, resourceScheme, onRequest, this, nullptr);
  WebKitSecurityManager* security = webkit_web_context_get_security_manager(context);
  webkit_security_manager_register_uri_scheme_as_secure(security, resourceScheme);
  webkit_security_manager_register_uri_scheme_as_cors_enabled(security, resourceScheme);

  const auto onDownload =
      +[](WebKitWebContext*, WebKitDownload* download) { webkit_download_cancel(download); };
  g_signal_connect(context, "download-started", G_CALLBACK(onDownload), nullptr);
  return context;
}

WebKitSettings* Page::createSettings() const {
  WebKitSettings* settings = webkit_settings_new();
  webkit_settings_set_enable_developer_extras(settings, settings_.debug);
  webkit_settings_set_enable_page_cache(settings, FALSE);
  // So that a `window.open` after an `await`, as in a sign-in, reaches the policy.
  webkit_settings_set_javascript_can_open_windows_automatically(settings, TRUE);
  if (!settings_.hardwareAcceleration) {
    webkit_settings_set_hardware_acceleration_policy(settings, WEBKIT_HARDWARE_ACCELERATION_POLICY_NEVER);
  }
  if (!settings_.userAgent.empty()) webkit_settings_set_user_agent(settings, settings_.userAgent.c_str());
  return settings;
}

void Page::installScripts() {
  WebKitUserContentManager* manager = webkit_web_view_get_user_content_manager(view_);
  webkit_user_content_manager_remove_all_scripts(manager);
  const std::string port = std::string("(") + portFunction + ")('" + secret_ + "'," +
                           (settings_.debug ? "true," : "false,") + numberText(scale_) + ");";
  // WebKit's patterns have no port. `received` checks the whole origin.
  const std::size_t colon = settings_.origin.rfind(':');
  const bool hasPort = colon != settings_.origin.find(':') && !settings_.origin.ends_with(']');
  const std::string pattern = settings_.origin.substr(0, hasPort ? colon : std::string::npos) + "/*";
  const char* const allowList[] = {pattern.c_str(), nullptr};
  for (const std::string& source : {port + settings_.bridgeScript, settings_.initScript}) {
    if (source.empty()) continue;
    WebKitUserScript* script =
        webkit_user_script_new(source.c_str(), WEBKIT_USER_CONTENT_INJECT_TOP_FRAME,
                               WEBKIT_USER_SCRIPT_INJECT_AT_DOCUMENT_START, allowList, nullptr);
    webkit_user_content_manager_add_script(manager, script);
    webkit_user_script_unref(script);
  }
}

WebKitUserContentManager* Page::createMessageHandler() {
  WebKitUserContentManager* manager = webkit_user_content_manager_new();
  const auto onMessage = +[](WebKitUserContentManager*, JSCValue* value, WebKitScriptMessageReply* reply,
                             Page* self) -> gboolean {
    self->received(value, reply);
    return TRUE;
  };
  g_signal_connect(manager, "script-message-with-reply-received::trimpot", G_CALLBACK(onMessage), this);
  webkit_user_content_manager_register_script_message_handler_with_reply(manager, "trimpot", nullptr);
  return manager;
}

void Page::connectPolicy() {
  const auto onDecide = +[](WebKitWebView*, WebKitPolicyDecision* decision, WebKitPolicyDecisionType type,
                            Page* self) -> gboolean {
    if (type == WEBKIT_POLICY_DECISION_TYPE_RESPONSE) {
      const bool allowed = self->allows(WEBKIT_RESPONSE_POLICY_DECISION(decision));
      (allowed ? webkit_policy_decision_use : webkit_policy_decision_ignore)(decision);
    } else {
      self->startNavigation(webkit_navigation_policy_decision_get_navigation_action(
                                WEBKIT_NAVIGATION_POLICY_DECISION(decision)),
                            type == WEBKIT_POLICY_DECISION_TYPE_NEW_WINDOW_ACTION, g_object_ref(decision));
    }
    return TRUE;
  };
  const auto onCreate = +[](WebKitWebView*, WebKitNavigationAction* action, Page* self) -> GtkWidget* {
    self->startNavigation(action, true, nullptr);
    return nullptr;
  };
  const auto onPermission = +[](WebKitWebView*, WebKitPermissionRequest* request) -> gboolean {
    // A knob may hide and hold the pointer while it is dragged.
    (WEBKIT_IS_POINTER_LOCK_PERMISSION_REQUEST(request) ? webkit_permission_request_allow
                                                        : webkit_permission_request_deny)(request);
    return TRUE;
  };
  const auto onAuthenticate = +[](WebKitWebView*, WebKitAuthenticationRequest* request) -> gboolean {
    webkit_authentication_request_cancel(request);
    return TRUE;
  };
  // `alert` and its kin stop the page, which could not be told from a hang.
  const auto onDialog = +[](WebKitWebView*, WebKitScriptDialog* dialog) -> gboolean {
    if (webkit_script_dialog_get_dialog_type(dialog) == WEBKIT_SCRIPT_DIALOG_BEFORE_UNLOAD_CONFIRM) {
      webkit_script_dialog_confirm_set_confirmed(dialog, TRUE);
    }
    return TRUE;
  };
  g_signal_connect(view_, "decide-policy", G_CALLBACK(onDecide), this);
  g_signal_connect(view_, "create", G_CALLBACK(onCreate), this);
  g_signal_connect(view_, "permission-request", G_CALLBACK(onPermission), nullptr);
  g_signal_connect(view_, "authenticate", G_CALLBACK(onAuthenticate), nullptr);
  g_signal_connect(view_, "script-dialog", G_CALLBACK(onDialog), nullptr);
  g_signal_connect(view_, "enter-fullscreen", G_CALLBACK(gtk_true), nullptr);
  if (!settings_.debug) g_signal_connect(view_, "context-menu", G_CALLBACK(gtk_true), nullptr);
}

void Page::startNavigation(WebKitNavigationAction* action, bool newWindow, WebKitPolicyDecision* decision) {
  const std::string url = orEmpty(webkit_uri_request_get_uri(webkit_navigation_action_get_request(action)));
  const bool isLink =
      webkit_navigation_action_get_navigation_type(action) == WEBKIT_NAVIGATION_TYPE_LINK_CLICKED;
  // WebKit does not say which frame navigates. Only a foreign page can have foreign frames.
  const bool mayBeFrame =
      !url_.empty() && !policy_.getsBridge(url_) && !webkit_navigation_action_is_user_gesture(action);
  const NavigationCause cause = newWindow    ? NavigationCause::NewWindow
                                : mayBeFrame ? NavigationCause::Frame
                                : isLink     ? NavigationCause::Link
                                             : NavigationCause::Other;
  // A script expects an empty frame at once.
  if (url.starts_with("about:")) return decide({url, cause, decision}, true);
  navigations_[++lastRequest_] = {url, cause, decision};
  sendToPlugin(Writer(FromHelper::NavigationStarting).u32(lastRequest_).text(url));
}

void Page::finishNavigation(Reader& message) {
  if (const auto entry = navigations_.extract(message.u32())) decide(entry.mapped(), message.u8() != 0);
}

void Page::decide(const Navigation& navigation, bool pluginAgrees) {
  const auto& [url, cause, decision] = navigation;
  const NavigationVerdict verdict = pluginAgrees
                                        ? policy_.decide(url, orEmpty(webkit_web_view_get_uri(view_)), cause)
                                        : NavigationVerdict::Deny;
  if (verdict == NavigationVerdict::OpenInBrowser) openInBrowser(url, browserEnvironment_);
  if (!decision) return;
  (verdict == NavigationVerdict::Allow ? webkit_policy_decision_use
                                       : webkit_policy_decision_ignore)(decision);
  g_object_unref(decision);
}

bool Page::allows(WebKitResponsePolicyDecision* decision) const {
  WebKitURIResponse* response = webkit_response_policy_decision_get_response(decision);
  if (webkit_uri_response_get_status_code(response) < 400 &&
      webkit_response_policy_decision_is_mime_type_supported(decision)) {
    return true;
  }
  if (url_.empty()) reportLost("There is no page at " + orEmpty(webkit_uri_response_get_uri(response)) + ".");
  return false;
}

void Page::navigate(const std::string& url) {
  policy_.expect(url);
  webkit_web_view_load_uri(view_, url.c_str());
}

void Page::setScale(double scale) {
  const double before = std::exchange(scale_, scale);
  if (before == scale) return;
  if (!url_.empty() && wholeScale(before) != wholeScale(scale)) repaintSoon();
  webkit_web_view_set_zoom_level(view_, scale / wholeScale(scale));
  installScripts();
  scaleIsNews_ = true;
  deliver();
}

/// For a new device scale WebKit starts a blank picture, and may then fill in only what has changed. Nothing
/// tells when that is over, so all of the page is painted a few more times.
void Page::repaintSoon() {
  const auto repaint = +[](void* data) -> gboolean {
    auto* self = static_cast<Page*>(data);
    GdkRGBA background{};
    webkit_web_view_get_background_color(self->view_, &background);
    GdkRGBA other = background;
    other.blue += other.blue > 0.5 ? -0.01 : 0.01;
    for (const GdkRGBA* color : {&other, &background})
      webkit_web_view_set_background_color(self->view_, color);
    return --self->repaintsLeft_ > 0;
  };
  if (std::exchange(repaintsLeft_, 12) == 0) g_timeout_add(250, repaint, this);
}

void Page::committed() {
  url_ = orEmpty(webkit_web_view_get_uri(view_));
  inbox_.clear();
  if (poll_) webkit_script_message_reply_unref(std::exchange(poll_, nullptr));
  // The policy cannot tell a frame's "about:blank" from the page's.
  if (originOf(url_).empty()) return reportLost("The page left for " + url_ + ".");
  sendToPlugin(Writer(FromHelper::PageReplaced).text(url_));
}

void Page::received(JSCValue* value, WebKitScriptMessageReply* reply) {
  g_autofree char* text = jsc_value_is_string(value) ? jsc_value_to_string(value) : nullptr;
  if (!text || !g_str_has_prefix(text, secret_.c_str()) || !policy_.getsBridge(url_)) {
    return webkit_script_message_reply_return_error_message(reply, "only the editor's own page has a bridge");
  }
  // Held for good, or WebKit would make and collect one for each message.
  g_set_object(&scriptContext_, jsc_value_get_context(value));
  char* base64 = text + secret_.size();
  if (*base64 == '\0') {
    if (poll_) webkit_script_message_reply_unref(poll_);
    poll_ = webkit_script_message_reply_ref(reply);
    return deliver();
  }
  gsize size = 0;
  g_autofree guchar* packet = g_base64_decode(base64, &size);
  if (size <= maxPacketBytes) sendToPlugin(Writer(FromHelper::Packet).bytes({packet, size}));
  g_autoptr(JSCValue) nothing = jsc_value_new_null(scriptContext_);
  webkit_script_message_reply_return_value(reply, nothing);
}

void Page::send(ByteView packet) {
  if (inbox_.size() > maxQueuedBytes) return reportLost("The page fell too far behind.");
  inbox_.insert(inbox_.end(), packet.begin(), packet.end());
  deliver();
}

void Page::deliver() {
  if (!poll_ || (inbox_.empty() && !scaleIsNews_)) return;
  scaleIsNews_ = false;
  const Bytes packet = std::exchange(inbox_, {});
  g_autofree char* base64 = g_base64_encode(packet.data(), packet.size());
  g_autoptr(JSCValue) value =
      jsc_value_new_string(scriptContext_, (numberText(scale_) + " " + base64).c_str());
  webkit_script_message_reply_return_value(poll_, value);
  webkit_script_message_reply_unref(std::exchange(poll_, nullptr));
}

void Page::finishResource(Reader& message) {
  const auto entry = requests_.extract(message.u32());
  if (!entry) return;
  g_autoptr(WebKitURISchemeRequest) request = entry.mapped();
  const bool found = message.u8() != 0;
  const std::string mimeType(message.text());
  const ByteView data = message.bytes();

  g_autoptr(GBytes) bytes = g_bytes_new(data.data(), data.size());
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_bytes(bytes);
  g_autoptr(WebKitURISchemeResponse) response =
      webkit_uri_scheme_response_new(stream, static_cast<gint64>(data.size()));
  SoupMessageHeaders* headers = soup_message_headers_new(SOUP_MESSAGE_HEADERS_RESPONSE);
  soup_message_headers_append(headers, "Content-Type", mimeType.c_str());
  soup_message_headers_append(headers, "Content-Security-Policy", settings_.securityPolicy.c_str());
  webkit_uri_scheme_response_set_http_headers(response, headers);
  webkit_uri_scheme_response_set_content_type(response, mimeType.c_str());
  webkit_uri_scheme_response_set_status(response, found ? SOUP_STATUS_OK : SOUP_STATUS_NOT_FOUND, nullptr);
  webkit_uri_scheme_request_finish_with_response(request, response);
}

}  // namespace trimpot::gui
