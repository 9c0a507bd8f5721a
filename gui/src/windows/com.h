#pragma once

// The objects that the editor lends to WebView2, which may keep them for longer than the editor, the plugin
// or the host's hold on this binary lasts. [main-thread]

#include <wrl/client.h>

#include <atomic>
#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

#include "../../../core/src/platform/win32.h"
#include "webview2.h"

namespace trimpot::gui {

using Microsoft::WRL::ComPtr;

/// Trying again would not help. The message is for the user.
struct Unavailable : std::runtime_error {
  using runtime_error::runtime_error;
};

/// Throws with the cause if a call failed.
void check(HRESULT result);

/// Null if there is no object, or it lacks the interface.
template <class Interface>
ComPtr<Interface> query(IUnknown* object) {
  ComPtr<Interface> found;
  if (object == nullptr) return found;
  const HRESULT result =
      object->QueryInterface(Interface::id, reinterpret_cast<void**>(found.GetAddressOf()));
  if (result != E_NOINTERFACE) check(result);
  return found;
}

/// Throws `Unavailable` if the runtime lacks the interface.
template <class Interface>
ComPtr<Interface> require(IUnknown* object) {
  if (object == nullptr) check(E_POINTER);
  if (auto found = query<Interface>(object)) return found;
  throw Unavailable("The editor needs version 102 or later of the Microsoft Edge WebView2 Runtime.");
}

/// A property that is text. Empty if the call fails.
template <class Object>
std::string textOf(Object& object, HRESULT (WINAPI Object::*get)(LPWSTR*)) {
  win32::TaskString text;
  (object.*get)(text.out());
  return win32::narrow(text.view());
}

/// Runs `work` on a new thread with an apartment of its own, for the shell may take seconds, and runs a
/// message loop meanwhile. Nothing waits for the thread: it keeps this binary loaded until it ends.
/// `work` must not throw. Returns whether the thread started.
bool runInShellThread(std::function<void()> work);

/// Keeps the thread in a single-threaded apartment, and then leaves it as it was. A browser shares one with
/// every object that it lends.
class Lease {
 public:
  /// Throws `Unavailable` if the host chose another kind of apartment.
  Lease();
  ~Lease();
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;

  /// Gives up the browser's share. If the runtime still has one, this binary stays loaded for good: the last
  /// `Release` could not unload the code that it is running.
  static void end(std::shared_ptr<Lease> lease) noexcept;

 private:
  DWORD thread_ = GetCurrentThreadId();
  bool outlivedBrowser_ = false;
};

/// `IUnknown` for a class with one interface. It starts with no reference.
template <class Interface>
class Lent : public Interface {
 public:
  explicit Lent(std::shared_ptr<Lease> lease) : lease_(std::move(lease)) {}
  virtual ~Lent() = default;

  ULONG WINAPI AddRef() final { return ++references_; }

  ULONG WINAPI Release() final {
    const ULONG left = --references_;
    if (left == 0) delete this;
    return left;
  }

  HRESULT WINAPI QueryInterface(REFIID id, void** object) final {
    if (object == nullptr) return E_POINTER;
    *object = id == Interface::id || id == __uuidof(IUnknown) ? static_cast<Interface*>(this) : nullptr;
    if (*object == nullptr) return E_NOINTERFACE;
    AddRef();
    return S_OK;
  }

 private:
  std::shared_ptr<Lease> lease_;
  std::atomic<ULONG> references_{0};
};

template <class Interface, class Invoke = decltype(&Interface::Invoke)>
class Handler;

template <class Interface, class Base, class First, class Second>
class Handler<Interface, HRESULT (WINAPI Base::*)(First, Second)> final : public Lent<Interface> {
 public:
  Handler(std::shared_ptr<Lease> lease, std::function<void(First, Second)> function)
      : Lent<Interface>(std::move(lease)), function_(std::move(function)) {}

  HRESULT WINAPI Invoke(First first, Second second) override {
    const ComPtr<Interface> self(this);
    try {
      function_(first, second);
      return S_OK;
    } catch (...) {
      return E_FAIL;
    }
  }

 private:
  std::function<void(First, Second)> function_;
};

template <class Interface, class Function>
ComPtr<Interface> makeHandler(std::shared_ptr<Lease> lease, Function function) {
  return new Handler<Interface>(std::move(lease), std::move(function));
}

/// Event handlers, which are removed together.
class Subscriptions {
 public:
  template <class Source, class Args>
  using Add = HRESULT (WINAPI Source::*)(webview2::IEventHandler<Args>*, webview2::EventToken*);
  template <class Source>
  using Remove = HRESULT (WINAPI Source::*)(webview2::EventToken);

  /// `source` must live until `clear`. No event reaches `listener` after that.
  template <class Source, class Args>
  void add(const std::shared_ptr<Lease>& lease, Source* source, Add<Source, Args> add, Remove<Source> remove,
           std::type_identity_t<std::function<void(Args&)>> listener) {
    const auto handler = makeHandler<webview2::IEventHandler<Args>>(
        lease, [listener, alive = std::weak_ptr(alive_)](IUnknown*, Args* args) {
          if (args != nullptr && !alive.expired()) listener(*args);
        });
    webview2::EventToken token{};
    check((source->*add)(handler.Get(), &token));
    removals_.emplace_back([=] { (source->*remove)(token); });
  }

  void clear() noexcept {
    alive_.reset();
    for (const auto& remove : removals_) remove();
    removals_.clear();
  }

 private:
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
  std::vector<std::function<void()>> removals_;
};

}  // namespace trimpot::gui
