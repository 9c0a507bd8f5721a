#include <algorithm>

#include "plugin.h"

using Show = plugin::ShowChoice;

class LevelEditor final : public trimpot::IEditor, trimpot::EditorListener {
 public:
  LevelEditor(trimpot::EditorContext& context, double& shown)
      : shown_(shown), timer_(context.runLoop().every(8, [this, &context] { context.poll(*this); })) {}

 private:
  void paramChanged(std::uint32_t index, double value) override {
    if (index == trimpot::pluginInfo().findParam("level")) shown_ = value;
  }
  bool setParent(trimpot::NativeWindow /*parent*/) override { return true; }
  void setSize(trimpot::Size /*size*/) override {}
  trimpot::Size getSize() const override { return {100, 100}; }
  void show() override {}
  void hide() override {}

  double& shown_;
  std::unique_ptr<trimpot::Subscription> timer_;
};

class Habits final : public plugin::Engine {
  void prepare(const trimpot::Setup& to) override {
    setup = to;
    ++prepares;
    setTail(0);
  }

  void process(const trimpot::Block& block) override {
    for (std::size_t c = 0; c < block.outputs.size(); ++c) {
      for (std::uint32_t i = 0; i < block.frames; ++i)
        block.outputs[c][i] = static_cast<float>(play(block, c, i));
    }
    for (const auto& bus : block.extraOutputs) {
      for (float* channel : bus) std::fill_n(channel, block.frames, 0.0F);
    }
    reportParam(paramIds.meter, params.level);
  }

  double play(const trimpot::Block& block, std::size_t c, std::uint32_t i) const {
    switch (params.show) {
      case Show::Input: return block.inputs[c][i];
      case Show::Sidechain: return block.sidechain(sidechains.side)[1][i];
      case Show::Connected: return block.isConnected(sidechains.side) ? 1 : 0;
      case Show::Speakers: return static_cast<int>(setup.outputSpeakers[c]);
      case Show::Rate: return setup.sampleRate;
      case Show::Prepares: return prepares;
      case Show::Bar: return block.transport.barStartBeats;
      case Show::Beats: return block.transport.beats;
      case Show::Cutoff: return params.cutoff;
      case Show::Sweep: return params.sweep;
      case Show::Steps: return params.steps;
      case Show::Frames: return block.frames;
      default: return params.level;
    }
  }

  std::unique_ptr<trimpot::IEditor> createEditor(trimpot::EditorContext& context) override {
    return std::make_unique<LevelEditor>(context, shown);
  }

  std::string paramToText(trimpot::ParamId /*id*/, double /*value*/) const override {
    return std::to_string(static_cast<int>(100 * shown));
  }

  trimpot::Setup setup;
  int prepares = 0;
  double shown = 0;
};

TRIMPOT_ENGINE(Habits)
