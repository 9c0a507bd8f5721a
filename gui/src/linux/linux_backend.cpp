// WebKitGTK in a helper process. It cannot run in the host's: it aborts in any that holds GTK 2.

#include <utility>

#include "../backend.h"
#include "child_window.h"
#include "helper_process.h"

namespace trimpot::gui {
namespace {

class LinuxBackend final : public Backend {
 public:
  LinuxBackend(BackendClient& client, RunLoop& runLoop, std::uint32_t background)
      : client_(client), runLoop_(runLoop), background_(background) {}

  std::string resourceOrigin() const override { return std::string(resourceScheme) + "://editor"; }

  bool attach(NativeWindow parent) override {
    if (window_) return window_->reparent(parent);
    window_ = ChildWindow::create(parent, size_, background_);
    return window_ != nullptr;
  }

  void start(const PageSettings& settings, const std::string& url) override {
    try {
      helper_ = std::make_shared<HelperProcess>();
    } catch (const std::exception& error) {
      return client_.failed(std::string("The editor's process could not be started (") + error.what() + ").");
    }
    Writer message(ToHelper::Start);
    message.u32(window_->id()).u32(settings.background);
    message.u8(settings.debug).u8(settings.hardwareAcceleration).u8(settings.needsNetwork);
    // A system may let a sandbox start and still break it. That shows before any page has run, so no page can
    // turn it off.
    if (std::exchange(hasStarted_, true) && !hasHadPage_) sandbox_ = false;
    // It slows the first paint, which is a fair price only for a page that others can send something.
    message.u8(sandbox_ && settings.needsNetwork);
    message.text(settings.origin).text(settings.bridgeScript).text(settings.initScript);
    post(message.text(settings.securityPolicy).text(settings.userAgent));
    setBounds(size_, scale_);
    navigate(url);
    setVisible(visible_);
    readable_ = runLoop_.whenReadable(helper_->fd(), [&client = client_, inside = insideHostCall_] {
      *inside = true;
      client.wake();
      *inside = false;
    });
  }

  void stop() override {
    // Qtractor is walking its list of descriptors while it calls us for one, so that waits for a tick.
    if (*insideHostCall_ && helper_) retired_ = {std::move(helper_), std::move(readable_)};
    readable_.reset();
    helper_.reset();
  }

  void pump() override {
    if (!*insideHostCall_) {
      retired_.second.reset();
      retired_.first.reset();
    }
    if (window_ && !window_->pump()) return client_.failed("The host destroyed the editor's window.");
    const auto helper = helper_;
    if (!helper) return;
    helper->exchange();
    try {
      for (Bytes message; helper == helper_ && helper->next(message);) handle(Reader(message));
    } catch (const std::exception& error) {
      if (helper == helper_)
        client_.browserLost(std::string("The editor's process erred: ") + error.what() + ".");
    }
    if (helper == helper_ && helper->isGone()) client_.browserLost("The editor's process ended.");
  }

  void send(ByteView packet) override { post(Writer(ToHelper::Packet).bytes(packet)); }
  void navigate(const std::string& url) override { post(Writer(ToHelper::Navigate).text(url)); }
  void setFocus(bool focused) override { post(Writer(ToHelper::Focus).u8(focused)); }
  void showMessage(std::string_view text) override { window_->showMessage(text); }

  void setBounds(Size size, double scale) override {
    size_ = size;
    scale_ = scale;
    if (window_) window_->setSize(size);
    post(Writer(ToHelper::Bounds).u32(size.width).u32(size.height).f64(scale));
  }

  void setVisible(bool visible) override {
    visible_ = visible;
    if (window_) window_->setVisible(visible);
    post(Writer(ToHelper::Visible).u8(visible));
  }

  void forwardKey(const UnusedKey& key) override {
    Writer message(ToHelper::Key);
    post(key.write(message));
  }

  void showFileDialog(const FileDialog& dialog) override {
    dialogSaves_ = dialog.save;
    Writer message(ToHelper::ShowFileDialog);
    post(dialog.write(message));
  }

  void closeFileDialog() override { post(Writer(ToHelper::CloseFileDialog)); }

 private:
  void post(const Writer& message) {
    if (helper_) helper_->send(message);
  }

  void handle(Reader message) {
    switch (static_cast<FromHelper>(message.u8())) {
      case FromHelper::Packet: client_.packetReceived(message.bytes()); return;
      case FromHelper::ResourceRequest: return serve(message);
      case FromHelper::PageReplaced: hasHadPage_ = true; return client_.pageReplaced(message.text());
      case FromHelper::Lost: return client_.browserLost(message.text());
      case FromHelper::Failed: return client_.failed(message.text());
      case FromHelper::NavigationStarting: {
        Writer answer(ToHelper::NavigationAnswer);
        answer.u32(message.u32());
        return post(answer.u8(client_.navigationStarting(message.text())));
      }
      case FromHelper::NavigationEnded: {
        const std::string_view url = message.text();
        return client_.navigationEnded(url, message.text());
      }
      case FromHelper::FilesChosen:
        // A late answer to a dialog for opening, since closed, must not pass for leave to write.
        if ((message.u8() != 0) == dialogSaves_) client_.filesChosen(message.texts());
        return;
      case FromHelper::FilesDragged: {
        const auto step = static_cast<DragStep>(message.u8());
        const double x = message.f64();
        const double y = message.f64();
        return client_.filesDragged(step, x, y, message.texts());
      }
    }
    throw std::runtime_error("an unknown message");
  }

  void serve(Reader& request) {
    Writer reply(ToHelper::Resource);
    reply.u32(request.u32());
    const auto resource = client_.resourceRequested(request.text());
    if (resource && resource->data.size() <= maxResourceBytes) {
      post(reply.u8(true).text(resource->mimeType).bytes(resource->data));
    } else {
      post(reply.u8(false).text("text/plain").text(""));
    }
  }

  BackendClient& client_;
  RunLoop& runLoop_;
  std::uint32_t background_;
  Size size_;
  double scale_ = 1;
  bool visible_ = true;
  bool dialogSaves_ = false;
  bool sandbox_ = true;
  bool hasStarted_ = false;
  bool hasHadPage_ = false;
  std::unique_ptr<ChildWindow> window_;
  std::shared_ptr<HelperProcess> helper_;
  std::unique_ptr<Subscription> readable_;
  std::pair<std::shared_ptr<HelperProcess>, std::unique_ptr<Subscription>> retired_;
  std::shared_ptr<bool> insideHostCall_ = std::make_shared<bool>(false);
};

}  // namespace

std::shared_ptr<Backend> createNativeBackend(BackendClient& client, RunLoop& runLoop,
                                             std::uint32_t background) {
  return std::make_shared<LinuxBackend>(client, runLoop, background);
}

}  // namespace trimpot::gui
