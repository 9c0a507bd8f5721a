// Twin of `config/param-text.ts`. Nothing here looks at the locale, which belongs to the host.

#include <trimpot/param.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "text.h"

namespace trimpot {
namespace {

double powerOfTen(int exponent) {
  double power = 1;
  for (int i = 0; i < exponent; ++i) power *= 10;
  return power;
}

/// Half away from zero, in steps that TypeScript repeats exactly.
double rounded(double value, int decimals) {
  const double scale = powerOfTen(decimals);
  return std::copysign(std::floor(std::abs(value) * scale + 0.5), value) / scale + 0.0;
}

struct Shown {
  double digits;
  int decimals;
  bool kilo;
  bool operator==(const Shown&) const = default;
};

/// Decimals beyond the usual ones show only where they are not zero.
Shown shown(const ParamInfo& param, double value) {
  if (param.format == ParamFormat::Frequency && std::abs(rounded(value, param.decimals)) >= 1000) {
    return {rounded(value / 1000, 2), 2, true};
  }
  const double scaled = param.format == ParamFormat::Percent ? value * 100 : value;
  int decimals = param.decimals;
  while (decimals < param.maxDecimals && std::abs(scaled) * powerOfTen(decimals) < 100) ++decimals;
  const double digits = rounded(scaled, decimals);
  while (decimals > param.decimals && rounded(digits, decimals - 1) == digits) --decimals;
  return {digits, decimals, false};
}

std::string fold(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return lowerCase(std::string(text.substr(0, text.find_last_not_of(" \t") + 1)));
}

bool skip(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Takes a decimal number, with a point or a comma, off the front of `text`.
std::optional<double> takeNumber(std::string_view& text) {
  const bool negative = skip(text, "-") || skip(text, "\xE2\x88\x92");
  if (!negative) skip(text, "+");
  const auto takeDigits = [&] {
    const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return std::string(digits);
  };
  const std::string whole = takeDigits();
  const std::string fraction = skip(text, ".") || skip(text, ",") ? takeDigits() : "";
  if (whole.empty() && fraction.empty()) return {};

  const std::string number = "0" + whole + "." + fraction + "0";
  double value = 0;
  if (std::from_chars(number.data(), number.data() + number.size(), value).ec != std::errc{}) {
    value = whole.find_first_not_of('0') == std::string::npos ? 0 : HUGE_VAL;
  }
  return negative ? -value : value;
}

}  // namespace

std::string ParamInfo::toText(double plainValue) const {
  const Shown value = shown(*this, clamp(plainValue));
  // A label stands for every value that would read like its own, so that text survives a round trip.
  for (const ParamLabel& label : labels) {
    if (shown(*this, label.value) == value) return label.text;
  }
  char digits[48];
  std::string text(
      digits,
      std::to_chars(digits, std::end(digits), value.digits, std::chars_format::fixed, value.decimals).ptr);
  if (value.kilo || *unit != '\0') text.append(value.kilo ? " k" : " ").append(unit);
  return text;
}

std::optional<double> ParamInfo::fromText(std::string_view text) const {
  for (const ParamLabel& label : labels) {
    if (label.text == text) return label.value;
  }
  const std::string wanted = fold(text);
  for (const ParamLabel& label : labels) {
    if (fold(label.text) == wanted) return label.value;
  }
  if (type == ParamType::Bool && (wanted == "on" || wanted == "true")) return 1;
  if (type == ParamType::Bool && (wanted == "off" || wanted == "false")) return 0;

  std::string_view rest = wanted;
  auto value = takeNumber(rest);
  if (!value) return {};
  if (const std::string suffix = fold(rest); !suffix.empty() && suffix != fold(unit)) {
    if (suffix != "k" && suffix != "k" + fold(unit)) return {};
    *value *= 1000;
  }
  return clamp(format == ParamFormat::Percent ? *value / 100 : *value);
}

}  // namespace trimpot
