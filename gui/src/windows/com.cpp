#include "com.h"

namespace trimpot::gui {
namespace {

void CALLBACK leaveApartment(HWND, UINT, UINT_PTR timer, DWORD) {
  KillTimer(nullptr, timer);
  CoUninitialize();
}

DWORD WINAPI shellThread(void* data) {
  auto* work = static_cast<std::function<void()>*>(data);
  const HRESULT entered = CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE);
  (*work)();
  delete work;
  if (SUCCEEDED(entered)) CoUninitialize();
  FreeLibraryAndExitThread(win32::thisModule(), 0);
}

}  // namespace

void check(HRESULT result) {
  if (FAILED(result)) throw std::runtime_error(win32::describe(result));
}

bool runInShellThread(std::function<void()> work) {
  auto* data = new std::function<void()>(std::move(work));
  HMODULE module = win32::thisModule(true);
  if (HANDLE thread = CreateThread(nullptr, 0, shellThread, data, 0, nullptr)) {
    CloseHandle(thread);
    return true;
  }
  delete data;
  FreeLibrary(module);
  return false;
}

Lease::Lease() {
  const HRESULT result = CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED);
  if (result == RPC_E_CHANGED_MODE) {
    throw Unavailable(
        "This host keeps its windows in a multithreaded COM apartment, where WebView2 cannot run.");
  }
  check(result);
}

Lease::~Lease() {
  if (GetCurrentThreadId() != thread_) return;
  if (outlivedBrowser_) {
    // The runtime is on the stack, and may need COM until it returns.
    SetTimer(nullptr, 0, USER_TIMER_MINIMUM, leaveApartment);
  } else {
    CoUninitialize();
  }
}

void Lease::end(std::shared_ptr<Lease> lease) noexcept {
  if (lease.use_count() <= 1) return;
  lease->outlivedBrowser_ = true;
  win32::thisModule(true);
  lease.reset();
}

}  // namespace trimpot::gui
