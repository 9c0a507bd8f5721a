#pragma once

#include <string>
#include <vector>

#include "com.h"

namespace trimpot::vst3 {

/// [any-thread]
vst::UnitID unitOfGroup(std::string_view group) noexcept;
vst::UnitID unitOfChannel(int32 channel) noexcept;

/// Parameter groups. With `notes.programChange` there is also a unit with a program list for each MIDI
/// channel, which is how VST3 delivers a program change. [main-thread]
class Units : public vst::IUnitInfo {
 public:
  Units();

  int32 PLUGIN_API getUnitCount() override;
  tresult PLUGIN_API getUnitInfo(int32 index, vst::UnitInfo& info) override;
  int32 PLUGIN_API getProgramListCount() override;
  tresult PLUGIN_API getProgramListInfo(int32 index, vst::ProgramListInfo& info) override;
  tresult PLUGIN_API getProgramName(vst::ProgramListID list, int32 program, vst::String128 name) override;
  tresult PLUGIN_API getProgramInfo(vst::ProgramListID /*list*/, int32 /*program*/,
                                    vst::CString /*attribute*/, vst::String128 /*value*/) override {
    return kResultFalse;
  }
  tresult PLUGIN_API hasProgramPitchNames(vst::ProgramListID list, int32 program) override;
  tresult PLUGIN_API getProgramPitchName(vst::ProgramListID list, int32 program, int16 pitch,
                                         vst::String128 name) override;
  vst::UnitID PLUGIN_API getSelectedUnit() override { return selected_; }
  tresult PLUGIN_API selectUnit(vst::UnitID unit) override;
  tresult PLUGIN_API getUnitByBus(vst::MediaType type, vst::BusDirection direction, int32 bus, int32 channel,
                                  vst::UnitID& unit) override;
  tresult PLUGIN_API setUnitProgramData(int32 /*list*/, int32 /*program*/, sb::IBStream* /*data*/) override {
    return kNotImplemented;
  }

 private:
  std::vector<vst::UnitInfo> units_;
  vst::UnitID selected_ = vst::kRootUnitId;
};

}  // namespace trimpot::vst3
