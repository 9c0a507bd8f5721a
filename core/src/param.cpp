// Twin of `config/param-info.ts`.

#include <trimpot/plugin_info.h>

#include <algorithm>
#include <cmath>

namespace trimpot {

double ParamInfo::clamp(double plainValue) const noexcept {
  if (std::isnan(plainValue)) return defaultValue;
  const double value = std::clamp(plainValue, min, max);
  if (type != ParamType::Float) return std::floor(value + 0.5);
  // Rounding in a host's normalized value must not turn 0 dB into 7e-15 dB.
  return min < 0 && max > 0 && std::abs(value) < (max - min) * 1e-13 ? 0 : value;
}

double ParamInfo::toNormalized(double plainValue) const noexcept {
  const double value = clamp(plainValue);
  if (logarithmic) return std::log(value / min) / std::log(max / min);
  const double proportion = (value - min) / (max - min);
  return skew == 1 ? proportion : std::pow(proportion, skew);
}

double ParamInfo::fromNormalized(double normalizedValue) const noexcept {
  if (normalizedValue >= 1) return max;
  const double n = std::max(normalizedValue, 0.0);
  // Steps share the travel equally, as VST3 lays down.
  if (type != ParamType::Float) return clamp(min + std::floor(n * (max - min + 1)));
  if (logarithmic) return clamp(min * std::pow(max / min, n));
  return clamp(min + (max - min) * (skew == 1 ? n : std::pow(n, 1 / skew)));
}

double ParamInfo::modulated(double plainValue, double amount) const noexcept {
  return normalizedInClap ? fromNormalized(toNormalized(plainValue) + amount) : clamp(plainValue + amount);
}

bool ParamInfo::readsAlike(double a, double b) const noexcept {
  return type == ParamType::Float ? std::abs(toNormalized(a) - toNormalized(b)) < 2e-7 : a == b;
}

std::optional<std::uint32_t> PluginInfo::findParam(ParamId wanted) const noexcept {
  const auto found = std::partition_point(paramsById.begin(), paramsById.end(),
                                          [&](std::uint32_t index) { return params[index].id < wanted; });
  if (found == paramsById.end() || params[*found].id != wanted) return {};
  return *found;
}

std::optional<std::uint32_t> PluginInfo::findParam(std::string_view key) const noexcept {
  std::uint32_t hash = 0x811c9dc5;
  for (const char c : key) hash = (hash ^ static_cast<unsigned char>(c)) * 0x01000193;
  const auto index = findParam(hash & 0x7fffffff);
  if (index && params[*index].key == key) return index;
  // A renamed parameter has the id of its oldest key.
  for (std::uint32_t i = 0; i < params.size(); ++i) {
    if (params[i].key == key) return i;
  }
  return {};
}

}  // namespace trimpot
