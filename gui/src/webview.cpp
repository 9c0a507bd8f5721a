// The life cycle of a `Webview`: its window, its files, and each page that opens and closes in it.

#include "webview.h"

#include <algorithm>
#include <utility>

#include "embedded.h"

namespace trimpot::gui {
namespace {

/// Served in every folder, since a hosted page may use only relative paths.
constexpr std::string_view hostedScriptName = "trimpot-bridge.js";

class HostedBackend final : public Backend {
 public:
  explicit HostedBackend(EditorContext& context) : context_(context) {}
  void send(ByteView packet) override { context_.sendToHostedPage(packet); }

 private:
  EditorContext& context_;
};

}  // namespace

Webview::Webview(EditorContext& context, WebviewOptions options, WebviewCallbacks callbacks)
    : context_(context),
      options_(std::move(options)),
      callbacks_(std::move(callbacks)),
      hosted_(context.isPageHosted()),
      backend_(hosted_ ? std::make_shared<HostedBackend>(context)
                       : createNativeBackend(*this, context.runLoop(), options_.background)),
      size_(options_.size) {
  const bool fromDevServer = options_.debug && !options_.devUrl.empty();
  homeUrl_ = url_ = fromDevServer ? options_.devUrl : backend_->resourceOrigin() + "/index.html";
  settings_ = {
      .origin = originOf(url_),
      .bridgeScript = std::string(asText(embedded::bridgeScript())),
      .initScript = options_.initScript,
      .securityPolicy = contentSecurityPolicy(options_.allowedOrigins),
      .userAgent = options_.userAgent,
      .background = options_.background,
      .debug = options_.debug,
      .hardwareAcceleration = options_.hardwareAcceleration,
      .needsNetwork = fromDevServer || !options_.allowedOrigins.empty(),
  };
  backend_->setBounds(size_, scale_);
}

bool Webview::setParent(NativeWindow parent) {
  const auto self = shared_from_this();
  // On Windows, making or showing a window runs the host, which may close the editor.
  const auto backend = backend_;
  if (!backend || !backend->attach(parent)) return false;
  setVisible(true);
  if (!backend_) return false;
  if (!std::exchange(attached_, true)) {
    startTimer();
    start();
  }
  return true;
}

void Webview::setBounds(Size size, double scale) {
  size_ = size;
  scale_ = scale;
  if (backend_) backend_->setBounds(size, scale);
}

void Webview::setFocus(bool focused) {
  if (backend_) backend_->setFocus(focused);
}

void Webview::setVisible(bool visible) {
  const auto self = shared_from_this();
  if (const auto backend = backend_) backend->setVisible(visible);
  shown_ = visible;
  updateVisible();
}

void Webview::setConcealed(bool concealed) {
  concealed_ = concealed;
  updateVisible();
}

void Webview::updateVisible() {
  const bool visible = shown_ && !concealed_;
  if (!backend_ || std::exchange(visible_, visible) == visible) return;
  if (timer_) startTimer();
  delegate_->visibilityChanged();
}

void Webview::destroy() {
  if (!backend_) return;
  const auto self = weak_from_this().lock();
  const auto backend = std::exchange(backend_, nullptr);
  timer_.reset();
  evaluations_.clear();
  closePage();
  backend->stop();
  if (state_ != WebviewState::Failed) error_ = "The editor is closed.";
  state_ = WebviewState::Failed;
}

bool Webview::navigate(std::string_view url) {
  if (hosted_ || state_ == WebviewState::Failed) return false;
  const std::string target = url.starts_with('/') ? settings_.origin + std::string(url) : std::string(url);
  const std::string origin = originOf(target);
  const auto matches = [&](const std::string& allowed) { return originOf(allowed) == origin; };
  if (origin.empty() ||
      (origin != settings_.origin && std::ranges::none_of(options_.allowedOrigins, matches))) {
    return false;
  }
  url_ = target;
  if (running_) backend_->navigate(url_);
  return true;
}

std::optional<WebviewResource> Webview::findResource(std::string_view path) const {
  std::optional<WebviewResource> resource;
  if (backend_ && options_.resourceProvider) succeeds([&] { resource = options_.resourceProvider(path); });
  if (resource) resource->mimeType = withCharset(resource->mimeType);
  return resource;
}

std::optional<WebviewResource> Webview::resourceRequested(std::string_view url) {
  const auto self = shared_from_this();
  return findResource(resourcePathOf(url));
}

std::optional<WebviewResource> Webview::hostedResource(std::string_view url) {
  const auto self = shared_from_this();
  const auto asFile = [](std::string mimeType, std::string_view text) {
    return WebviewResource{std::move(mimeType), {text.begin(), text.end()}};
  };
  const std::string path = resourcePathOf(url);
  if (path.substr(path.rfind('/') + 1) == hostedScriptName) {
    return asFile(withCharset("text/javascript"), settings_.bridgeScript + "\n;" + settings_.initScript);
  }
  auto resource = findResource(path);
  if (!resource || !resource->mimeType.starts_with("text/html")) return resource;
  const std::string markup = R"(<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content=")" +
                             settings_.securityPolicy + R"("><script src=")" + std::string(hostedScriptName) +
                             R"("></script>)";
  return asFile(resource->mimeType, prependToHtml(asText(resource->data), markup));
}

void Webview::setState(WebviewState state) {
  if (backend_ && std::exchange(state_, state) != state) succeeds([&] { callbacks_.stateChanged(state); });
}

void Webview::openPage(Reader& hello) {
  const std::uint32_t version = hello.u32();
  Writer welcome(ToPage::Welcome);
  welcome.u32(protocolVersion).u32(hello.u32());
  closePage();
  if (!backend_) return;
  if (version != protocolVersion) {
    outbox_.assign(welcome.view().begin(), welcome.view().end());
    return;
  }
  if (!timer_) startTimer();
  pageOpen_ = true;
  bindingReplies_->setOpen(true);
  if (!loadedUrl_.empty()) homeUrl_ = loadedUrl_;
  delegate_->pageOpened(welcome);
  post(welcome);
  for (const Bytes& message : std::exchange(early_, {})) {
    if (outbox_.size() + message.size() > maxPacketBytes) flush();
    outbox_.insert(outbox_.end(), message.begin(), message.end());
  }
  earlyBytes_ = 0;
  setState(WebviewState::Ready);
}

void Webview::closePage() {
  if (!std::exchange(pageOpen_, false)) return;
  outbox_.clear();
  bindingReplies_->setOpen(false);
  invocations_.clear();
  transfers_.pageClosed();
  files_.pageClosed(backend_.get());
  delegate_->pageClosed();
  abandonEvaluations("the page closed before it answered");
  setState(WebviewState::Starting);
}

bool Webview::navigationStarting(std::string_view url) {
  const auto self = shared_from_this();
  bool agrees = false;
  if (backend_) succeeds([&] { agrees = callbacks_.navigationStarting(url); });
  return agrees && backend_;
}

void Webview::navigationEnded(std::string_view url, std::string_view error) {
  const auto self = shared_from_this();
  if (backend_) succeeds([&] { callbacks_.navigationEnded(url, error); });
}

void Webview::filesDragged(DragStep step, double x, double y, const Paths& paths) {
  if (pageOpen_) files_.dragged(step, x, y, paths);
}

void Webview::pageReplaced(std::string_view url) {
  const auto self = shared_from_this();
  closePage();
  silence_ = {};
  const std::string origin = originOf(url);
  if (origin == settings_.origin) loadedUrl_ = url;
  setState(origin.empty() || origin == settings_.origin ? WebviewState::Starting : WebviewState::Ready);
}

}  // namespace trimpot::gui
