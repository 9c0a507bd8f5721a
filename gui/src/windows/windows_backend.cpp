// WebView2, which brings processes of its own. What it reports waits here until it has left the stack.

#include <deque>
#include <utility>

#include "browser.h"
#include "child_window.h"
#include "file_chooser.h"

namespace trimpot::gui {
namespace {

/// Windows converts a size from the calling thread's DPI awareness to the window's, and a host may have
/// windows of several kinds. While this lives, the editor's sizes are in the pixels of `window`.
class InPixelsOf {
 public:
  explicit InPixelsOf(HWND window)
      : former_(IsWindow(window) ? SetThreadDpiAwarenessContext(GetWindowDpiAwarenessContext(window))
                                 : nullptr) {}
  ~InPixelsOf() {
    if (former_ != nullptr) SetThreadDpiAwarenessContext(former_);
  }
  InPixelsOf(const InPixelsOf&) = delete;
  InPixelsOf& operator=(const InPixelsOf&) = delete;

 private:
  DPI_AWARENESS_CONTEXT former_;
};

class WindowsBackend final : public Backend,
                             public std::enable_shared_from_this<WindowsBackend>,
                             private BrowserListener {
 public:
  WindowsBackend(BackendClient& client, std::uint32_t background)
      : client_(client),
        window_(background, {.woken = [&client] { client.wake(); },
                             .focusChanged = [this](bool focused) { focusBrowser(focused); }}) {}

  ~WindowsBackend() override { WindowsBackend::stop(); }

  std::string resourceOrigin() const override { return std::string(virtualOrigin); }

  bool attach(NativeWindow parent) override {
    // The browser went with a window that the host destroyed.
    if (attached_ && window_.handle() == nullptr) return false;
    const InPixelsOf pixels(reinterpret_cast<HWND>(parent));
    if (!window_.attach(reinterpret_cast<HWND>(parent))) return false;
    attached_ = true;
    window_.wakeSoon();
    return true;
  }

  void start(const PageSettings& settings, const std::string& url) override {
    BrowserListener& listener = *this;
    const auto browser = browser_ = std::make_shared<Browser>(listener, settings, window_.handle(), url);
    place();
    browser->open();
  }

  void stop() override {
    chooser_.reset();
    reports_.clear();
    queuedBytes_ = 0;
    if (const auto browser = std::exchange(browser_, nullptr)) browser->close();
  }

  void pump() override {
    if (attached_ && window_.handle() == nullptr)
      return client_.failed("The host destroyed the editor's window.");
    // No message tells a child that a window around it has moved or been hidden.
    place();
    if (const bool concealed = window_.isConcealed(); std::exchange(concealed_, concealed) != concealed) {
      client_.setConcealed(concealed);
    }
    if (const auto paths = chooser_ ? chooser_->answer() : std::nullopt) {
      chooser_.reset();
      client_.filesChosen(*paths);
    }
    // Only those that are here now, so that a busy page cannot keep the host waiting.
    for (std::size_t count = reports_.size(); count > 0 && !reports_.empty(); --count) {
      const auto report = std::move(reports_.front());
      reports_.pop_front();
      report();
    }
  }

  void send(ByteView packet) override {
    if (const auto browser = browser_) browser->send(packet);
  }

  void navigate(const std::string& url) override {
    if (const auto browser = browser_) browser->navigate(url);
  }

  void setBounds(Size size, double scale) override {
    const auto self = shared_from_this();
    const InPixelsOf pixels(window_.handle());
    placement_.size = size;
    placement_.scale = scale;
    window_.setBounds(size, scale);
    place();
  }

  void setVisible(bool visible) override {
    const auto self = shared_from_this();
    visible_ = visible;
    window_.setVisible(visible);
    place();
  }

  void setFocus(bool focused) override {
    const auto self = shared_from_this();
    focusBrowser(focused);
    if (!focused) window_.yieldFocus();
  }

  void forwardKey(const UnusedKey& key) override {
    if (const auto stroke = keys_.strokeFor(key)) window_.postKey(*stroke);
  }

  void showFileDialog(const FileDialog& dialog) override { chooser_.emplace(dialog, window_.handle()); }
  void closeFileDialog() override { chooser_.reset(); }
  void showMessage(std::string_view text) override { window_.showMessage(text); }

 private:
  void place() {
    const POINT corner = window_.screenPosition();
    placement_.screenX = corner.x;
    placement_.screenY = corner.y;
    placement_.showing = visible_ && !window_.isConcealed();
    if (const auto browser = browser_) browser->place(placement_);
  }

  void focusBrowser(bool focused) {
    if (const auto browser = browser_) browser->setFocus(focused);
  }

  void queue(std::function<void()> report) {
    reports_.push_back(std::move(report));
    window_.wakeSoon();
  }

  std::optional<WebviewResource> resourceRequested(std::string_view url) override {
    const auto self = shared_from_this();
    return client_.resourceRequested(url);
  }

  bool navigationStarting(std::string_view url) override {
    const auto self = shared_from_this();
    return client_.navigationStarting(url);
  }

  void navigationEnded(std::string url, std::string error) override {
    queue([this, url = std::move(url), error = std::move(error)] { client_.navigationEnded(url, error); });
  }

  void packetReceived(Bytes packet) override {
    // They pile up while the plugin's code is in a modal loop.
    if (queuedBytes_ > maxQueuedBytes) return;
    queuedBytes_ += packet.size();
    if (queuedBytes_ > maxQueuedBytes) {
      reports_.clear();
      return browserLost("The page sent more than the plugin could take.");
    }
    queue([this, packet = std::move(packet)] {
      queuedBytes_ -= packet.size();
      client_.packetReceived(packet);
    });
  }

  void fileLocated(Paths paths) override {
    queue([this, paths = std::move(paths)] { client_.filesDragged(DragStep::Dropped, 0, 0, paths); });
  }

  void pageReplaced(std::string url) override {
    queue([this, url = std::move(url)] { client_.pageReplaced(url); });
  }

  void browserLost(std::string reason) override {
    queue([this, reason = std::move(reason)] { client_.browserLost(reason); });
  }

  void failed(std::string message) override {
    queue([this, message = std::move(message)] { client_.failed(message); });
  }

  void keyPassing(const Keystroke& stroke) override { keys_.note(stroke); }

  void focusLeft() override {
    queue([this] { setFocus(false); });
  }

  BackendClient& client_;
  ChildWindow window_;
  KeyLog keys_;
  bool attached_ = false;
  bool visible_ = true;
  bool concealed_ = false;
  Placement placement_;
  std::shared_ptr<Browser> browser_;
  std::optional<FileChooser> chooser_;
  std::deque<std::function<void()>> reports_;
  std::size_t queuedBytes_ = 0;
};

}  // namespace

std::shared_ptr<Backend> createNativeBackend(BackendClient& client, RunLoop& /*runLoop*/,
                                             std::uint32_t background) {
  return std::make_shared<WindowsBackend>(client, background);
}

}  // namespace trimpot::gui
