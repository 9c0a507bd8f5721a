#include "browser.h"

#include <utility>

#include "environment.h"

namespace trimpot::gui {
namespace {

using Controller = webview2::ICoreWebView2Controller3;

/// WebView2 refuses a colour that is partly transparent.
webview2::Color opaque(std::uint32_t rgba) {
  const auto channel = [rgba](int shift) { return static_cast<BYTE>(rgba >> shift); };
  return {255, channel(24), channel(16), channel(8)};
}

Keystroke strokeOf(webview2::ICoreWebView2AcceleratorKeyPressedEventArgs& args) {
  using Kind = webview2::KeyEventKind;
  Kind kind{};
  UINT key = 0;
  INT details = 0;
  check(args.get_KeyEventKind(&kind));
  check(args.get_VirtualKey(&key));
  check(args.get_KeyEventLParam(&details));
  return {.key = key,
          .down = kind == Kind::KeyDown || kind == Kind::SystemKeyDown,
          .system = kind == Kind::SystemKeyDown || kind == Kind::SystemKeyUp,
          .flags = HIWORD(details),
          .modifiers = heldModifiers()};
}

}  // namespace

Browser::Browser(BrowserListener& listener, PageSettings settings, HWND window, std::string url)
    : listener_(listener), settings_(std::move(settings)), window_(window), url_(std::move(url)) {}

void Browser::attempt(const std::function<void()>& step) {
  try {
    step();
  } catch (const Unavailable& error) {
    if (!closed_) listener_.failed(error.what());
  } catch (const std::exception& error) {
    if (!closed_) listener_.browserLost(std::string("WebView2 did not start (") + error.what() + ").");
  }
}

void Browser::open() {
  attempt([this] {
    lease_ = std::make_shared<Lease>();
    createEnvironment(lease_, settings_, window_,
                      [weak = weak_from_this()](HRESULT result, IUnknown* environment) {
                        const auto self = weak.lock();
                        if (!self || self->closed_) return;
                        self->attempt([&] {
                          check(result);
                          self->environmentCreated(environment);
                        });
                      });
  });
}

void Browser::environmentCreated(IUnknown* environment) {
  const auto creator = environment_ = require<webview2::ICoreWebView2Environment10>(environment);
  ComPtr<webview2::ICoreWebView2ControllerOptions> options;
  check(creator->CreateCoreWebView2ControllerOptions(options.GetAddressOf()));
  // What a page stores stays in memory, as on Linux.
  check(options->put_IsInPrivateModeEnabled(TRUE));
  // Otherwise the webview is white until its controller arrives.
  if (const auto newer = query<webview2::ICoreWebView2ControllerOptions3>(options.Get())) {
    check(newer->put_DefaultBackgroundColor(opaque(settings_.background)));
  }
  const auto created = makeHandler<webview2::ICoreWebView2CreateCoreWebView2ControllerCompletedHandler>(
      lease_, [weak = weak_from_this()](HRESULT result, IUnknown* controller) {
        if (const auto self = weak.lock(); self && !self->closed_) {
          self->attempt([&] {
            check(result);
            self->controllerCreated(controller);
          });
        } else if (controller != nullptr) {
          require<Controller>(controller)->Close();
        }
      });
  check(creator->CreateCoreWebView2ControllerWithOptions(window_, options.Get(), created.Get()));
}

void Browser::controllerCreated(IUnknown* created) {
  const auto controller = controller_ = require<Controller>(created);
  check(controller->put_DefaultBackgroundColor(opaque(settings_.background)));
  // The host sizes the window for its own scale, so that must be the page's too, whatever the monitor's is.
  check(controller->put_ShouldDetectMonitorScaleChanges(FALSE));
  check(controller->put_BoundsMode(webview2::BoundsMode::UseRawPixels));
  events_.add(lease_, controller.Get(), &Controller::add_MoveFocusRequested,
              &Controller::remove_MoveFocusRequested, [this](auto& args) {
                args.put_Handled(TRUE);
                listener_.focusLeft();
              });
  events_.add(lease_, controller.Get(), &Controller::add_AcceleratorKeyPressed,
              &Controller::remove_AcceleratorKeyPressed,
              [this](auto& args) { listener_.keyPassing(strokeOf(args)); });

  ComPtr<IUnknown> view;
  check(controller->get_CoreWebView2(view.GetAddressOf()));
  const auto page = page_ = std::make_shared<Page>(listener_, settings_, lease_, environment_,
                                                   require<webview2::ICoreWebView2_14>(view.Get()));
  applyPlacement();
  if (closed_) return;
  page->open(url_);
  setFocus(wantsFocus_);
}

void Browser::close() noexcept {
  closed_ = true;
  if (const auto page = std::exchange(page_, nullptr)) page->close();
  events_.clear();
  if (const auto controller = std::exchange(controller_, nullptr)) controller->Close();
  environment_.Reset();
  Lease::end(std::move(lease_));
}

void Browser::place(const Placement& placement) {
  placement_ = placement;
  if (page_) applyPlacement();
}

void Browser::applyPlacement() {
  // Moving a window sends messages, in which the host may close the editor.
  const auto controller = controller_;
  const auto page = page_;
  const Placement now = placement_;
  const std::optional<Placement> old = std::exchange(applied_, now);
  if (!old || old->scale != now.scale) controller->put_RasterizationScale(now.scale);
  if (!old || old->size != now.size) {
    controller->SetBoundsAndZoomFactor(
        {0, 0, static_cast<LONG>(now.size.width), static_cast<LONG>(now.size.height)}, 1);
  }
  if (old && (old->screenX != now.screenX || old->screenY != now.screenY)) {
    controller->NotifyParentWindowPositionChanged();
  }
  if (!old || old->showing != now.showing) {
    controller->put_IsVisible(now.showing);
    page->setSuspended(!now.showing);
  }
}

void Browser::setFocus(bool focused) {
  wantsFocus_ = focused;
  if (const auto controller = controller_; controller && focused) {
    controller->MoveFocus(webview2::MoveFocusReason::Programmatic);
  }
}

void Browser::navigate(const std::string& url) {
  url_ = url;
  if (const auto page = page_) page->navigate(url);
}

void Browser::send(ByteView packet) {
  if (page_) page_->send(packet);
}

}  // namespace trimpot::gui
