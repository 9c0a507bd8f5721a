#include "units.h"

#include <trimpot/plugin_info.h>

#include <algorithm>

#include "../src/guarded.h"
#include "../src/text.h"
#include "notes.h"

namespace trimpot::vst3 {
namespace {

constexpr int32 programCount = 128;

/// A list has the id of the parameter that picks from it.
vst::ProgramListID listOfChannel(int32 channel) {
  return static_cast<vst::ProgramListID>(MidiParam{channel, MidiParam::programChange}.id());
}

}  // namespace

// A group is known by where its path first occurs: in which parameter, and at which depth.
vst::UnitID unitOfGroup(std::string_view group) noexcept {
  if (group.empty()) return vst::kRootUnitId;
  const auto params = pluginInfo().params;
  const auto first = std::ranges::find_if(params, [&](const ParamInfo& param) {
    const std::string_view path = param.group;
    return path.starts_with(group) && (path.size() == group.size() || path[group.size()] == '/');
  });
  return static_cast<vst::UnitID>((first - params.begin()) << 8 | (1 + std::ranges::count(group, '/')));
}

vst::UnitID unitOfChannel(int32 channel) noexcept {
  return static_cast<vst::UnitID>(MidiParam::firstId) + channel;
}

Units::Units() {
  const auto add = [&](vst::UnitID id, vst::UnitID parent, std::string_view name, vst::ProgramListID list) {
    if (std::ranges::find(units_, id, &vst::UnitInfo::id) != units_.end()) return;
    copyText(name, units_.emplace_back(vst::UnitInfo{id, parent, {}, list}).name);
  };
  add(vst::kRootUnitId, vst::kNoParentUnitId, "Root", vst::kNoProgramListId);
  for (const ParamInfo& param : pluginInfo().params) {
    const std::string_view path = param.group;
    vst::UnitID parent = vst::kRootUnitId;
    for (std::size_t start = 0; start < path.size();) {
      const std::size_t end = std::min(path.find('/', start), path.size());
      const vst::UnitID id = unitOfGroup(path.substr(0, end));
      add(id, std::exchange(parent, id), path.substr(start, end - start), vst::kNoProgramListId);
      start = end + 1;
    }
  }
  for (int32 channel = 0; channel < Units::getProgramListCount(); ++channel) {
    add(unitOfChannel(channel), vst::kRootUnitId, "MIDI Channel " + std::to_string(channel + 1),
        listOfChannel(channel));
  }
}

int32 PLUGIN_API Units::getUnitCount() { return static_cast<int32>(units_.size()); }

tresult PLUGIN_API Units::getUnitInfo(int32 index, vst::UnitInfo& info) {
  if (index < 0 || index >= getUnitCount()) return kInvalidArgument;
  info = units_[index];
  return kResultOk;
}

int32 PLUGIN_API Units::getProgramListCount() { return pluginInfo().programChange ? MidiParam::channels : 0; }

tresult PLUGIN_API Units::getProgramListInfo(int32 index, vst::ProgramListInfo& info) {
  if (index < 0 || index >= getProgramListCount()) return kInvalidArgument;
  info.id = listOfChannel(index);
  info.programCount = programCount;
  return resultOf(guarded("cannot name a program list",
                          [&] { copyText("MIDI Channel " + std::to_string(index + 1), info.name); }));
}

tresult PLUGIN_API Units::getProgramName(vst::ProgramListID list, int32 program, vst::String128 name) {
  const auto midi = MidiParam::find(list);
  if (!midi || midi->number != MidiParam::programChange || program < 0 || program >= programCount ||
      name == nullptr) {
    return kInvalidArgument;
  }
  return resultOf(guarded("cannot name a program", [&] {
    copyText("Program " + std::to_string(program + 1), {name, 128});
  }));
}

tresult PLUGIN_API Units::hasProgramPitchNames(vst::ProgramListID /*list*/, int32 /*program*/) {
  return resultOf(!pluginInfo().noteNames.empty());
}

tresult PLUGIN_API Units::getProgramPitchName(vst::ProgramListID /*list*/, int32 /*program*/, int16 pitch,
                                              vst::String128 name) {
  const auto names = pluginInfo().noteNames;
  const auto found = std::ranges::find(names, pitch, &NoteName::key);
  if (found == names.end() || name == nullptr) return kResultFalse;
  return resultOf(guarded("cannot name a note", [&] { copyText(found->name, {name, 128}); }));
}

tresult PLUGIN_API Units::selectUnit(vst::UnitID unit) {
  selected_ = unit;
  return kResultOk;
}

tresult PLUGIN_API Units::getUnitByBus(vst::MediaType type, vst::BusDirection direction, int32 bus,
                                       int32 channel, vst::UnitID& unit) {
  if (type != vst::kEvent || direction != vst::kInput || bus != 0 || channel < 0 ||
      channel >= getProgramListCount()) {
    return kResultFalse;
  }
  unit = unitOfChannel(channel);
  return kResultOk;
}

}  // namespace trimpot::vst3
