#include "midi_controller.h"

#include <trimpot/plugin_info.h>

#include "../src/guarded.h"
#include "../src/text.h"
#include "notes.h"

namespace trimpot::vst3 {
namespace {

bool isNoteChannel(int32 bus, int16 channel) {
  return bus == 0 && channel >= 0 && channel < MidiParam::channels;
}

const ParamInfo* expressionOn(int32 bus, int16 channel, uint32 id) {
  return isNoteChannel(bus, channel) ? findExpression(id) : nullptr;
}

}  // namespace

tresult PLUGIN_API MidiController::getMidiControllerAssignment(int32 bus, int16 channel,
                                                               vst::CtrlNumber number, vst::ParamID& id) {
  if (!isNoteChannel(bus, channel) || number < 0 || number >= vst::kCountCtrlNumber) return kResultFalse;
  id = MidiParam{channel, number}.id();
  return kResultOk;
}

int32 PLUGIN_API MidiController::getNoteExpressionCount(int32 bus, int16 channel) {
  return isNoteChannel(bus, channel) ? static_cast<int32>(std::size(expressions)) - (pluginInfo().mpe ? 0 : 1)
                                     : 0;
}

tresult PLUGIN_API MidiController::getNoteExpressionInfo(int32 bus, int16 channel, int32 index,
                                                         vst::NoteExpressionTypeInfo& info) {
  if (index < 0 || index >= getNoteExpressionCount(bus, channel)) return kInvalidArgument;
  const ParamInfo* expression = &expressions[index];
  const double middle = expression->toNormalized(expression->defaultValue);
  info.typeId = expression->id;
  info.unitId = -1;
  info.valueDesc = {middle, 0, 1, 0};
  info.associatedParameterId = vst::kNoParamId;
  info.flags = middle == 0.5 ? vst::NoteExpressionTypeInfo::kIsBipolar : 0;
  return resultOf(guarded("cannot describe a note expression", [&] {
    copyText(expression->name, info.title);
    copyText(expression->name, info.shortTitle);
    copyText("", info.units);
  }));
}

tresult PLUGIN_API MidiController::getNoteExpressionStringByValue(int32 bus, int16 channel,
                                                                  vst::NoteExpressionTypeID id,
                                                                  double normalized, vst::String128 text) {
  const ParamInfo* expression = expressionOn(bus, channel, id);
  if (expression == nullptr || text == nullptr) return kInvalidArgument;
  return resultOf(guarded("cannot show a note expression", [&] {
    copyText(expression->toText(expression->fromNormalized(normalized)), {text, 128});
  }));
}

tresult PLUGIN_API MidiController::getNoteExpressionValueByString(int32 bus, int16 channel,
                                                                  vst::NoteExpressionTypeID id,
                                                                  const vst::TChar* text,
                                                                  double& normalized) {
  const ParamInfo* expression = expressionOn(bus, channel, id);
  if (expression == nullptr || text == nullptr) return kInvalidArgument;
  std::optional<double> value;
  guarded("cannot read a note expression", [&] { value = expression->fromText(toUtf8(text)); });
  if (value) normalized = expression->toNormalized(*value);
  return resultOf(value.has_value());
}

tresult PLUGIN_API MidiController::getPhysicalUIMapping(int32 bus, int16 channel,
                                                        vst::PhysicalUIMapList& list) {
  if (!isNoteChannel(bus, channel) || list.map == nullptr) return kResultFalse;
  for (vst::PhysicalUIMap& map : std::span(list.map, list.count)) {
    switch (map.physicalUITypeID) {
      case vst::kPUIXMovement: map.noteExpressionTypeID = vst::kTuningTypeID; break;
      case vst::kPUIYMovement: map.noteExpressionTypeID = vst::kBrightnessTypeID; break;
      case vst::kPUIPressure: map.noteExpressionTypeID = vst::kCustomStart; break;
      default: map.noteExpressionTypeID = vst::kInvalidTypeID;
    }
  }
  return kResultOk;
}

}  // namespace trimpot::vst3
