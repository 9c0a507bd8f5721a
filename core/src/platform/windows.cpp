#include <windows.h>
// These need the one above.
#include <knownfolders.h>
#include <shlobj.h>

#include <algorithm>
#include <climits>
#include <cstdio>
#include <stdexcept>

#include "../main_loop.h"
#include "../text.h"
#include "platform.h"
#include "win32.h"

namespace trimpot::platform {
namespace {

/// Its messages arrive through whatever loop the host runs, a modal one included.
class WindowLoop final : public HostLoop {
 public:
  explicit WindowLoop(MainLoop& loop) : loop_(loop) {}
  ~WindowLoop() override { win32::destroyWindow(window_); }

  bool startTimer(std::uint32_t periodMs) override {
    // Made on first use, since a host may create a plugin on a thread that has no message loop.
    if (window_ == nullptr) window_ = class_.create(HWND_MESSAGE, 0, 0, 0, this);
    // Timers fire on the system's clock of 15.6 ms, so one of 16 ms would get only every other tick.
    return window_ != nullptr && SetTimer(window_, timerId, periodMs - 1, nullptr) != 0;
  }

  void stopTimer() override { KillTimer(window_, timerId); }

  bool servesThisThread() const override {
    return window_ == nullptr || GetWindowThreadProcessId(window_, nullptr) == GetCurrentThreadId();
  }

 private:
  static constexpr UINT_PTR timerId = 1;

  static LRESULT CALLBACK handle(HWND window, UINT message, WPARAM wParam, LPARAM lParam) noexcept {
    auto* self = win32::ownerOf<WindowLoop>(window);
    if (self != nullptr && message == WM_NCDESTROY) self->window_ = nullptr;
    if (self == nullptr || message != WM_TIMER) return DefWindowProcW(window, message, wParam, lParam);
    self->loop_.onTick();
    return 0;
  }

  MainLoop& loop_;
  win32::WindowClass class_{L"Timer", handle};
  HWND window_ = nullptr;
};

/// A virus scanner or the indexer may hold either file for a moment.
DWORD replaceFile(const std::filesystem::path& from, const std::filesystem::path& to) {
  for (int attempt = 0;; ++attempt) {
    if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)) return 0;
    const DWORD error = GetLastError();
    if (attempt == 4 || (error != ERROR_ACCESS_DENIED && error != ERROR_SHARING_VIOLATION)) return error;
    Sleep(10);
  }
}

}  // namespace

std::uint32_t forkCount() noexcept { return 0; }

std::mutex& forkMutex() noexcept {
  static std::mutex mutex;
  return mutex;
}

const char* const clapWindowApi = "win32";
const char* const vst3WindowType = "HWND";

Semaphore::Semaphore() : handle_(CreateSemaphoreW(nullptr, 0, LONG_MAX, nullptr)) {
  if (handle_ == nullptr)
    throw std::runtime_error("Cannot make a semaphore: " + win32::describe(GetLastError()));
}

Semaphore::~Semaphore() { CloseHandle(handle_); }

void Semaphore::post() noexcept { ReleaseSemaphore(handle_, 1, nullptr); }

void Semaphore::wait() noexcept { WaitForSingleObject(handle_, INFINITE); }

std::filesystem::path userDataFolder() { return win32::knownFolder(FOLDERID_RoamingAppData); }

std::filesystem::path vst3PresetFolder() { return userDataFolder() / "VST3 Presets"; }

void writeFileAtomically(const std::filesystem::path& path, std::string_view content) {
  const auto failure = [&](DWORD error) {
    return std::runtime_error("Cannot write " + win32::narrow(path.native()) + ": " + win32::describe(error));
  };
  // No other thread that is alive has this id.
  const auto temporary = path.parent_path() / (L".saving-" + std::to_wstring(GetCurrentThreadId()));
  HANDLE file = CreateFileW(temporary.c_str(), GENERIC_WRITE, 0, nullptr, CREATE_ALWAYS, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) throw failure(GetLastError());
  DWORD error = 0;
  while (!content.empty() && error == 0) {
    DWORD written = 0;
    const auto count = static_cast<DWORD>(std::min<std::size_t>(content.size(), 1 << 24));
    if (!WriteFile(file, content.data(), count, &written, nullptr)) error = GetLastError();
    content.remove_prefix(written);
  }
  if (error == 0 && !FlushFileBuffers(file)) error = GetLastError();
  CloseHandle(file);
  if (error == 0) error = replaceFile(temporary, path);
  if (error == 0) return;
  DeleteFileW(temporary.c_str());
  throw failure(error);
}

void keepBinaryLoaded() noexcept { win32::thisModule(true); }

std::unique_ptr<HostLoop> createSystemLoop(MainLoop& loop) { return std::make_unique<WindowLoop>(loop); }

}  // namespace trimpot::platform

namespace trimpot {

std::string toUtf8(std::wstring_view text) { return toUtf8(std::u16string(text.begin(), text.end())); }

bool copyText(std::string_view text, std::span<wchar_t> to) {
  std::u16string units(to.size(), u'\0');
  const bool whole = copyText(text, std::span(units));
  std::copy_n(units.begin(), std::min(to.size(), std::u16string_view(units.c_str()).size() + 1), to.begin());
  return whole;
}

}  // namespace trimpot

namespace trimpot::win32 {

std::wstring widen(std::string_view text) {
  const std::u16string wide = toUtf16(text);
  return {wide.begin(), wide.end()};
}

std::string narrow(std::wstring_view text) { return toUtf8(text); }

std::string describe(DWORD error) {
  wchar_t text[512];
  const DWORD flags =
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  std::string words =
      narrow({text, FormatMessageW(flags, nullptr, error, 0, text, std::size(text), nullptr)});
  words.erase(words.find_last_not_of(". \r\n") + 1);
  char code[24];
  (void)std::snprintf(code, sizeof code, "error 0x%lX", error);
  return words.empty() ? code : words + ", " + code;
}

std::filesystem::path knownFolder(const GUID& id) {
  TaskString path;
  const HRESULT result = SHGetKnownFolderPath(id, KF_FLAG_CREATE, nullptr, path.out());
  if (FAILED(result)) throw std::runtime_error("The user has no folder for data: " + describe(result));
  return path.view();
}

HMODULE thisModule(bool addReference) noexcept {
  static const char here = 0;
  const DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                      (addReference ? 0 : GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT);
  HMODULE module = nullptr;
  GetModuleHandleExW(flags, reinterpret_cast<const wchar_t*>(&here), &module);
  return module;
}

WindowClass::WindowClass(const wchar_t* purpose, WNDPROC procedure)
    : name_(std::wstring(L"Trimpot") + purpose + L'.' +
            std::to_wstring(reinterpret_cast<std::uintptr_t>(thisModule()))),
      procedure_(procedure) {}

// This fails while any window of the class is left, and so the last user takes the class with it.
WindowClass::~WindowClass() { UnregisterClassW(name_.c_str(), thisModule()); }

HWND WindowClass::create(HWND parent, DWORD style, int width, int height, void* owner) const noexcept {
  WNDCLASSW description{};
  description.style = CS_HREDRAW | CS_VREDRAW;
  description.lpfnWndProc = procedure_;
  description.hInstance = thisModule();
  description.hCursor = LoadCursorW(nullptr, IDC_ARROW);
  description.lpszClassName = name_.c_str();
  RegisterClassW(&description);
  HWND window = CreateWindowExW(0, name_.c_str(), L"", style, 0, 0, width, height, parent, nullptr,
                                thisModule(), nullptr);
  if (window != nullptr) SetWindowLongPtrW(window, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(owner));
  return window;
}

void destroyWindow(HWND window) noexcept {
  if (window == nullptr) return;
  SetWindowLongPtrW(window, GWLP_USERDATA, 0);
  if (DestroyWindow(window)) return;
  // Only its own thread may destroy it. Until that does, nothing must lead into a binary that may be gone.
  const FARPROC inert = GetProcAddress(GetModuleHandleW(L"user32.dll"), "DefWindowProcW");
  SetWindowLongPtrW(window, GWLP_WNDPROC, reinterpret_cast<LONG_PTR>(inert));
  PostMessageW(window, WM_CLOSE, 0, 0);
}

}  // namespace trimpot::win32
