#include "page.h"

#include <shellapi.h>
#include <wincrypt.h>

#include <utility>

#include "paths.h"
#include "response.h"

namespace trimpot::gui {
namespace {

using namespace webview2;
using View = ICoreWebView2_14;

template <class Args>
UINT64 navigationIdOf(Args& args) {
  UINT64 id = 0;
  args.get_NavigationId(&id);
  return id;
}

/// WebView2 runs a script in every frame of every origin.
std::string isOwnPage(const std::string& origin) {
  return "(self===top&&location.origin===" + toJsonString(origin) + ")";
}

/// WebView2 cannot tell a link from a script that runs on a click, so the page itself stops the links that
/// the policy would.
std::string portScript(bool debug) {
  return std::string("const port=chrome.webview;globalThis.trimpotNative={debug:") +
         (debug ? "true" : "false") +
         ",post(text){port.postMessage(text)},"
         // An older runtime lacks the call, and a newer one throws for a file that is on no disk.
         "locate(file){try{port.postMessageWithAdditionalObjects('?',[file])}catch{port.postMessage('?')}},"
         "listen(listener){port.addEventListener('message',(event)=>listener(event.data))}};"
         "globalThis.navigation?.addEventListener('navigate',(event)=>{"
         "if(event.userInitiated&&!event.destination.sameDocument&&event.navigationType!=='reload'&&"
         "new URL(event.destination.url).origin===location.origin)event.preventDefault()});";
}

/// The path of the file that came with a message, if the runtime can tell it. The page cannot make one up.
Paths pathSentWith(ICoreWebView2WebMessageReceivedEventArgs& args) {
  ComPtr<ICoreWebView2ObjectCollectionView> objects;
  if (const auto newer = query<ICoreWebView2WebMessageReceivedEventArgs2>(&args)) {
    newer->get_AdditionalObjects(objects.GetAddressOf());
  }
  ComPtr<IUnknown> first;
  if (objects) objects->GetValueAtIndex(0, first.GetAddressOf());
  win32::TaskString path;
  if (const auto file = query<ICoreWebView2File>(first.Get())) file->get_Path(path.out());
  return path.view().empty() ? Paths() : Paths{pathForReading(path.view())};
}

void openInBrowser(const std::string& url) {
  runInShellThread([text = win32::widen(url)] {
    ShellExecuteW(nullptr, L"open", text.c_str(), nullptr, nullptr, SW_SHOWNORMAL);
  });
}

}  // namespace

Page::Page(BrowserListener& listener, PageSettings settings, std::shared_ptr<Lease> lease,
           ComPtr<ICoreWebView2Environment10> environment, ComPtr<View> view)
    : listener_(listener),
      settings_(std::move(settings)),
      policy_(settings_.origin),
      lease_(std::move(lease)),
      environment_(std::move(environment)),
      view_(std::move(view)) {}

void Page::open(std::string url) {
  wantedUrl_ = std::move(url);
  applySettings();
  listenToPage();
  refusePrompts();
  const std::wstring everything = win32::widen(virtualOrigin) + L"/*";
  if (const auto newer = query<ICoreWebView2_22>(view_.Get())) {
    check(newer->AddWebResourceRequestedFilterWithRequestSourceKinds(
        everything.c_str(), WebResourceContext::All, WebResourceRequestSourceKinds::All));
  } else {
    // This one misses what shared workers and service workers ask for.
    check(view_->AddWebResourceRequestedFilter(everything.c_str(), WebResourceContext::All));
  }

  const std::string own = isOwnPage(settings_.origin);
  pendingScripts_ = settings_.initScript.empty() ? 1 : 2;
  addScript("if" + own + "{{" + portScript(settings_.debug) + "}" + settings_.bridgeScript + "\n}");
  // Not in a block, where its `let` and `const` would not be globals.
  if (!settings_.initScript.empty()) {
    addScript("if(!" + own + ")throw 'The init script is for the editor alone.';\n" + settings_.initScript);
  }
}

void Page::close() noexcept {
  events_.clear();
  view_.Reset();
  environment_.Reset();
  lease_.reset();
}

void Page::applySettings() {
  ComPtr<IUnknown> base;
  check(view_->get_Settings(base.GetAddressOf()));
  const auto settings = require<ICoreWebView2Settings6>(base.Get());
  check(settings->put_AreDevToolsEnabled(settings_.debug));
  check(settings->put_AreDefaultContextMenusEnabled(settings_.debug));
  // Without these, Ctrl+P and its kin reach the page, which hands the host what it does not use.
  check(settings->put_AreBrowserAcceleratorKeysEnabled(settings_.debug));
  check(settings->put_AreDefaultScriptDialogsEnabled(FALSE));
  check(settings->put_AreHostObjectsAllowed(FALSE));
  check(settings->put_IsBuiltInErrorPageEnabled(FALSE));
  check(settings->put_IsGeneralAutofillEnabled(FALSE));
  check(settings->put_IsPinchZoomEnabled(FALSE));
  check(settings->put_IsStatusBarEnabled(FALSE));
  check(settings->put_IsSwipeNavigationEnabled(FALSE));
  check(settings->put_IsZoomControlEnabled(FALSE));
  if (!settings_.userAgent.empty()) check(settings->put_UserAgent(win32::widen(settings_.userAgent).c_str()));
}

void Page::listenToPage() {
  const auto on = [this](auto add, auto remove, auto listener) {
    events_.add(lease_, view_.Get(), add, remove, listener);
  };
  on(&View::add_NavigationStarting, &View::remove_NavigationStarting,
     [this](auto& args) { navigationStarting(args); });
  on(&View::add_ContentLoading, &View::remove_ContentLoading, [this](auto& args) { contentLoading(args); });
  on(&View::add_NavigationCompleted, &View::remove_NavigationCompleted,
     [this](auto& args) { navigationCompleted(args); });
  on(&View::add_WebMessageReceived, &View::remove_WebMessageReceived,
     [this](auto& args) { messageReceived(args); });
  on(&View::add_WebResourceRequested, &View::remove_WebResourceRequested,
     [this](auto& args) { serve(args); });
  on(&View::add_FrameNavigationStarting, &View::remove_FrameNavigationStarting,
     [this](ICoreWebView2NavigationStartingEventArgs& args) {
       args.put_Cancel(
           !allows(textOf(args, &ICoreWebView2NavigationStartingEventArgs::get_Uri), NavigationCause::Frame));
     });
  on(&View::add_NewWindowRequested, &View::remove_NewWindowRequested,
     [this](ICoreWebView2NewWindowRequestedEventArgs& args) {
       args.put_Handled(TRUE);
       allows(textOf(args, &ICoreWebView2NewWindowRequestedEventArgs::get_Uri), NavigationCause::NewWindow);
     });
  on(&View::add_ProcessFailed, &View::remove_ProcessFailed,
     [this](ICoreWebView2ProcessFailedEventArgs& args) {
       ProcessFailedKind kind{};
       args.get_ProcessFailedKind(&kind);
       // The runtime restarts its other processes by itself, and the watchdog judges a page that hangs.
       if (kind == ProcessFailedKind::BrowserProcessExited)
         listener_.browserLost("The editor's process ended.");
       if (kind == ProcessFailedKind::RenderProcessExited) listener_.browserLost("The page's process ended.");
     });
}

void Page::refusePrompts() {
  const auto on = [this](auto add, auto remove, auto listener) {
    events_.add(lease_, view_.Get(), add, remove, listener);
  };
  const auto cancel = [](auto& args) { args.put_Cancel(TRUE); };
  on(&View::add_DownloadStarting, &View::remove_DownloadStarting, cancel);
  on(&View::add_BasicAuthenticationRequested, &View::remove_BasicAuthenticationRequested, cancel);
  on(&View::add_ClientCertificateRequested, &View::remove_ClientCertificateRequested, cancel);
  on(&View::add_ServerCertificateErrorDetected, &View::remove_ServerCertificateErrorDetected,
     [](auto& args) { args.put_Action(ServerCertificateErrorAction::Cancel); });
  on(&View::add_PermissionRequested, &View::remove_PermissionRequested,
     [](auto& args) { args.put_State(PermissionState::Deny); });
  on(&View::add_ScriptDialogOpening, &View::remove_ScriptDialogOpening, [](auto& args) {
    ScriptDialogKind kind = ScriptDialogKind::Alert;
    args.get_Kind(&kind);
    if (kind == ScriptDialogKind::BeforeUnload) args.Accept();
  });
}

void Page::addScript(const std::string& source) {
  const auto added = makeHandler<ICoreWebView2AddScriptToExecuteOnDocumentCreatedCompletedHandler>(
      lease_, [weak = weak_from_this()](HRESULT result, LPCWSTR) {
        const auto self = weak.lock();
        if (!self || !self->view_) return;
        if (FAILED(result)) {
          self->listener_.browserLost("WebView2 refused the editor's script (" + win32::describe(result) +
                                      ").");
        } else if (--self->pendingScripts_ == 0) {
          self->load();
        }
      });
  check(view_->AddScriptToExecuteOnDocumentCreated(win32::widen(source).c_str(), added.Get()));
}

void Page::navigate(std::string url) {
  wantedUrl_ = std::move(url);
  if (view_ && pendingScripts_ == 0) load();
}

void Page::load() {
  const std::string url = wantedUrl_;
  policy_.expect(url);
  const HRESULT result = view_->Navigate(win32::widen(url).c_str());
  if (FAILED(result) && url_.empty()) {
    listener_.browserLost(url + " did not load (" + win32::describe(result) + ").");
  }
}

void Page::setSuspended(bool suspended) {
  suspended_ = suspended;
  if (!view_ || loading_) return;
  if (suspended) {
    view_->TrySuspend(
        makeHandler<ICoreWebView2TrySuspendCompletedHandler>(lease_, [](HRESULT, BOOL) {}).Get());
  } else {
    view_->Resume();
  }
}

bool Page::allows(const std::string& url, NavigationCause cause) {
  const auto self = shared_from_this();
  if (cause != NavigationCause::Frame && (!listener_.navigationStarting(url) || !view_)) return false;
  const bool ofPage = cause != NavigationCause::Frame && cause != NavigationCause::NewWindow;
  if (ofPage && originOf(url).empty()) return false;
  const NavigationVerdict verdict = policy_.decide(url, url_, cause);
  if (verdict == NavigationVerdict::OpenInBrowser) openInBrowser(url);
  return verdict == NavigationVerdict::Allow;
}

void Page::navigationStarting(ICoreWebView2NavigationStartingEventArgs& args) {
  const auto self = shared_from_this();
  const std::string url = textOf(args, &ICoreWebView2NavigationStartingEventArgs::get_Uri);
  BOOL byUser = FALSE;
  args.get_IsUserInitiated(&byUser);
  // What the plugin asks for counts as the user's too. On its own page, `portScript` sees to links.
  const bool isLink = byUser && wantedUrl_.empty() && !policy_.getsBridge(url_);
  const UINT64 id = navigationIdOf(args);
  bool allowed = allows(url, isLink ? NavigationCause::Link : NavigationCause::Other);
  if (allowed) loads_[id] = url;
  // A missing file leaves the page that is there.
  if (allowed && !url_.empty() && originOf(url) == virtualOrigin && !listener_.resourceRequested(url)) {
    allowed = false;
    navigationEnded(id, "There is no such file.");
  }
  args.put_Cancel(!allowed);
}

void Page::navigationEnded(UINT64 id, std::string error) {
  const auto load = loads_.extract(id);
  if (load && view_) listener_.navigationEnded(load.mapped(), std::move(error));
}

void Page::contentLoading(ICoreWebView2ContentLoadingEventArgs& args) {
  BOOL isErrorPage = FALSE;
  args.get_IsErrorPage(&isErrorPage);
  const std::string url = textOf(*view_.Get(), &View::get_Source);
  if (originOf(url).empty() && url_.empty()) return;
  url_ = url;
  wantedUrl_.clear();
  loading_ = true;
  if (isErrorPage) {
    // This browser is closed before it completes the navigation.
    navigationEnded(navigationIdOf(args), "The page did not load.");
    return listener_.browserLost(url + " did not load.");
  }
  if (originOf(url).empty()) return listener_.browserLost("The page left for " + url + ".");
  listener_.pageReplaced(url);
}

void Page::navigationCompleted(ICoreWebView2NavigationCompletedEventArgs& args) {
  BOOL succeeded = FALSE;
  WebErrorStatus status = WebErrorStatus::Unknown;
  args.get_IsSuccess(&succeeded);
  args.get_WebErrorStatus(&status);
  const bool calledOff =
      status == WebErrorStatus::OperationCanceled || status == WebErrorStatus::ConnectionAborted;
  const char* error = calledOff ? "The load was cancelled." : "The page did not load.";
  navigationEnded(navigationIdOf(args), succeeded ? "" : error);
  if (!succeeded && !calledOff && loading_) {
    return listener_.browserLost("There is no page at " + (wantedUrl_.empty() ? url_ : wantedUrl_) + ".");
  }
  loading_ = url_.empty();
  if (suspended_) setSuspended(true);
}

void Page::messageReceived(ICoreWebView2WebMessageReceivedEventArgs& args) {
  const std::string source = textOf(args, &ICoreWebView2WebMessageReceivedEventArgs::get_Source);
  win32::TaskString text;
  if (!policy_.getsBridge(source) || !policy_.getsBridge(url_) ||
      FAILED(args.TryGetWebMessageAsString(text.out()))) {
    return;
  }
  if (text.view() == L"?") return listener_.fileLocated(pathSentWith(args));
  const std::wstring_view base64 = text.view();
  if (base64.empty() || base64.size() / 4 > maxPacketBytes / 3 + 1) return;
  Bytes packet(base64.size() / 4 * 3 + 3);
  auto size = static_cast<DWORD>(packet.size());
  if (!CryptStringToBinaryW(base64.data(), static_cast<DWORD>(base64.size()), CRYPT_STRING_BASE64,
                            packet.data(), &size, nullptr, nullptr)) {
    return;
  }
  packet.resize(size);
  listener_.packetReceived(std::move(packet));
}

void Page::send(ByteView packet) {
  if (!view_ || !policy_.getsBridge(url_)) return;
  std::wstring base64(packet.size() / 3 * 4 + 8, L'\0');
  auto length = static_cast<DWORD>(base64.size());
  if (CryptBinaryToStringW(packet.data(), static_cast<DWORD>(packet.size()),
                           CRYPT_STRING_BASE64 | CRYPT_STRING_NOCRLF, base64.data(), &length)) {
    view_->PostWebMessageAsString(base64.c_str());
  }
}

void Page::serve(ICoreWebView2WebResourceRequestedEventArgs& args) {
  const auto self = shared_from_this();
  ComPtr<ICoreWebView2WebResourceRequest> request;
  check(args.get_Request(request.GetAddressOf()));
  const std::string url = textOf(*request.Get(), &ICoreWebView2WebResourceRequest::get_Uri);
  if (originOf(url) != virtualOrigin) return;
  const auto resource = listener_.resourceRequested(url);
  if (!view_) return;
  args.put_Response(respond(*environment_.Get(), *request.Get(), resource, settings_.securityPolicy).Get());
}

}  // namespace trimpot::gui
