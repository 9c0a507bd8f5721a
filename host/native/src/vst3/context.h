#pragma once

#include "../request_log.h"
#include "menus.h"
#include "object.h"

namespace trimpot::host {

/// What a factory or a plugin gets as its host context. [main-thread]
class Vst3Application : public Object<vst::IHostApplication> {
 public:
  /// `runLoop` may be null.
  explicit Vst3Application(sb::FUnknown* runLoop) : runLoop_(runLoop) {}

  sb::tresult PLUGIN_API queryInterface(const sb::TUID iid, void** object) override;
  sb::tresult PLUGIN_API getName(vst::String128 name) override;
  sb::tresult PLUGIN_API createInstance(sb::TUID cid, sb::TUID iid, void** object) override;

 private:
  void* find(const sb::TUID iid) override {
    return offer<vst::IHostApplication>(iid, vst::IHostApplication_iid);
  }

  sb::FUnknown* runLoop_;
};

/// `Linux::IRunLoop` over the host's loop, and null on a platform that has no such thing. [main-thread]
Owned<sb::FUnknown> createVst3RunLoop(RunLoop& loop, RequestLog& log);
/// Whether an interface id is that of `Linux::IRunLoop`. [any thread]
bool isRunLoopId(const sb::TUID iid);

/// Null if the plugin has no view for this platform. A bare host gives it no frame. [main-thread]
std::unique_ptr<Editor> createVst3Editor(vst::IEditController& controller, sb::FUnknown* runLoop,
                                         RequestLog& log, Vst3Menus& menus, bool bareHost);
/// Tells a controller that listens.
void tellVst3Track(sb::FUnknown* controller, const Track& track);

}  // namespace trimpot::host
