#include "preset_format.h"

#include <cfloat>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "../text.h"
#include "state_format.h"

namespace trimpot {
namespace {

using Json = nlohmann::json;

[[noreturn]] void refuse(const std::string& cause) { throw std::runtime_error(cause); }

void checkPresetSize(std::size_t size) {
  if (size > maxPresetBytes) refuse("it is larger than 16 MiB");
}

/// JSON starts with an ASCII character, so where its zero byte lies shows the byte order without a mark.
std::string decodeText(std::string_view file) {
  using namespace std::string_view_literals;
  if (file.starts_with("\xFF\xFE\0\0"sv) || file.starts_with("\0\0"sv))
    refuse("it is UTF-32; save it as UTF-8");
  const bool little = file.starts_with("\xFF\xFE") || (file.size() > 1 && file[1] == 0);
  const bool big = file.starts_with("\xFE\xFF") || (file.size() > 1 && file[0] == 0);
  if (!little && !big) return std::string(file);
  if (file.size() % 2 != 0) refuse("it ends in the middle of a UTF-16 character");
  std::u16string units(file.size() / 2, 0);
  for (std::size_t i = 0; i < units.size(); ++i) {
    const auto byte = [&](bool second) { return static_cast<unsigned char>(file[2 * i + (second ? 1 : 0)]); };
    units[i] = static_cast<char16_t>(byte(little) << 8 | byte(!little));
  }
  return toUtf8(units);
}

/// Refuses what the parser proper would take silently or build at length: a repeated key, deep nesting.
class Checker final : public nlohmann::json_sax<Json> {
 public:
  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (!keys_.back().insert(name).second) refuse('"' + name + "\" is there twice");
    return count();
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    std::string cause = error.what();
    cause.erase(0, cause.find("] ") + 2);
    if (const auto at = cause.find("; last read"); at != std::string::npos) cause.resize(at);
    if (cause.find("UTF-8") != std::string::npos) cause += "; save it as UTF-8";
    refuse("it is not valid JSON: " + cause.substr(0, 300));
  }

 private:
  bool open() {
    if (keys_.size() == maxPresetDepth) refuse("it is nested more than 8 deep");
    keys_.emplace_back();
    return count();
  }
  bool close() {
    keys_.pop_back();
    return true;
  }
  bool count() {
    if (++entries_ > maxStateEntries) refuse("it has more than 65536 entries");
    return true;
  }

  std::vector<std::set<std::string>> keys_;
  std::uint32_t entries_ = 0;
};

std::uint32_t readVersion(const Json& root, const char* key) {
  const auto found = root.find(key);
  const double value = found != root.end() && found->is_number() ? found->get<double>() : 0;
  if (value < 1 || value > UINT32_MAX || value != std::floor(value)) {
    refuse('"' + std::string(key) + "\" must be a whole number from 1");
  }
  return static_cast<std::uint32_t>(value);
}

const Json::object_t& readSection(Json& root, const char* key) {
  Json& section = *root.emplace(key, Json::object()).first;
  if (!section.is_object()) refuse('"' + std::string(key) + "\" must be an object");
  return section.get_ref<const Json::object_t&>();
}

FieldValue readField(const PluginInfo& info, const std::string& key, const Json& value) {
  if (value.is_number()) return value.get<double>();
  if (value.is_boolean()) return value.get<bool>();
  if (value.is_string()) return value.get<std::string>();
  if (!value.is_array()) refuse("state." + key + " must be a number, true, false, text or a list of numbers");
  std::string_view newKey = key;
  for (const Rename& rename : info.renames) {
    if (rename.kind == Rename::Kind::Field && rename.from == key) newKey = rename.to;
  }
  const bool isBytes = std::ranges::any_of(info.stateFields, [&](const FieldInfo& field) {
    return field.key == newKey && field.type == FieldType::Bytes;
  });
  std::vector<float> numbers;
  for (const Json& element : value) {
    const double number = element.is_number() ? element.get<double>() : NAN;
    const bool fits = isBytes ? number >= 0 && number <= 255 && number == std::floor(number)
                              : std::abs(number) <= static_cast<double>(FLT_MAX);
    if (!fits)
      refuse("state." + key + (isBytes ? " must hold whole numbers up to 255" : " must hold numbers"));
    numbers.push_back(static_cast<float>(number));
  }
  if (isBytes) return std::vector<std::uint8_t>(numbers.begin(), numbers.end());
  return numbers;
}

Json writeField(const std::string& key, const FieldValue& value) {
  const auto* number = std::get_if<double>(&value);
  const auto* numbers = std::get_if<std::vector<float>>(&value);
  if ((number != nullptr && !std::isfinite(*number)) ||
      (numbers != nullptr && !std::ranges::all_of(*numbers, [](float x) { return std::isfinite(x); }))) {
    refuse("state." + key + " is not finite");
  }
  return std::visit([](const auto& field) { return Json(field); }, value);
}

}  // namespace

SavedState parsePreset(const PluginInfo& info, std::string_view file) {
  checkPresetSize(file.size());
  const std::string text = decodeText(file);
  // The parser would stop at a zero byte and ignore the rest.
  if (text.find('\0') != std::string::npos) refuse("it is not text: it has a zero byte");
  Checker checker;
  Json::sax_parse(text, &checker, Json::input_format_t::json, true, true);
  Json root = Json::parse(text, nullptr, true, true);
  if (!root.is_object()) refuse("it must be a JSON object");
  if (readVersion(root, "format") > presetFormatVersion) refuse("it is in a newer format: update the plugin");
  if (root["plugin"] != info.id)
    refuse("\"plugin\" is " + root["plugin"].dump() + ", not \"" + info.id + '"');
  for (const auto& entry : root.get_ref<const Json::object_t&>()) {
    const std::string& key = entry.first;
    if (key != "format" && key != "plugin" && key != "version" && key != "params" && key != "state") {
      refuse('"' + key + "\" is not part of a preset");
    }
  }

  SavedState saved;
  saved.version = readVersion(root, "version");
  for (const auto& [key, value] : readSection(root, "params")) {
    if (value.is_string()) {
      saved.choices[key] = value.get<std::string>();
    } else if (value.is_boolean()) {
      saved.params[key] = value.get<bool>() ? 1 : 0;
    } else if (value.is_number()) {
      saved.params[key] = value.get<double>();
    } else {
      refuse("params." + key + " must be a number, true, false or a choice");
    }
  }
  for (const auto& [key, value] : readSection(root, "state")) saved.fields[key] = readField(info, key, value);
  return saved;
}

std::string formatPreset(const PluginInfo& info, const SavedState& saved) {
  Json root = {{"format", presetFormatVersion}, {"plugin", info.id}, {"version", saved.version}};
  Json& params = root["params"] = Json::object();
  for (const ParamInfo& param : info.params) {
    const auto found = saved.params.find(param.key);
    if (found == saved.params.end() || param.isBypass) continue;
    switch (param.type) {
      case ParamType::Float: params[param.key] = found->second; break;
      case ParamType::Int: params[param.key] = static_cast<int>(found->second); break;
      case ParamType::Bool: params[param.key] = found->second != 0; break;
      case ParamType::Choice: params[param.key] = saved.choices.at(param.key); break;
    }
  }
  for (const auto& [key, value] : saved.fields) root["state"][key] = writeField(key, value);
  std::string text;
  try {
    text = root.dump(2) + '\n';
  } catch (const Json::type_error&) {
    refuse("a state field holds text that is not UTF-8");
  }
  checkPresetSize(text.size());
  return text;
}

}  // namespace trimpot
