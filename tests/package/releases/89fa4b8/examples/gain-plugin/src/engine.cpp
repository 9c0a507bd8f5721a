#include <trimpot/dsp/decibels.h>
#include <trimpot/dsp/level_meter.h>
#include <trimpot/dsp/smoothed_value.h>
#include <trimpot/dsp/spectrum_analyzer.h>

#include "plugin.h"

namespace dsp = trimpot::dsp;

class Gain final : public plugin::Engine {
  void prepare(const trimpot::Setup& setup) override {
    setTail(0);
    gain.reset(setup.sampleRate, 20);
    analyzer.prepare({.sampleRate = setup.sampleRate});
    for (auto& meter : meters) meter.prepare({.sampleRate = setup.sampleRate});
  }

  void paramsChanged() override { gain.setTargetValue(dsp::dbToGain(params.gain)); }

  void reset() override {
    gain.skipToTarget();
    analyzer.reset();
    for (auto& meter : meters) meter.reset();
  }

  void process(const trimpot::Block& block) override {
    gain.applyGain(block.inputs, block.outputs, block.frames);

    // The editor shows what is heard, which is the input while bypassed.
    const auto heard = params.bypass ? block.inputs : trimpot::Block::Inputs(block.outputs);
    if (streams.spectrum.wanted() && analyzer.process(heard, block.frames)) {
      streams.spectrum.publish(analyzer.getBands());
    }
    if (streams.levels.wanted()) {
      auto& [left, right] = meters;
      left.process({heard.front(), block.frames});
      right.process({heard.back(), block.frames});
      streams.levels.publish({{left.getPeakDb(), left.getRmsDb(), right.getPeakDb(), right.getRmsDb()}});
    }
  }

  dsp::SmoothedValue<float> gain;
  dsp::SpectrumAnalyzer analyzer;
  std::array<dsp::LevelMeter, 2> meters;
};

TRIMPOT_ENGINE(Gain)
