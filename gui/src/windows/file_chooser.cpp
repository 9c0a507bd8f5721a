#include "file_chooser.h"

#include <shobjidl.h>

#include "com.h"
#include "paths.h"

namespace trimpot::gui {

struct FileChooser::Shared {
  std::atomic<bool> abandoned{false};
  std::atomic<bool> answered{false};
  Paths paths;  ///< The dialog's thread has it until `answered`.
};

namespace {

constexpr UINT abandonCheckMs = 50;

/// A dialog disables its owner, so it gets this one, which has no size. The host's window owns that in turn,
/// and so stays below both.
HWND makeOwner(HWND editor) {
  HWND host = GetAncestor(editor, GA_ROOT);
  SetThreadDpiAwarenessContext(GetWindowDpiAwarenessContext(host));
  POINT corner{};
  ClientToScreen(editor, &corner);
  HWND owner = CreateWindowExW(WS_EX_TOOLWINDOW, L"Static", L"", WS_POPUP, corner.x, corner.y, 0, 0, host,
                               nullptr, nullptr, nullptr);
  // Only a visible window passes the activation on to its owner.
  ShowWindow(owner, SW_SHOWNA);
  return owner;
}

/// A timer, whose id is the flag's address. It runs in whichever modal loop is innermost, and ends that one:
/// first a question about replacing a file, if there is one, and then the dialog that it had disabled.
void CALLBACK closeIfAbandoned(HWND, UINT, UINT_PTR flag, DWORD) {
  if (!*reinterpret_cast<const std::atomic<bool>*>(flag)) return;
  const auto close = [](HWND window, LPARAM) -> BOOL {
    const bool isDialog = GetClassLongPtrW(window, GCW_ATOM) == reinterpret_cast<ULONG_PTR>(WC_DIALOG);
    if (isDialog && IsWindowEnabled(window)) EndDialog(window, IDCANCEL);
    return TRUE;
  };
  EnumThreadWindows(GetCurrentThreadId(), close, 0);
}

template <class Dialog>
ComPtr<Dialog> makeDialog(REFCLSID kind, const FileDialog& wanted) {
  ComPtr<Dialog> dialog;
  check(CoCreateInstance(kind, nullptr, CLSCTX_INPROC_SERVER, IID_PPV_ARGS(dialog.GetAddressOf())));
  // The current folder is the host's.
  FILEOPENDIALOGOPTIONS options = FOS_NOCHANGEDIR | FOS_FORCEFILESYSTEM | FOS_PATHMUSTEXIST;
  options |= wanted.save ? FOS_OVERWRITEPROMPT | FOS_NOREADONLYRETURN : FOS_FILEMUSTEXIST;
  if (wanted.multiple && !wanted.save) options |= FOS_ALLOWMULTISELECT;
  check(dialog->SetOptions(options));
  if (!wanted.title.empty()) dialog->SetTitle(win32::widen(wanted.title).c_str());
  if (!wanted.name.empty()) dialog->SetFileName(win32::widen(wanted.name).c_str());
  if (wanted.extensions.empty()) return dialog;

  std::wstring patterns;
  for (const std::string& extension : wanted.extensions) patterns += L";*." + win32::widen(extension);
  const COMDLG_FILTERSPEC type{patterns.c_str() + 1, patterns.c_str() + 1};
  dialog->SetFileTypes(1, &type);
  dialog->SetDefaultExtension(win32::widen(wanted.extensions.front()).c_str());
  return dialog;
}

std::wstring pathOfItem(IShellItem& item) {
  win32::TaskString path;
  check(item.GetDisplayName(SIGDN_FILESYSPATH, path.out()));
  return std::wstring(path.view());
}

/// Throws if the user cancels.
Paths choose(const FileDialog& wanted, HWND owner) {
  ComPtr<IShellItem> item;
  if (wanted.save) {
    const auto dialog = makeDialog<IFileSaveDialog>(__uuidof(FileSaveDialog), wanted);
    check(dialog->Show(owner));
    check(dialog->GetResult(item.GetAddressOf()));
    return {pathForSaving(pathOfItem(*item.Get()))};
  }
  const auto dialog = makeDialog<IFileOpenDialog>(__uuidof(FileOpenDialog), wanted);
  check(dialog->Show(owner));
  ComPtr<IShellItemArray> items;
  DWORD count = 0;
  check(dialog->GetResults(items.GetAddressOf()));
  check(items->GetCount(&count));
  Paths paths;
  for (DWORD i = 0; i < count; ++i) {
    check(items->GetItemAt(i, item.ReleaseAndGetAddressOf()));
    paths.push_back(pathForReading(pathOfItem(*item.Get())));
  }
  return paths;
}

}  // namespace

FileChooser::FileChooser(const FileDialog& dialog, HWND editor) : shared_(std::make_shared<Shared>()) {
  const bool started = runInShellThread([shared = shared_, dialog, editor] {
    HWND owner = makeOwner(editor);
    // A dialog that nothing could close is not shown.
    if (owner != nullptr &&
        SetTimer(owner, reinterpret_cast<UINT_PTR>(&shared->abandoned), abandonCheckMs, closeIfAbandoned)) {
      try {
        shared->paths = choose(dialog, owner);
      } catch (const std::exception&) {
        shared->paths.clear();
      }
    }
    DestroyWindow(owner);
    shared->answered = true;
  });
  if (!started) shared_->answered = true;
}

FileChooser::~FileChooser() { shared_->abandoned = true; }

std::optional<Paths> FileChooser::answer() const {
  if (!shared_->answered) return {};
  return shared_->paths;
}

}  // namespace trimpot::gui
