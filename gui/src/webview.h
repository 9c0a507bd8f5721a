#pragma once

// The life of a page, behind `WebviewBase`: its back end, greeting, watchdog and restarts. It is shared,
// since any callback may destroy the editor: each entry point holds a reference until it returns.
// `webview.cpp`, `webview_supervision.cpp` and `webview_messages.cpp` each define one of its jobs.

#include <map>

#include "../../core/src/editor/outbox.h"
#include "page_files.h"
#include "policy.h"

namespace trimpot::gui {

/// An author's callback has nobody to throw to, and must not cut the rest of a tick short.
template <typename Action>
bool succeeds(const Action& action) {
  try {
    action();
    return true;
  } catch (...) {
    return false;
  }
}

/// Handles the messages that concern the plugin. This base is a plugin with nothing to offer.
class PageDelegate {
 public:
  virtual ~PageDelegate() = default;

  /// Writes the rest of the welcome.
  virtual void pageOpened(Writer& welcome) { welcome.u32(0).u32(0).u32(0).u32(0).text(""); }
  virtual void pageClosed() {}
  virtual void visibilityChanged() {}
  /// Only while a page is open and visible.
  virtual void tick() {}
  virtual void notice(ToPlugin /*type*/, Reader& /*message*/) {}
  /// Adds the result to `reply`, or throws. Returns false if it will reply by itself.
  virtual bool request(ToPlugin /*type*/, std::uint32_t /*requestId*/, Reader& /*message*/,
                       Writer& /*reply*/) {
    throw std::runtime_error("this webview is not a WebviewEditor");
  }
};

/// Leads to the virtual functions of `WebviewBase`.
struct WebviewCallbacks {
  std::function<void(WebviewState)> stateChanged;
  std::function<bool(std::string_view)> navigationStarting;
  std::function<void(std::string_view, std::string_view)> navigationEnded;
};

class Webview final : public BackendClient, public std::enable_shared_from_this<Webview> {
 public:
  Webview(EditorContext& context, WebviewOptions options, WebviewCallbacks callbacks);

  bool setParent(NativeWindow parent);
  void setBounds(Size size, double scale);
  void setFocus(bool focused);
  void setVisible(bool visible);
  /// No callback follows, and the context is never used again.
  void destroy();

  void bind(std::string name, WebviewBase::AsyncBinding function);
  void evaluate(std::string_view script, std::function<void(ScriptResult)> done);
  bool navigate(std::string_view url);
  std::optional<WebviewResource> hostedResource(std::string_view path);

  void setDelegate(std::unique_ptr<PageDelegate> delegate) { delegate_ = std::move(delegate); }
  /// Sends to the open page, if there is one.
  bool post(const Writer& message);
  /// Sends to the open page, or else to the next.
  bool postWhenOpen(const Writer& message);
  /// Rejects the request instead if the reply is too large.
  void reply(std::uint32_t requestId, const Writer& message);
  void reject(std::uint32_t requestId, std::string_view reason);

  Transfers& transfers() { return transfers_; }
  const PageFiles& files() const { return files_; }

  Size size() const { return size_; }
  double scale() const { return scale_; }
  bool isVisible() const { return visible_; }
  bool isHosted() const { return hosted_; }
  bool isDestroyed() const { return !backend_; }
  WebviewState state() const { return state_; }
  const std::string& error() const { return error_; }

  bool packetReceived(ByteView packet) override;
  std::optional<WebviewResource> resourceRequested(std::string_view url) override;
  void pageReplaced(std::string_view url) override;
  bool navigationStarting(std::string_view url) override;
  void navigationEnded(std::string_view url, std::string_view error) override;
  void filesChosen(const Paths& paths) override { files_.chosen(paths); }
  void filesDragged(DragStep step, double x, double y, const Paths& paths) override;
  void browserLost(std::string_view reason) override;
  void failed(std::string_view message) override;
  void setConcealed(bool concealed) override;
  void wake() override;

 private:
  using Evaluations = std::map<std::uint32_t, std::function<void(ScriptResult)>>;

  void start();
  void startTimer();
  void updateVisible();
  void tick();
  void watch();
  void flush();
  void setState(WebviewState state);
  void openPage(Reader& hello);
  void closePage();
  void abandonEvaluations(std::string_view reason);
  void handle(Reader message);
  void handleRequest(ToPlugin type, Reader& message);
  /// Adds the result to `reply`, or throws. Returns false if the answer comes by another way.
  bool answer(ToPlugin type, std::uint32_t requestId, Reader& message, Writer& reply);
  void invoke(std::uint32_t requestId, Reader& message);
  /// Passes on what bindings and background jobs have to say.
  void collectAnswers();
  std::optional<WebviewResource> findResource(std::string_view path) const;

  EditorContext& context_;
  WebviewOptions options_;
  WebviewCallbacks callbacks_;
  bool hosted_;
  std::shared_ptr<Backend> backend_;
  std::unique_ptr<PageDelegate> delegate_ = std::make_unique<PageDelegate>();
  std::unique_ptr<Subscription> timer_;
  PageSettings settings_;
  std::string url_;
  std::string loadedUrl_;
  /// The last page that greeted us. A restart goes there, and not to an address that may never load.
  std::string homeUrl_;

  Size size_;
  double scale_ = 1;
  bool shown_ = true;
  bool concealed_ = false;
  bool visible_ = true;
  WebviewState state_ = WebviewState::Starting;
  std::string error_;

  bool attached_ = false;
  bool running_ = false;
  bool pageOpen_ = false;
  bool pumping_ = false;
  Bytes outbox_;
  std::vector<Bytes> early_;
  std::size_t earlyBytes_ = 0;
  std::map<std::string, WebviewBase::AsyncBinding, std::less<>> bindings_;
  std::shared_ptr<detail::Outbox> bindingReplies_ = std::make_shared<detail::Outbox>();
  /// The page's request for each binding that has yet to answer.
  std::map<std::uint64_t, std::uint32_t> invocations_;
  Transfers transfers_{*this};
  PageFiles files_{*this, transfers_};
  Evaluations evaluations_;
  std::uint32_t lastEvaluation_ = 0;

  RestartPolicy restarts_;
  std::optional<Clock::time_point> restartAt_;
  Clock::time_point lastWatch_{};
  Clock::duration silence_{};
  bool pinged_ = false;
};

}  // namespace trimpot::gui
