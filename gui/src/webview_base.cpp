#include <trimpot/gui/webview_base.h>

#include "webview.h"

namespace trimpot::gui {

WebviewBase::WebviewBase(EditorContext& context, WebviewOptions options)
    : webview_(std::make_shared<Webview>(
          context, std::move(options),
          WebviewCallbacks{
              [this](WebviewState state) { onStateChanged(state); },
              [this](std::string_view url) { return onNavigationStarting(url); },
              [this](std::string_view url, std::string_view error) { onNavigationEnded(url, error); },
          })) {}

WebviewBase::~WebviewBase() { destroy(); }

bool WebviewBase::setParent(NativeWindow parent) { return webview_->setParent(parent); }
void WebviewBase::setSize(Size size) { webview_->setBounds(size, webview_->scale()); }
Size WebviewBase::getSize() const { return webview_->size(); }
void WebviewBase::setFocus(bool focused) { webview_->setFocus(focused); }
void WebviewBase::show() { webview_->setVisible(true); }
void WebviewBase::hide() { webview_->setVisible(false); }
// The page stays live while the host is busy, so its last edits may still be unread.
void WebviewBase::closing() { webview_->wake(); }
void WebviewBase::destroy() { webview_->destroy(); }

void WebviewBase::setScale(double scale) {
  if (scale >= 0.1 && scale <= 16) webview_->setBounds(webview_->size(), scale);
}

void WebviewBase::bind(std::string name, Binding function) {
  if (!function) return bindAsync(std::move(name), {});
  bindAsync(std::move(name),
            [function = std::move(function)](std::string_view arguments, const BindingReply& reply) {
              reply.resolve(function(arguments));
            });
}

void WebviewBase::bindAsync(std::string name, AsyncBinding function) {
  webview_->bind(std::move(name), std::move(function));
}

void WebviewBase::evaluateJavascript(std::string_view script, std::function<void(ScriptResult)> done) {
  webview_->evaluate(script, std::move(done));
}

bool WebviewBase::navigate(std::string_view url) { return webview_->navigate(url); }
WebviewState WebviewBase::state() const { return webview_->state(); }
std::string WebviewBase::error() const { return webview_->error(); }

bool WebviewBase::receiveFromHostedPage(std::span<const unsigned char> message) {
  return webview_->isHosted() && webview_->packetReceived(message);
}

std::optional<IEditor::HostedResource> WebviewBase::hostedResource(std::string_view path) {
  return webview_->hostedResource(path);
}

std::string toJsonString(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < 0x20) {
      json += {'\\', 'u', '0', '0', static_cast<char>('0' + c / 16), "0123456789abcdef"[c % 16]};
      continue;
    }
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  return json + '"';
}

}  // namespace trimpot::gui
