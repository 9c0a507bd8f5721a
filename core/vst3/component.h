#pragma once

#include "instance.h"

namespace trimpot::vst3 {

/// Buses, activation and state. Hosts call these from other threads than the main one too.
class Component : public vst::IComponent, protected virtual Part {
 public:
  tresult PLUGIN_API getControllerClassId(sb::TUID /*classId*/) override { return kNotImplemented; }
  tresult PLUGIN_API setIoMode(vst::IoMode /*mode*/) override { return kNotImplemented; }
  int32 PLUGIN_API getBusCount(vst::MediaType type, vst::BusDirection direction) override;
  tresult PLUGIN_API getBusInfo(vst::MediaType type, vst::BusDirection direction, int32 index,
                                vst::BusInfo& info) override;
  tresult PLUGIN_API getRoutingInfo(vst::RoutingInfo& /*in*/, vst::RoutingInfo& /*out*/) override {
    return kNotImplemented;
  }
  tresult PLUGIN_API activateBus(vst::MediaType type, vst::BusDirection direction, int32 index,
                                 sb::TBool active) override;
  tresult PLUGIN_API setActive(sb::TBool active) override;
  tresult PLUGIN_API setState(sb::IBStream* stream) override;
  tresult PLUGIN_API getState(sb::IBStream* stream) override;
};

}  // namespace trimpot::vst3
