#include "evolution.h"

#include <algorithm>
#include <charconv>
#include <stdexcept>

#include "../text.h"

namespace trimpot {
namespace {

template <class Map>
void moveEntry(Map& map, const Rename& rename) {
  if (auto entry = map.extract(rename.from)) map.emplace(rename.to, std::move(entry.mapped()));
}

template <class Map>
bool isAsBefore(const Map& now, const Map& before, const std::string& key) {
  return now.contains(key) ? before.contains(key) && now.at(key) == before.at(key) : !before.contains(key);
}

}  // namespace

void applyRenames(const PluginInfo& info, SavedState& saved) {
  for (const Rename& rename : info.renames) {
    if (rename.kind == Rename::Kind::Field) {
      if (!saved.fields.contains(rename.to)) moveEntry(saved.fields, rename);
    } else if (rename.kind == Rename::Kind::Choice) {
      const auto choice = saved.choices.find(rename.param);
      if (choice != saved.choices.end() && choice->second == rename.from) choice->second = rename.to;
    } else if (!saved.params.contains(rename.to) && !saved.choices.contains(rename.to)) {
      moveEntry(saved.params, rename);
      moveEntry(saved.choices, rename);
    }
  }
}

void migrateState(const PluginInfo& info, Engine& engine, SavedState& saved) {
  const auto params = saved.params;
  const auto choices = saved.choices;
  engine.migrate(saved);
  if (saved.uiState.size() > EditorContext::maxUiStateBytes)
    throw std::length_error("UI state is limited to 16 MiB");
  // Merely looking at a choice with `[]` leaves one of these.
  std::erase_if(saved.choices,
                [&](const auto& choice) { return choice.second.empty() && !choices.contains(choice.first); });
  // A choice's text counts for more than its index, unless the index is all that the engine changed.
  for (const auto& choice : choices) {
    const std::string& key = choice.first;
    if (isAsBefore(saved.choices, choices, key) && !isAsBefore(saved.params, params, key))
      saved.choices.erase(key);
  }
  // A `migrate` that is older than a rename still writes the old key.
  applyRenames(info, saved);
  // What is a choice no more goes by its number, which `migrate` may have set to the very one that it was.
  for (const ParamInfo& param : info.params) {
    const auto text = saved.choices.find(param.key);
    if (param.type == ParamType::Choice || text == saved.choices.end() || !saved.params.contains(param.key))
      continue;
    if (std::ranges::none_of(param.labels, [&](const auto& label) { return label.text == text->second; }))
      saved.choices.erase(text);
  }
}

void Dropped::add(std::string_view what, std::string_view cause) {
  if (++count_ > maxLines) return;
  std::string text = toUtf8(toUtf16(what.substr(0, 240)));
  std::erase_if(text, [](unsigned char c) { return c < 0x20; });
  lines_.push_back(std::string(prefix).append(text).append(": ").append(cause));
}

std::vector<std::string> Dropped::lines() const {
  auto lines = lines_;
  if (count_ > maxLines) lines.push_back(std::string(prefix) + std::to_string(count_ - maxLines) + " more");
  return lines;
}

std::string describeSaved(const SavedState& saved, const std::string& key) {
  const std::string start = "params." + key + ", which was ";
  if (saved.choices.contains(key)) return start + '"' + saved.choices.at(key) + '"';
  std::array<char, 32> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size(), saved.params.at(key)).ptr;
  return start + std::string(text.data(), end);
}

}  // namespace trimpot
