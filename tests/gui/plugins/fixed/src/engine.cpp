#include <algorithm>

#include "plugin.h"

class Silent final : public plugin::Engine {
  void process(const trimpot::Block& block) override {
    for (std::size_t c = 0; c < block.outputs.size(); ++c)
      std::fill_n(&block.outputs[c][0], block.frames, 0.0F);
  }
};

TRIMPOT_ENGINE(Silent)
