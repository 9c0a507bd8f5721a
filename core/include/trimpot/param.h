#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace trimpot {

/// What hosts store. Derived from the parameter's oldest key.
using ParamId = std::uint32_t;

enum class ParamType : std::uint8_t { Float, Int, Bool, Choice };
enum class ParamFormat : std::uint8_t { Plain, Frequency, Percent, Custom };
enum class Modulation : std::uint8_t { None, Mono, Note };

struct ParamLabel {
  double value;
  const char* text;
};

/// A parameter as `plugin.config.ts` declares it. Values are plain; bools and choices count from 0.
struct ParamInfo {
  ParamId id = 0;
  const char* key = "";
  const char* name = "";
  const char* group = "";
  const char* unit = "";
  ParamType type = ParamType::Float;
  double min = 0;
  double max = 1;
  double defaultValue = 0;
  double skew = 1;  ///< normalized = proportion ^ skew
  bool logarithmic = false;
  int decimals = 0;
  ParamFormat format = ParamFormat::Plain;
  std::span<const ParamLabel> labels{};
  bool hidden = false;
  bool readOnly = false;
  bool automatable = true;
  bool isBypass = false;
  Modulation modulation = Modulation::None;
  std::uint32_t offset = 0;  ///< Of its member in the generated `Params`.
  int maxDecimals = 0;       ///< Text takes up to so many decimals, to give a small value three digits.
  const char* distinctName = nullptr;  ///< For hosts, where another parameter has the same `name`.
  bool normalizedInClap = false;       ///< CLAP hosts see it from 0 to 1.

  /// What hosts show. [any-thread]
  const char* hostName() const noexcept { return distinctName != nullptr ? distinctName : name; }
  /// The value with a CLAP host's modulation added. [any-thread]
  double modulated(double plainValue, double amount) const noexcept;

  /// The nearest value that the parameter can take; the default for NaN. [any-thread]
  double clamp(double plainValue) const noexcept;
  /// [any-thread]
  double toNormalized(double plainValue) const noexcept;
  /// [any-thread]
  double fromNormalized(double normalizedValue) const noexcept;
  /// Whether two plain values are the same to a host that keeps them as normalized floats. [any-thread]
  bool readsAlike(double a, double b) const noexcept;
  /// "-6.0 dB", whatever the locale. [non-audio-thread]
  std::string toText(double plainValue) const;
  /// Reads "-6", "-6,5 dB", "1.2k" or a label, clamped to the range. [non-audio-thread]
  std::optional<double> fromText(std::string_view text) const;
};

}  // namespace trimpot
