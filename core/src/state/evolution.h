#pragma once

// Bringing what an earlier release saved up to date. [non-audio-thread]

#include <trimpot/engine.h>

namespace trimpot {

/// Gives saved values today's keys, and choices today's text. A value whose new key is taken stays behind.
void applyRenames(const PluginInfo& info, SavedState& saved);

/// What a load could not keep, as lines for the log.
class Dropped {
 public:
  /// The test kit knows the lines by it.
  static constexpr std::string_view prefix = "the load dropped ";
  static constexpr std::size_t maxLines = 100;

  /// `what` may quote the state's bytes.
  void add(std::string_view what, std::string_view cause);
  std::vector<std::string> lines() const;

 private:
  std::vector<std::string> lines_;
  std::size_t count_ = 0;
};

/// Runs the engine's `migrate` on state that has been renamed, and settles what its choices now are.
void migrateState(const PluginInfo& info, Engine& engine, SavedState& saved);

/// A parameter that `saved` has, and its value, for `Dropped::add`.
std::string describeSaved(const SavedState& saved, const std::string& key);

}  // namespace trimpot
