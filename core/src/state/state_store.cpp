#include "state_store.h"

#include <cmath>
#include <set>
#include <stdexcept>

#include "../guarded.h"
#include "preset_format.h"
#include "preset_library.h"
#include "state_size.h"

namespace trimpot {
namespace {

/// A preset of the current version may have been edited by hand, and a slip in it should be named. All
/// other state was written by some version of the plugin, and as much of it as fits is kept.
double resolveParam(const ParamInfo& param, const SavedState& saved, bool strict, Dropped& dropped) {
  const std::string path = std::string("params.") + param.key;
  if (const auto choice = saved.choices.find(param.key); choice != saved.choices.end()) {
    std::string known;
    for (const ParamLabel& label : param.labels) {
      if (label.text == choice->second) return label.value;
      known.append(known.empty() ? "" : ", ").append(label.text);
    }
    const std::string wanted = param.type == ParamType::Choice ? "one of " + known
                               : param.type == ParamType::Bool ? "true or false"
                                                               : "a number without quotes";
    if (strict) throw std::runtime_error(path + " is \"" + choice->second + "\", not " + wanted);
    // The position that was saved beside the text may be another choice's by now.
    dropped.add(describeSaved(saved, param.key), "there is no such choice");
    return param.defaultValue;
  }
  const auto found = saved.params.find(param.key);
  if (found == saved.params.end()) return param.defaultValue;
  if (!std::isfinite(found->second)) throw std::runtime_error(path + " is not finite");
  const bool isOutside = found->second < param.min || found->second > param.max;
  if (strict && isOutside) {
    ParamInfo numeric = param;
    numeric.labels = {};
    numeric.format = ParamFormat::Plain;
    numeric.unit = "";
    throw std::runtime_error(path + " is outside " + numeric.toText(param.min) + " to " +
                             numeric.toText(param.max));
  }
  const double value = param.clamp(found->second);
  if (isOutside || (param.type != ParamType::Float && value != found->second)) {
    dropped.add(describeSaved(saved, param.key), "the nearest that it can be is " + param.toText(value));
  }
  return value;
}

/// Moves the saved fields over those in `fields`.
void takeFields(const PluginInfo& info, SavedState& saved, std::vector<FieldValue>& fields, bool isCurrent,
                Dropped& dropped) {
  constexpr const char* typeNames[] = {"a number", "true or false", "text", "bytes", "a list of numbers"};
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const FieldInfo& field = info.stateFields[i];
    auto stored = saved.fields.extract(field.key);
    const auto type = static_cast<std::size_t>(field.type);
    if (stored && stored.mapped().index() != type) {
      const std::string path = std::string("state.") + field.key;
      if (isCurrent) throw std::runtime_error(path + " must be " + typeNames[type]);
      dropped.add(path, std::string("it must be ") + typeNames[type]);
    } else if (stored) {
      fields[i] = std::move(stored.mapped());
    }
  }
}

void refuseUnknownKeys(const PluginInfo& info, const SavedState& saved) {
  const auto check = [&](const auto& map) {
    for (const auto& entry : map) {
      if (!info.findParam(entry.first))
        throw std::runtime_error("there is no parameter \"" + entry.first + '"');
    }
  };
  check(saved.params);
  check(saved.choices);
  if (!saved.fields.empty())
    throw std::runtime_error("there is no field \"" + saved.fields.begin()->first + '"');
}

void dropUnknownKeys(const PluginInfo& info, const SavedState& saved, Dropped& dropped) {
  std::set<std::string> keys;
  for (const auto& entry : saved.params) keys.insert(entry.first);
  for (const auto& entry : saved.choices) keys.insert(entry.first);
  for (const ParamInfo& param : info.params) {
    if (!param.readOnly) keys.erase(param.key);
  }
  for (const std::string& key : keys) dropped.add(describeSaved(saved, key), "no parameter takes it");
  for (const auto& entry : saved.fields) dropped.add("state." + entry.first, "no field takes it");
}

template <class Work>
void withPreset(const char* verb, std::string_view name, const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string("Cannot ") + verb + " the preset \"" + std::string(name) +
                             "\": " + error.what());
  }
}

}  // namespace

SavedState StateStore::capture() const {
  const PluginInfo& info = link_.info;
  SavedState saved;
  saved.version = info.stateVersion;
  for (std::size_t i = 0; i < info.params.size(); ++i) {
    const ParamInfo& param = info.params[i];
    if (param.readOnly) continue;
    const double value = saved.params[param.key] = link_.shared.latest(i);
    if (param.type == ParamType::Choice) saved.choices[param.key] = param.toText(value);
  }
  if (!info.stateFields.empty()) {
    auto fields = link_.stateType.toFields(link_.shared.latestFields.get());
    for (std::size_t i = 0; i < fields.size(); ++i)
      saved.fields[info.stateFields[i].key] = std::move(fields[i]);
  }
  return saved;
}

Dropped StateStore::apply(SavedState saved, Source source, const std::function<void()>& accepted) {
  const PluginInfo& info = link_.info;
  if (saved.version > info.stateVersion) {
    throw std::runtime_error("it was saved by a newer version: update the plugin");
  }
  const bool isCurrent = saved.version == info.stateVersion;
  Dropped dropped;
  applyRenames(info, saved);
  if (!isCurrent) migrateState(info, link_.engine, saved);
  const bool strict = isCurrent && source == Source::Preset;

  std::vector<std::optional<double>> values(info.params.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const ParamInfo& param = info.params[i];
    const bool keep = param.readOnly || (param.isBypass && source == Source::Preset);
    if (!keep) values[i] = resolveParam(param, saved, strict, dropped);
  }
  const auto& base = source == Source::Preset ? link_.shared.latestFields : link_.defaultFields;
  auto fields = base ? link_.stateType.toFields(base.get()) : std::vector<FieldValue>();
  takeFields(info, saved, fields, isCurrent, dropped);
  if (strict) refuseUnknownKeys(info, saved);
  dropUnknownKeys(info, saved, dropped);
  auto state = fields.empty() ? nullptr : link_.stateType.fromFields(std::move(fields));
  if (accepted) accepted();
  const std::size_t fieldBytes = state ? link_.stateType.savedBytes(state.get()) : 0;
  link_.shared.replace(values, std::move(state));
  if (source == Source::Project) uiState_ = std::move(saved.uiState);
  link_.shared.fieldBytes = fieldBytes;
  link_.shared.uiStateBytes = uiState_.size();
  return dropped;
}

void StateStore::finishLoad(const Dropped& dropped) {
  ++generation_;
  guarded("cannot tell what the load dropped", [&] {
    for (const std::string& line : dropped.lines()) {
      writeLogLine("", line);
      warn_(line);
    }
  });
  guarded("stateLoaded failed", [&] { link_.engine.stateLoaded(); });
}

void StateStore::save(const WriteSome& write) const {
  auto held = lock();
  const ProjectState state{link_.info.id, capture(), uiState_, editorSize_, presetName_};
  held.unlock();
  writeProjectState(state, write);
}

void StateStore::load(const ReadSome& read) {
  auto stored = readState(read);
  if (auto* preset = std::get_if<WrappedPreset>(&stored))
    return applyPreset(preset->name, [&] { return std::move(preset->json); });
  auto& state = std::get<ProjectState>(stored);
  if (state.pluginId != link_.info.id) throw std::runtime_error("it belongs to the plugin " + state.pluginId);
  state.saved.uiState = std::move(state.uiState);
  Dropped dropped;
  {
    const auto held = lock();
    dropped = apply(std::move(state.saved), Source::Project);
    editorSize_ = state.editorSize;
    presetName_ = std::move(state.presetName);
  }
  finishLoad(dropped);
}

void StateStore::savePreset(std::string_view name) {
  withPreset("save", name, [&] {
    const auto held = lock();
    presets::write(link_.info, name, exportPreset());
    presetName_ = name;
  });
}

std::string StateStore::exportPreset() const {
  const auto held = lock();
  return formatPreset(link_.info, capture());
}

void StateStore::importPreset(std::string_view fileName, std::string_view json) {
  const std::string name = presets::nameForImport(link_.info, fileName, json);
  applyPreset(
      name, [&] { return std::string(json); }, [&] { presets::write(link_.info, name, json); });
}

void StateStore::applyPreset(std::string_view name, const std::function<std::string()>& readJson,
                             const std::function<void()>& accepted) {
  Dropped dropped;
  withPreset(accepted ? "import" : "load", name, [&] {
    SavedState saved = parsePreset(link_.info, readJson());
    const auto held = lock();
    dropped = apply(std::move(saved), Source::Preset, accepted);
    presetName_ = name;
  });
  finishLoad(dropped);
}

void StateStore::loadPreset(std::string_view name) {
  applyPreset(name, [&] { return presets::read(link_.info, name); });
}

void StateStore::loadPresetFile(const std::filesystem::path& file) {
  applyPreset(presets::nameOf(link_.info, file), [&] { return presets::readFile(file); });
}

void StateStore::deletePreset(std::string_view name) {
  withPreset("delete", name, [&] { presets::remove(link_.info, name); });
  const auto held = lock();
  if (presetName_ == name) presetName_.clear();
}

std::string StateStore::presetName() const {
  const auto held = lock();
  return presetName_;
}

std::string StateStore::uiState() const {
  const auto held = lock();
  return uiState_;
}

bool StateStore::setUiState(std::string text) {
  if (text.size() > EditorContext::maxUiStateBytes) throw std::length_error("UI state is limited to 16 MiB");
  const auto held = lock();
  if (text.size() > uiState_.size()) checkRoom(link_.info, link_.shared.fieldBytes + text.size(), "UI state");
  link_.shared.uiStateBytes = text.size();
  uiState_.swap(text);
  return uiState_ != text;
}

Size StateStore::editorSize() const {
  const auto held = lock();
  return editorSize_;
}

void StateStore::setEditorSize(Size size) {
  const auto held = lock();
  editorSize_ = size;
}

}  // namespace trimpot
