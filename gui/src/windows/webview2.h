#pragma once

// The part of WebView2 that the editor calls. Runtime 102 has it all, except where an interface names a later
// one. Names are Microsoft's. A numbered interface lists its ancestors' methods too, and each list ends at
// the last method in use. A pointer that is only passed on, or queried for a later interface, is an
// `IUnknown`. Order is everything: it is the vtable's.

#include "webview2_events.h"

namespace trimpot::gui::webview2 {

struct Color {
  BYTE alpha, red, green, blue;
};

enum class BoundsMode : int { UseRawPixels = 0 };
enum class MoveFocusReason : int { Programmatic = 0 };
enum class WebResourceContext : int { All = 0 };
enum class WebResourceRequestSourceKinds : int { All = -1 };

template <class Result>
struct ICompletedHandler : IUnknown {
  virtual HRESULT WINAPI Invoke(HRESULT error, Result result) = 0;
};

struct ICoreWebView2CreateCoreWebView2EnvironmentCompletedHandler : ICompletedHandler<IUnknown*> {
  static constexpr GUID id = guid("4e8a3389-c9d8-4bd2-b6b5-124fee6cc14d");
};

struct ICoreWebView2CreateCoreWebView2ControllerCompletedHandler : ICompletedHandler<IUnknown*> {
  static constexpr GUID id = guid("6c4819f3-c9b7-4260-8127-c9f5bde7f68c");
};

struct ICoreWebView2AddScriptToExecuteOnDocumentCreatedCompletedHandler : ICompletedHandler<LPCWSTR> {
  static constexpr GUID id = guid("b99369f3-9b11-47b5-bc6f-8e7895fcea17");
};

struct ICoreWebView2TrySuspendCompletedHandler : ICompletedHandler<BOOL> {
  static constexpr GUID id = guid("00f206a7-9d17-4605-91f6-4e8e4de192e3");
};

struct ICoreWebView2Settings6 : IUnknown {
  static constexpr GUID id = guid("11cb3acd-9bc8-43b8-83bf-f40753714f87");
  virtual Unused get_IsScriptEnabled, put_IsScriptEnabled, get_IsWebMessageEnabled, put_IsWebMessageEnabled,
      get_AreDefaultScriptDialogsEnabled;
  virtual HRESULT WINAPI put_AreDefaultScriptDialogsEnabled(BOOL) = 0;
  virtual Unused get_IsStatusBarEnabled;
  virtual HRESULT WINAPI put_IsStatusBarEnabled(BOOL) = 0;
  virtual Unused get_AreDevToolsEnabled;
  virtual HRESULT WINAPI put_AreDevToolsEnabled(BOOL) = 0;
  virtual Unused get_AreDefaultContextMenusEnabled;
  virtual HRESULT WINAPI put_AreDefaultContextMenusEnabled(BOOL) = 0;
  virtual Unused get_AreHostObjectsAllowed;
  virtual HRESULT WINAPI put_AreHostObjectsAllowed(BOOL) = 0;
  virtual Unused get_IsZoomControlEnabled;
  virtual HRESULT WINAPI put_IsZoomControlEnabled(BOOL) = 0;
  virtual Unused get_IsBuiltInErrorPageEnabled;
  virtual HRESULT WINAPI put_IsBuiltInErrorPageEnabled(BOOL) = 0;
  virtual Unused get_UserAgent;
  virtual HRESULT WINAPI put_UserAgent(LPCWSTR) = 0;
  virtual Unused get_AreBrowserAcceleratorKeysEnabled;
  virtual HRESULT WINAPI put_AreBrowserAcceleratorKeysEnabled(BOOL) = 0;
  virtual Unused get_IsPasswordAutosaveEnabled, put_IsPasswordAutosaveEnabled, get_IsGeneralAutofillEnabled;
  virtual HRESULT WINAPI put_IsGeneralAutofillEnabled(BOOL) = 0;
  virtual Unused get_IsPinchZoomEnabled;
  virtual HRESULT WINAPI put_IsPinchZoomEnabled(BOOL) = 0;
  virtual Unused get_IsSwipeNavigationEnabled;
  virtual HRESULT WINAPI put_IsSwipeNavigationEnabled(BOOL) = 0;
};

struct ICoreWebView2_14 : IUnknown {
  static constexpr GUID id = guid("6daa4f10-4a90-4753-8898-77c5df534165");
  virtual HRESULT WINAPI get_Settings(IUnknown**) = 0;
  virtual HRESULT WINAPI get_Source(LPWSTR*) = 0;
  virtual HRESULT WINAPI Navigate(LPCWSTR) = 0;
  virtual Unused NavigateToString;
  virtual HRESULT WINAPI add_NavigationStarting(IEventHandler<ICoreWebView2NavigationStartingEventArgs>*,
                                                EventToken*) = 0;
  virtual HRESULT WINAPI remove_NavigationStarting(EventToken) = 0;
  virtual HRESULT WINAPI add_ContentLoading(IEventHandler<ICoreWebView2ContentLoadingEventArgs>*,
                                            EventToken*) = 0;
  virtual HRESULT WINAPI remove_ContentLoading(EventToken) = 0;
  virtual Unused add_SourceChanged, remove_SourceChanged, add_HistoryChanged, remove_HistoryChanged;
  virtual HRESULT WINAPI add_NavigationCompleted(IEventHandler<ICoreWebView2NavigationCompletedEventArgs>*,
                                                 EventToken*) = 0;
  virtual HRESULT WINAPI remove_NavigationCompleted(EventToken) = 0;
  virtual HRESULT WINAPI add_FrameNavigationStarting(IEventHandler<ICoreWebView2NavigationStartingEventArgs>*,
                                                     EventToken*) = 0;
  virtual HRESULT WINAPI remove_FrameNavigationStarting(EventToken) = 0;
  virtual Unused add_FrameNavigationCompleted, remove_FrameNavigationCompleted;
  virtual HRESULT WINAPI add_ScriptDialogOpening(IEventHandler<ICoreWebView2ScriptDialogOpeningEventArgs>*,
                                                 EventToken*) = 0;
  virtual HRESULT WINAPI remove_ScriptDialogOpening(EventToken) = 0;
  virtual HRESULT WINAPI add_PermissionRequested(IEventHandler<ICoreWebView2PermissionRequestedEventArgs>*,
                                                 EventToken*) = 0;
  virtual HRESULT WINAPI remove_PermissionRequested(EventToken) = 0;
  virtual HRESULT WINAPI add_ProcessFailed(IEventHandler<ICoreWebView2ProcessFailedEventArgs>*,
                                           EventToken*) = 0;
  virtual HRESULT WINAPI remove_ProcessFailed(EventToken) = 0;
  virtual HRESULT WINAPI AddScriptToExecuteOnDocumentCreated(
      LPCWSTR, ICoreWebView2AddScriptToExecuteOnDocumentCreatedCompletedHandler*) = 0;
  virtual Unused RemoveScriptToExecuteOnDocumentCreated, ExecuteScript, CapturePreview, Reload,
      PostWebMessageAsJson;
  virtual HRESULT WINAPI PostWebMessageAsString(LPCWSTR) = 0;
  virtual HRESULT WINAPI add_WebMessageReceived(IEventHandler<ICoreWebView2WebMessageReceivedEventArgs>*,
                                                EventToken*) = 0;
  virtual HRESULT WINAPI remove_WebMessageReceived(EventToken) = 0;
  virtual Unused CallDevToolsProtocolMethod, get_BrowserProcessId, get_CanGoBack, get_CanGoForward, GoBack,
      GoForward, GetDevToolsProtocolEventReceiver, Stop;
  virtual HRESULT WINAPI add_NewWindowRequested(IEventHandler<ICoreWebView2NewWindowRequestedEventArgs>*,
                                                EventToken*) = 0;
  virtual HRESULT WINAPI remove_NewWindowRequested(EventToken) = 0;
  virtual Unused add_DocumentTitleChanged, remove_DocumentTitleChanged, get_DocumentTitle,
      AddHostObjectToScript, RemoveHostObjectFromScript, OpenDevToolsWindow,
      add_ContainsFullScreenElementChanged, remove_ContainsFullScreenElementChanged,
      get_ContainsFullScreenElement;
  virtual HRESULT WINAPI add_WebResourceRequested(IEventHandler<ICoreWebView2WebResourceRequestedEventArgs>*,
                                                  EventToken*) = 0;
  virtual HRESULT WINAPI remove_WebResourceRequested(EventToken) = 0;
  virtual HRESULT WINAPI AddWebResourceRequestedFilter(LPCWSTR, WebResourceContext) = 0;
  virtual Unused RemoveWebResourceRequestedFilter, add_WindowCloseRequested, remove_WindowCloseRequested,
      add_WebResourceResponseReceived, remove_WebResourceResponseReceived, NavigateWithWebResourceRequest,
      add_DOMContentLoaded, remove_DOMContentLoaded, get_CookieManager, get_Environment;
  virtual HRESULT WINAPI TrySuspend(ICoreWebView2TrySuspendCompletedHandler*) = 0;
  virtual HRESULT WINAPI Resume() = 0;
  virtual Unused get_IsSuspended, SetVirtualHostNameToFolderMapping, ClearVirtualHostNameToFolderMapping,
      add_FrameCreated, remove_FrameCreated;
  virtual HRESULT WINAPI add_DownloadStarting(IEventHandler<ICoreWebView2DownloadStartingEventArgs>*,
                                              EventToken*) = 0;
  virtual HRESULT WINAPI remove_DownloadStarting(EventToken) = 0;
  virtual HRESULT WINAPI add_ClientCertificateRequested(
      IEventHandler<ICoreWebView2ClientCertificateRequestedEventArgs>*, EventToken*) = 0;
  virtual HRESULT WINAPI remove_ClientCertificateRequested(EventToken) = 0;
  virtual Unused OpenTaskManagerWindow, PrintToPdf, add_IsMutedChanged, remove_IsMutedChanged, get_IsMuted,
      put_IsMuted, add_IsDocumentPlayingAudioChanged, remove_IsDocumentPlayingAudioChanged,
      get_IsDocumentPlayingAudio, add_IsDefaultDownloadDialogOpenChanged,
      remove_IsDefaultDownloadDialogOpenChanged, get_IsDefaultDownloadDialogOpen, OpenDefaultDownloadDialog,
      CloseDefaultDownloadDialog, get_DefaultDownloadDialogCornerAlignment,
      put_DefaultDownloadDialogCornerAlignment, get_DefaultDownloadDialogMargin,
      put_DefaultDownloadDialogMargin;
  virtual HRESULT WINAPI add_BasicAuthenticationRequested(
      IEventHandler<ICoreWebView2BasicAuthenticationRequestedEventArgs>*, EventToken*) = 0;
  virtual HRESULT WINAPI remove_BasicAuthenticationRequested(EventToken) = 0;
  virtual Unused CallDevToolsProtocolMethodForSession, add_ContextMenuRequested, remove_ContextMenuRequested,
      add_StatusBarTextChanged, remove_StatusBarTextChanged, get_StatusBarText, get_Profile;
  virtual HRESULT WINAPI add_ServerCertificateErrorDetected(
      IEventHandler<ICoreWebView2ServerCertificateErrorDetectedEventArgs>*, EventToken*) = 0;
  virtual HRESULT WINAPI remove_ServerCertificateErrorDetected(EventToken) = 0;
};

/// Runtime 122.
struct ICoreWebView2_22 : ICoreWebView2_14 {
  static constexpr GUID id = guid("db75dfc7-a857-4632-a398-6969dde26c0a");
  virtual Unused ClearServerCertificateErrorActions, add_FaviconChanged, remove_FaviconChanged,
      get_FaviconUri, GetFavicon, Print, ShowPrintUI, PrintToPdfStream, PostSharedBufferToScript,
      add_LaunchingExternalUriScheme, remove_LaunchingExternalUriScheme, get_MemoryUsageTargetLevel,
      put_MemoryUsageTargetLevel, get_FrameId, ExecuteScriptWithResult;
  virtual HRESULT WINAPI AddWebResourceRequestedFilterWithRequestSourceKinds(
      LPCWSTR, WebResourceContext, WebResourceRequestSourceKinds) = 0;
};

struct ICoreWebView2Controller3 : IUnknown {
  static constexpr GUID id = guid("f9614724-5d2b-41dc-aef7-73d62b51543b");
  virtual Unused get_IsVisible;
  virtual HRESULT WINAPI put_IsVisible(BOOL) = 0;
  virtual Unused get_Bounds, put_Bounds, get_ZoomFactor, put_ZoomFactor, add_ZoomFactorChanged,
      remove_ZoomFactorChanged;
  virtual HRESULT WINAPI SetBoundsAndZoomFactor(RECT, double) = 0;
  virtual HRESULT WINAPI MoveFocus(MoveFocusReason) = 0;
  virtual HRESULT WINAPI add_MoveFocusRequested(IEventHandler<ICoreWebView2MoveFocusRequestedEventArgs>*,
                                                EventToken*) = 0;
  virtual HRESULT WINAPI remove_MoveFocusRequested(EventToken) = 0;
  virtual Unused add_GotFocus, remove_GotFocus, add_LostFocus, remove_LostFocus;
  virtual HRESULT WINAPI
  add_AcceleratorKeyPressed(IEventHandler<ICoreWebView2AcceleratorKeyPressedEventArgs>*, EventToken*) = 0;
  virtual HRESULT WINAPI remove_AcceleratorKeyPressed(EventToken) = 0;
  virtual Unused get_ParentWindow, put_ParentWindow;
  virtual HRESULT WINAPI NotifyParentWindowPositionChanged() = 0;
  virtual HRESULT WINAPI Close() = 0;
  virtual HRESULT WINAPI get_CoreWebView2(IUnknown**) = 0;
  virtual Unused get_DefaultBackgroundColor;
  virtual HRESULT WINAPI put_DefaultBackgroundColor(Color) = 0;
  virtual Unused get_RasterizationScale;
  virtual HRESULT WINAPI put_RasterizationScale(double) = 0;
  virtual Unused get_ShouldDetectMonitorScaleChanges;
  virtual HRESULT WINAPI put_ShouldDetectMonitorScaleChanges(BOOL) = 0;
  virtual Unused add_RasterizationScaleChanged, remove_RasterizationScaleChanged, get_BoundsMode;
  virtual HRESULT WINAPI put_BoundsMode(BoundsMode) = 0;
};

struct ICoreWebView2ControllerOptions : IUnknown {
  virtual Unused get_ProfileName, put_ProfileName, get_IsInPrivateModeEnabled;
  virtual HRESULT WINAPI put_IsInPrivateModeEnabled(BOOL) = 0;
};

/// Runtime 137.
struct ICoreWebView2ControllerOptions3 : ICoreWebView2ControllerOptions {
  static constexpr GUID id = guid("b32b191a-8998-57ca-b7cb-e04617e4ce4a");
  virtual Unused get_ScriptLocale, put_ScriptLocale, get_DefaultBackgroundColor;
  virtual HRESULT WINAPI put_DefaultBackgroundColor(Color) = 0;
};

struct ICoreWebView2Environment10 : IUnknown {
  static constexpr GUID id = guid("ee0eb9df-6f12-46ce-b53f-3f47b9c928e0");
  virtual Unused CreateCoreWebView2Controller;
  virtual HRESULT WINAPI CreateWebResourceResponse(IStream*, int, LPCWSTR, LPCWSTR, IUnknown**) = 0;
  virtual Unused get_BrowserVersionString, add_NewBrowserVersionAvailable, remove_NewBrowserVersionAvailable,
      CreateWebResourceRequest, CreateCoreWebView2CompositionController, CreateCoreWebView2PointerInfo,
      GetAutomationProviderForWindow, add_BrowserProcessExited, remove_BrowserProcessExited,
      CreatePrintSettings, get_UserDataFolder, add_ProcessInfosChanged, remove_ProcessInfosChanged,
      GetProcessInfos, CreateContextMenuItem;
  virtual HRESULT WINAPI CreateCoreWebView2ControllerOptions(ICoreWebView2ControllerOptions**) = 0;
  virtual HRESULT WINAPI CreateCoreWebView2ControllerWithOptions(
      HWND, ICoreWebView2ControllerOptions*, ICoreWebView2CreateCoreWebView2ControllerCompletedHandler*) = 0;
};

struct ICoreWebView2EnvironmentOptions : IUnknown {
  static constexpr GUID id = guid("2fde08a8-1e9a-4766-8c05-95a9ceb9d1c5");
  virtual HRESULT WINAPI get_AdditionalBrowserArguments(LPWSTR*) = 0;
  virtual HRESULT WINAPI put_AdditionalBrowserArguments(LPCWSTR) = 0;
  virtual HRESULT WINAPI get_Language(LPWSTR*) = 0;
  virtual HRESULT WINAPI put_Language(LPCWSTR) = 0;
  virtual HRESULT WINAPI get_TargetCompatibleBrowserVersion(LPWSTR*) = 0;
  virtual HRESULT WINAPI put_TargetCompatibleBrowserVersion(LPCWSTR) = 0;
  virtual HRESULT WINAPI get_AllowSingleSignOnUsingOSPrimaryAccount(BOOL*) = 0;
  virtual HRESULT WINAPI put_AllowSingleSignOnUsingOSPrimaryAccount(BOOL) = 0;
};

/// `CreateWebViewEnvironmentWithOptionsInternal`, which the runtime exports for Microsoft's loader DLL. That
/// passes true, and 0 for an installed runtime. Unlike the rest, it is not in the interface definition.
using CreateEnvironment = HRESULT WINAPI(bool, int runtimeType, LPCWSTR userDataFolder, IUnknown* options,
                                         ICoreWebView2CreateCoreWebView2EnvironmentCompletedHandler*);

}  // namespace trimpot::gui::webview2
