#pragma once

// Both sides of VST3's reference counting, with no SDK source file.

#include <trimpot/formats/vst3.h>

#include <atomic>
#include <cstring>
#include <memory>

namespace trimpot::host {

namespace sb = Steinberg;
namespace vst = Steinberg::Vst;

struct Release {
  void operator()(sb::FUnknown* object) const { object->release(); }
};
/// Holds one reference.
template <typename Interface>
using Owned = std::unique_ptr<Interface, Release>;

template <typename Interface>
Owned<Interface> retain(Interface* object) {
  object->addRef();
  return Owned<Interface>(object);
}

template <typename Interface>
Owned<Interface> query(sb::FUnknown* object, const sb::TUID iid) {
  void* found = nullptr;
  if (!object || object->queryInterface(iid, &found) != sb::kResultOk) return nullptr;
  return Owned<Interface>(static_cast<Interface*>(found));
}

/// The SDK's base classes answer a call that a plugin has no use for with `kNotImplemented`.
inline bool succeeded(sb::tresult result) { return result == sb::kResultOk || result == sb::kNotImplemented; }

inline bool sameId(const char* a, const char* b) { return std::memcmp(a, b, sizeof(sb::TUID)) == 0; }

/// An object of the host's. Its owner keeps it alive, unless it overrides `lastReleased`. [thread-safe]
template <typename First, typename... Others>
class Object : public First, public Others... {
 public:
  Object() = default;
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  sb::tresult PLUGIN_API queryInterface(const sb::TUID iid, void** object) override {
    *object = sameId(iid, sb::FUnknown_iid) ? static_cast<First*>(this) : find(iid);
    if (!*object) return sb::kNoInterface;
    ++references_;
    return sb::kResultOk;
  }
  sb::uint32 PLUGIN_API addRef() override { return ++references_; }
  sb::uint32 PLUGIN_API release() override {
    const sb::uint32 left = --references_;
    if (left == 0) lastReleased();
    return left;
  }

 protected:
  virtual void* find(const sb::TUID iid) = 0;
  virtual void lastReleased() {}

  template <typename Interface>
  void* offer(const sb::TUID asked, const sb::TUID offered) {
    return sameId(asked, offered) ? static_cast<Interface*>(this) : nullptr;
  }

 private:
  std::atomic<sb::uint32> references_ = 1;
};

}  // namespace trimpot::host
