#pragma once

#include <unordered_map>

#include "../request_log.h"
#include "menus.h"
#include "object.h"

namespace trimpot::host {

/// Carries the latest value of each parameter from one thread to another, wait-free.
class Mailbox {
 public:
  /// Keeps what is still undelivered. [main-thread & inactive]
  void declare(std::span<const vst::ParamID> ids) {
    for (const vst::ParamID id : ids) slots_[id];
  }

  /// Ignores an id that was not declared. [the sender's thread]
  void post(vst::ParamID id, double value) {
    const auto found = slots_.find(id);
    if (found == slots_.end()) return;
    found->second.value = value;
    found->second.full = true;
    any_ = true;
  }

  /// [the receiver's thread]
  template <typename Deliver>
  void collect(Deliver deliver) {
    if (!any_ || !any_.exchange(false)) return;
    for (auto& [id, slot] : slots_) {
      if (slot.full && slot.full.exchange(false)) deliver(id, slot.value.load());
    }
  }

  /// [thread-safe]
  void clear() {
    collect([](vst::ParamID, double) {});
  }

 private:
  struct Slot {
    std::atomic<double> value = 0;
    std::atomic<bool> full = false;
  };
  std::unordered_map<vst::ParamID, Slot> slots_;
  std::atomic<bool> any_ = false;
};

/// Hears a controller's edits and requests. [main-thread, but for the atomic and the mailboxes]
class ComponentHandler final
    : public Object<vst::IComponentHandler, vst::IComponentHandler2, Vst3Menus, IHostLog> {
 public:
  explicit ComponentHandler(RequestLog& log) : log_(log) {}

  sb::tresult PLUGIN_API beginEdit(vst::ParamID id) override {
    return edit("beginEdit", {.type = Event::Type::GestureBegin, .paramId = id});
  }
  sb::tresult PLUGIN_API performEdit(vst::ParamID id, double value) override {
    return edit("performEdit", {.type = Event::Type::Param, .paramId = id, .value = value});
  }
  sb::tresult PLUGIN_API endEdit(vst::ParamID id) override {
    return edit("endEdit", {.type = Event::Type::GestureEnd, .paramId = id});
  }

  sb::tresult PLUGIN_API restartComponent(sb::int32 flags) override {
    if (!log_.requireMainThread("restartComponent")) return sb::kResultFalse;
    if (flags &
        (vst::kReloadComponent | vst::kIoChanged | vst::kLatencyChanged | vst::kMidiCCAssignmentChanged)) {
      // Latency is read after activation anyway, so a restart for it would go on for ever.
      if (!log_.isActivating()) restartWanted = true;
      log_.add("restart");
    }
    if (flags & vst::kLatencyChanged) log_.add("latencyChanged");
    if (flags & (vst::kIoChanged | vst::kIoTitlesChanged)) log_.add("rescanPorts");
    if (flags & vst::kParamValuesChanged) {
      toRepeat.clear();
      if (onValuesChanged) onValuesChanged();
      log_.add("rescanValues");
    }
    if (flags & vst::kParamTitlesChanged) log_.add("rescanParams");
    if (flags & (vst::kReloadComponent | vst::kParamTitlesChanged | vst::kMidiCCAssignmentChanged))
      paramsStale = true;
    return sb::kResultOk;
  }

  sb::tresult PLUGIN_API setDirty(sb::TBool dirty) override {
    if (log_.requireMainThread("setDirty") && dirty) log_.add("dirty");
    return sb::kResultOk;
  }
  sb::tresult PLUGIN_API requestOpenEditor(sb::FIDString /*name*/) override { return sb::kResultFalse; }
  sb::tresult PLUGIN_API startGroupEdit() override { return sb::kResultOk; }
  sb::tresult PLUGIN_API finishGroupEdit() override { return sb::kResultOk; }

  void PLUGIN_API log(const char* line) override { log_.add("log", line); }

  /// Later edits still reach the processor, but are not listed until these are taken.
  static constexpr std::size_t maxEdits = 1 << 20;
  std::vector<Event> edits;
  Mailbox toProcessor;
  /// Values from empty blocks, to be sent again with the next audio: DPF plugins ignore an empty block.
  Mailbox toRepeat;
  std::function<void()> onValuesChanged;
  std::atomic<bool> restartWanted = false;
  bool paramsStale = true;

 private:
  void* find(const sb::TUID iid) override {
    if (sameId(iid, vst::IComponentHandler3_iid) && hasMenus()) return static_cast<IComponentHandler3*>(this);
    if (void* found = offer<IHostLog>(iid, IHostLog::id)) return found;
    void* first = offer<vst::IComponentHandler>(iid, vst::IComponentHandler_iid);
    return first ? first : offer<vst::IComponentHandler2>(iid, vst::IComponentHandler2_iid);
  }

  sb::tresult edit(const char* function, const Event& event) {
    if (!log_.requireMainThread(function)) return sb::kResultFalse;
    if (edits.size() < maxEdits) edits.push_back(event);
    if (event.type == Event::Type::Param) toProcessor.post(event.paramId, event.value);
    return sb::kResultOk;
  }

  RequestLog& log_;
};

}  // namespace trimpot::host
