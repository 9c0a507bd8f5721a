#include <trimpot/dsp/smoothed_value.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "plugin.h"

using trimpot::dsp::SmoothedValue;

class Delay final : public plugin::Engine {
  static constexpr double maxSeconds = 4;
  static constexpr std::array divisionBeats{1.0 / 4, 1.0 / 3, 1.0 / 2, 3.0 / 4, 2.0 / 3, 1.0, 3.0 / 2, 2.0};

  struct Line {
    std::vector<float> samples;
    float filtered = 0;
  };

  void prepare(const trimpot::Setup& setup) override {
    sampleRate = setup.sampleRate;
    const auto length = std::bit_ceil(static_cast<std::size_t>(maxSeconds * sampleRate) + 2);
    lines.assign(setup.outputChannels, {std::vector<float>(length)});
    delay.reset(sampleRate, 150);
    for (auto* value : {&feedback, &duck, &mix}) value->reset(sampleRate, 20);
    keyAttack = onePole(1 / 0.005);
    keyRelease = onePole(1 / 0.2);
  }

  void paramsChanged() override {
    feedback.setTargetValue(params.feedback);
    duck.setTargetValue(params.duck);
    mix.setTargetValue(params.mix);
    tone = onePole(2 * std::numbers::pi * params.tone);
    const double echoesToSilence = 1 + std::ceil(std::log(1e-5) / std::log(std::max(params.feedback, 1e-5F)));
    const double longest = params.sync ? maxSeconds : params.time / 1000.0;
    setTail(static_cast<std::uint32_t>(std::min(std::ceil(longest * sampleRate) * echoesToSilence, 2e9)));
  }

  void reset() override {
    for (Line& line : lines) {
      std::ranges::fill(line.samples, 0.0F);
      line.filtered = 0;
    }
    for (auto* value : {&feedback, &duck, &mix}) value->skipToTarget();
    keyLevel = 0;
    position = 0;
  }

  void process(const trimpot::Block& block) override {
    const double synced = divisionBeats[static_cast<int>(params.division)] * 60 / block.transport.tempo;
    const double seconds = std::min(params.sync ? synced : params.time / 1000.0, maxSeconds);
    // Whole samples keep a steady echo sharp. Only while the time glides is it interpolated.
    delay.setTargetValue(std::max(1.0, std::round(seconds * sampleRate)));
    if (position == 0) delay.skipToTarget();

    const auto key = block.sidechain(sidechains.key);
    float ducked = 1;
    for (std::uint32_t i = 0; i < block.frames; ++i, ++position) {
      // Echoes are fully ducked when the key is at -12 dBFS.
      const float loudness = std::fmin(1.0F, 4 * std::max(std::abs(key[0][i]), std::abs(key[1][i])));
      keyLevel += (loudness - keyLevel) * (loudness > keyLevel ? keyAttack : keyRelease);
      ducked = 1 - duck() * keyLevel;

      const double behind = delay();
      const auto whole = static_cast<std::size_t>(behind);
      const auto fraction = static_cast<float>(behind - std::floor(behind));
      const float kept = feedback();
      const float wet = mix();
      for (std::size_t c = 0; c < lines.size(); ++c) {
        Line& line = lines[c];
        const auto ago = [&](std::size_t n) -> float& {
          return line.samples[(position - n) & (line.samples.size() - 1)];
        };
        const float echo = ago(whole) + (ago(whole + 1) - ago(whole)) * fraction;
        line.filtered += (echo - line.filtered) * tone;
        ago(0) = block.inputs[c][i] + line.filtered * kept;
        block.outputs[c][i] = block.inputs[c][i] * (1 - wet) + echo * wet * ducked;
      }
    }
    streams.status.publish(
        {{static_cast<float>(seconds * 1000), static_cast<float>(block.transport.tempo), ducked}});
  }

  /// How far a one-pole filter moves in each sample, at a rate in radians a second.
  float onePole(double rate) const { return static_cast<float>(1 - std::exp(-rate / sampleRate)); }

  double sampleRate = 0;
  std::vector<Line> lines;
  std::size_t position = 0;
  SmoothedValue<double> delay;
  SmoothedValue<float> feedback, duck, mix;
  float tone = 0, keyAttack = 0, keyRelease = 0, keyLevel = 0;
};

TRIMPOT_ENGINE(Delay)
