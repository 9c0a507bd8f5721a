#pragma once

#include "com.h"

namespace trimpot::vst3 {

/// Tells the host which controllers and note expressions to send. [main-thread]
class MidiController : public vst::IMidiMapping,
                       public vst::INoteExpressionController,
                       public vst::INoteExpressionPhysicalUIMapping {
 public:
  tresult PLUGIN_API getMidiControllerAssignment(int32 bus, int16 channel, vst::CtrlNumber number,
                                                 vst::ParamID& id) override;
  int32 PLUGIN_API getNoteExpressionCount(int32 bus, int16 channel) override;
  tresult PLUGIN_API getNoteExpressionInfo(int32 bus, int16 channel, int32 index,
                                           vst::NoteExpressionTypeInfo& info) override;
  tresult PLUGIN_API getNoteExpressionStringByValue(int32 bus, int16 channel, vst::NoteExpressionTypeID id,
                                                    double normalized, vst::String128 text) override;
  tresult PLUGIN_API getNoteExpressionValueByString(int32 bus, int16 channel, vst::NoteExpressionTypeID id,
                                                    const vst::TChar* text, double& normalized) override;
  tresult PLUGIN_API getPhysicalUIMapping(int32 bus, int16 channel, vst::PhysicalUIMapList& list) override;
};

}  // namespace trimpot::vst3
