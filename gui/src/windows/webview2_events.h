#pragma once

// What the events of `webview2.h` bring, declared by the same rules.

#include <objbase.h>

#include <cstdint>
#include <string_view>

namespace trimpot::gui::webview2 {

constexpr GUID guid(std::string_view text) {
  const auto hex = [text](std::size_t from, std::size_t digits) {
    std::uint32_t value = 0;
    for (const char c : text.substr(from, digits)) value = value * 16 + (c <= '9' ? c - '0' : c - 'a' + 10);
    return value;
  };
  GUID id{hex(0, 8), static_cast<WORD>(hex(9, 4)), static_cast<WORD>(hex(14, 4)), {}};
  for (std::size_t i = 0; i < 8; ++i) id.Data4[i] = static_cast<BYTE>(hex((i < 2 ? 19 : 20) + 2 * i, 2));
  return id;
}

/// The type of a method that is declared only to hold its slot.
using Unused = void();

struct EventToken {
  std::int64_t value;
};

enum class KeyEventKind : int { KeyDown = 0, KeyUp = 1, SystemKeyDown = 2, SystemKeyUp = 3 };
enum class PermissionState : int { Deny = 2 };
enum class ProcessFailedKind : int { BrowserProcessExited = 0, RenderProcessExited = 1 };
enum class ScriptDialogKind : int { Alert = 0, BeforeUnload = 3 };
enum class ServerCertificateErrorAction : int { Cancel = 1 };
enum class WebErrorStatus : int { Unknown = 0, ConnectionAborted = 9, OperationCanceled = 14 };

/// Each `ICoreWebView2…EventHandler`. Its id stands with its arguments.
template <class Args>
struct IEventHandler : IUnknown {
  static constexpr GUID id = Args::handlerId;
  virtual HRESULT WINAPI Invoke(IUnknown* sender, Args* args) = 0;
};

struct ICoreWebView2HttpRequestHeaders : IUnknown {
  virtual HRESULT WINAPI GetHeader(LPCWSTR, LPWSTR*) = 0;
};

struct ICoreWebView2WebResourceRequest : IUnknown {
  virtual HRESULT WINAPI get_Uri(LPWSTR*) = 0;
  virtual Unused put_Uri, get_Method, put_Method, get_Content, put_Content;
  virtual HRESULT WINAPI get_Headers(ICoreWebView2HttpRequestHeaders**) = 0;
};

struct ICoreWebView2NavigationStartingEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("9adbe429-f36d-432b-9ddc-f8881fbd76e3");
  virtual HRESULT WINAPI get_Uri(LPWSTR*) = 0;
  virtual HRESULT WINAPI get_IsUserInitiated(BOOL*) = 0;
  virtual Unused get_IsRedirected, get_RequestHeaders, get_Cancel;
  virtual HRESULT WINAPI put_Cancel(BOOL) = 0;
  virtual HRESULT WINAPI get_NavigationId(UINT64*) = 0;
};

struct ICoreWebView2ContentLoadingEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("364471e7-f2be-4910-bdba-d72077d51c4b");
  virtual HRESULT WINAPI get_IsErrorPage(BOOL*) = 0;
  virtual HRESULT WINAPI get_NavigationId(UINT64*) = 0;
};

struct ICoreWebView2NavigationCompletedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("d33a35bf-1c49-4f98-93ab-006e0533fe1c");
  virtual HRESULT WINAPI get_IsSuccess(BOOL*) = 0;
  virtual HRESULT WINAPI get_WebErrorStatus(WebErrorStatus*) = 0;
  virtual HRESULT WINAPI get_NavigationId(UINT64*) = 0;
};

struct ICoreWebView2NewWindowRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("d4c185fe-c81c-4989-97af-2d3fa7ab5651");
  virtual HRESULT WINAPI get_Uri(LPWSTR*) = 0;
  virtual Unused put_NewWindow, get_NewWindow;
  virtual HRESULT WINAPI put_Handled(BOOL) = 0;
};

struct ICoreWebView2WebMessageReceivedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("57213f19-00e6-49fa-8e07-898ea01ecbd2");
  virtual HRESULT WINAPI get_Source(LPWSTR*) = 0;
  virtual Unused get_WebMessageAsJson;
  virtual HRESULT WINAPI TryGetWebMessageAsString(LPWSTR*) = 0;
};

/// Runtime 113, as are the next two.
struct ICoreWebView2File : IUnknown {
  static constexpr GUID id = guid("f2c19559-6bc1-4583-a757-90021be9afec");
  virtual HRESULT WINAPI get_Path(LPWSTR*) = 0;
};

struct ICoreWebView2ObjectCollectionView : IUnknown {
  virtual Unused get_Count;
  virtual HRESULT WINAPI GetValueAtIndex(UINT32, IUnknown**) = 0;
};

struct ICoreWebView2WebMessageReceivedEventArgs2 : ICoreWebView2WebMessageReceivedEventArgs {
  static constexpr GUID id = guid("06fc7ab7-c90c-4297-9389-33ca01cf6d5e");
  virtual HRESULT WINAPI get_AdditionalObjects(ICoreWebView2ObjectCollectionView**) = 0;
};

struct ICoreWebView2WebResourceRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("ab00b74c-15f1-4646-80e8-e76341d25d71");
  virtual HRESULT WINAPI get_Request(ICoreWebView2WebResourceRequest**) = 0;
  virtual Unused get_Response;
  virtual HRESULT WINAPI put_Response(IUnknown*) = 0;
};

struct ICoreWebView2ProcessFailedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("79e0aea4-990b-42d9-aa1d-0fcc2e5bc7f1");
  virtual HRESULT WINAPI get_ProcessFailedKind(ProcessFailedKind*) = 0;
};

struct ICoreWebView2PermissionRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("15e1c6a3-c72a-4df3-91d7-d097fbec6bfd");
  virtual Unused get_Uri, get_PermissionKind, get_IsUserInitiated, get_State;
  virtual HRESULT WINAPI put_State(PermissionState) = 0;
};

struct ICoreWebView2ScriptDialogOpeningEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("ef381bf9-afa8-4e37-91c4-8ac48524bdfb");
  virtual Unused get_Uri;
  virtual HRESULT WINAPI get_Kind(ScriptDialogKind*) = 0;
  virtual Unused get_Message;
  virtual HRESULT WINAPI Accept() = 0;
};

struct ICoreWebView2DownloadStartingEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("efedc989-c396-41ca-83f7-07f845a55724");
  virtual Unused get_DownloadOperation, get_Cancel;
  virtual HRESULT WINAPI put_Cancel(BOOL) = 0;
};

struct ICoreWebView2ClientCertificateRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("d7175ba2-bcc3-11eb-8529-0242ac130003");
  virtual Unused get_Host, get_Port, get_IsProxy, get_AllowedCertificateAuthorities,
      get_MutuallyTrustedCertificates, get_SelectedCertificate, put_SelectedCertificate, get_Cancel;
  virtual HRESULT WINAPI put_Cancel(BOOL) = 0;
};

struct ICoreWebView2BasicAuthenticationRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("58b4d6c2-18d4-497e-b39b-9a96533fa278");
  virtual Unused get_Uri, get_Challenge, get_Response, get_Cancel;
  virtual HRESULT WINAPI put_Cancel(BOOL) = 0;
};

struct ICoreWebView2ServerCertificateErrorDetectedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("969b3a26-d85e-4795-8199-fef57344da22");
  virtual Unused get_ErrorStatus, get_RequestUri, get_ServerCertificate, get_Action;
  virtual HRESULT WINAPI put_Action(ServerCertificateErrorAction) = 0;
};

struct ICoreWebView2MoveFocusRequestedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("69035451-6dc7-4cb8-9bce-b2bd70ad289f");
  virtual Unused get_Reason, get_Handled;
  virtual HRESULT WINAPI put_Handled(BOOL) = 0;
};

struct ICoreWebView2AcceleratorKeyPressedEventArgs : IUnknown {
  static constexpr GUID handlerId = guid("b29c7e28-fa79-41a8-8e44-65811c76dcb2");
  virtual HRESULT WINAPI get_KeyEventKind(KeyEventKind*) = 0;
  virtual HRESULT WINAPI get_VirtualKey(UINT*) = 0;
  virtual HRESULT WINAPI get_KeyEventLParam(INT*) = 0;
};

}  // namespace trimpot::gui::webview2
