#include "controller.h"

#include "../src/guarded.h"
#include "../src/text.h"
#include "notes.h"
#include "units.h"
#include "view.h"

namespace trimpot::vst3 {
namespace {

using Info = vst::ParameterInfo;

/// A host writes `units` after the text, so they are given apart only where every text ends in them.
bool hasFixedUnit(const ParamInfo& param) {
  return param.labels.empty() && (param.format == ParamFormat::Plain || param.format == ParamFormat::Percent);
}

/// A declared parameter, or the range of a MIDI one.
std::optional<ParamInfo> describe(vst::ParamID id) {
  if (const auto index = pluginInfo().findParam(id)) return pluginInfo().params[*index];
  const auto midi = MidiParam::find(id);
  if (!midi) return {};
  const bool isProgram = midi->number == MidiParam::programChange;
  const double max = midi->number == vst::kPitchBend ? 16383 : 127;
  return ParamInfo{.id = id,
                   .type = isProgram ? ParamType::Int : ParamType::Float,
                   .max = max,
                   .defaultValue = std::round(midi->defaultValue() * max),
                   .hidden = true,
                   .automatable = false};
}

void fillInfo(const ParamInfo& param, Info& info) {
  info.id = param.id;
  copyText(param.hostName(), info.title);
  copyText(param.hostName(), info.shortTitle);
  copyText(hasFixedUnit(param) ? param.unit : "", info.units);
  info.stepCount = param.type == ParamType::Float ? 0 : static_cast<int32>(param.max - param.min);
  info.defaultNormalizedValue = param.toNormalized(param.defaultValue);
  info.unitId = unitOfGroup(param.group);
  info.flags = Info::kNoFlags;
  if (param.automatable && !param.hidden) info.flags |= Info::kCanAutomate;
  if (param.readOnly) info.flags |= Info::kIsReadOnly;
  if (param.hidden) info.flags |= Info::kIsHidden;
  if (param.isBypass) info.flags |= Info::kIsBypass;
  if (param.type == ParamType::Choice) info.flags |= Info::kIsList;
}

void fillMidiInfo(MidiParam midi, Info& info) {
  // Hosts that ignore kIsHidden leave out what starts with "MIDI CC".
  const std::string name = "MIDI CC " + std::to_string(midi.channel + 1) + "|" + std::to_string(midi.number);
  ParamInfo param = describe(midi.id()).value_or(ParamInfo{});
  param.name = name.c_str();
  fillInfo(param, info);
  if (pluginInfo().programChange) info.unitId = unitOfChannel(midi.channel);
  if (midi.number == MidiParam::programChange) info.flags |= Info::kIsProgramChange | Info::kIsList;
}

}  // namespace

Controller::Controller() : midiValues_(MidiParam::count()) {
  for (int32 i = 0; i < MidiParam::count(); ++i) midiValues_[i] = MidiParam::at(i).defaultValue();
}

int32 PLUGIN_API Controller::getParameterCount() {
  return static_cast<int32>(pluginInfo().params.size()) + MidiParam::count();
}

tresult PLUGIN_API Controller::getParameterInfo(int32 index, Info& info) {
  if (index < 0 || index >= getParameterCount()) return kInvalidArgument;
  const auto declared = static_cast<int32>(pluginInfo().params.size());
  return resultOf(guarded("cannot describe a parameter", [&] {
    index < declared ? fillInfo(pluginInfo().params[index], info)
                     : fillMidiInfo(MidiParam::at(index - declared), info);
  }));
}

tresult PLUGIN_API Controller::getParamStringByValue(vst::ParamID id, double normalized,
                                                     vst::String128 text) {
  auto param = describe(id);
  if (!param || text == nullptr) return kInvalidArgument;
  if (hasFixedUnit(*param)) param->unit = "";
  return resultOf(guarded("cannot show a value", [&, shown = *param] {
    copyText(runtime().paramToText(shown, shown.fromNormalized(normalized)), {text, 128});
  }));
}

tresult PLUGIN_API Controller::getParamValueByString(vst::ParamID id, vst::TChar* text, double& normalized) {
  const auto param = describe(id);
  if (!param || text == nullptr) return kInvalidArgument;
  std::optional<double> value;
  guarded("cannot read a value", [&, read = *param] { value = runtime().textToParam(read, toUtf8(text)); });
  if (value) normalized = param->toNormalized(*value);
  return resultOf(value.has_value());
}

double PLUGIN_API Controller::normalizedParamToPlain(vst::ParamID id, double normalized) {
  const auto param = describe(id);
  return param ? param->fromNormalized(normalized) : normalized;
}

double PLUGIN_API Controller::plainParamToNormalized(vst::ParamID id, double plain) {
  const auto param = describe(id);
  return param ? param->toNormalized(plain) : plain;
}

double PLUGIN_API Controller::getParamNormalized(vst::ParamID id) {
  if (const auto midi = MidiParam::find(id)) return midiValues_[midi->index()];
  const auto index = pluginInfo().findParam(id);
  if (!index) return 0;
  const SharedState& shared = runtime().link().shared;
  const double told = shared.told[*index];
  return std::isnan(told) ? pluginInfo().params[*index].toNormalized(shared.values[*index]) : told;
}

tresult PLUGIN_API Controller::setParamNormalized(vst::ParamID id, double normalized) {
  if (std::isnan(normalized)) return kInvalidArgument;
  normalized = std::clamp(normalized, 0.0, 1.0);
  if (const auto midi = MidiParam::find(id)) {
    midiValues_[midi->index()] = normalized;
    return kResultOk;
  }
  const auto index = pluginInfo().findParam(id);
  if (!index) return kInvalidArgument;
  SharedState& shared = runtime().link().shared;
  shared.told[*index] = normalized;
  shared.guiLacksTold = true;
  // Hosts repeat values at any time, also in the midst of a restart that must not prepare the engine.
  if (shared.latest(*index) != shared.values[*index]) runtime().activation().valueChanged();
  return kResultOk;
}

// A host that loads state should read the values again, and Ardour 7 would deadlock if it were told to. But
// pedalboard keeps the values from before a preset, and puts them back at its next reset.
tresult PLUGIN_API Controller::setComponentState(sb::IBStream* /*stream*/) {
  if (instance().inPedalboard) instance().valuesReplaced();
  return kResultOk;
}

tresult PLUGIN_API Controller::setComponentHandler(vst::IComponentHandler* handler) {
  instance().setHandler(handler);
  return kResultOk;
}

sb::IPlugView* PLUGIN_API Controller::createView(sb::FIDString name) {
  sb::IPlugView* view = nullptr;
  if (pluginInfo().editor != nullptr && name != nullptr && std::string_view(name) == vst::ViewType::kEditor) {
    guarded("cannot create the view",
            [&] { view = new View(instance(), *static_cast<IEditController*>(this)); });
  }
  return view;
}

}  // namespace trimpot::vst3
