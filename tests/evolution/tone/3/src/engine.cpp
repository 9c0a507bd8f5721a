#include <algorithm>

#include "plugin.h"

/// Plays its settings as a level, so that a test can hear what a load did.
class Tone final : public plugin::Engine {
 public:
  void migrate(trimpot::SavedState& saved) override {
    if (saved.version < 3) {
      // `mix` ran from 0 to 100. A preset need not have it.
      if (const auto mix = saved.params.extract("mix")) saved.params["wet"] = mix.mapped() / 100;

      // The page called its second tab "more".
      const std::string_view old = R"("tab":"more")";
      if (const auto at = saved.uiState.find(old); at != std::string::npos)
        saved.uiState.replace(at, old.size(), R"("tab":"filter")");
    }
  }

  void process(const trimpot::Block& block) override {
    const float sign = params.shape == plugin::ShapeChoice::HighPass ? -1 : 1;
    for (float* output : block.outputs) std::fill_n(output, block.frames, sign * params.heat * params.wet);
  }
};

TRIMPOT_ENGINE(Tone)
