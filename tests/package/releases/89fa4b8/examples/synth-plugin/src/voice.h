#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "plugin.h"

/// An envelope's change in each sample: a step while it rises, and what is kept while it falls.
struct EnvelopeRates {
  float attackStep = 1, decayKeep = 0, sustain = 1, releaseKeep = 0;
};

/// One note: an oscillator, a low-pass filter and an envelope.
struct Voice {
  enum class Stage : std::uint8_t { Off, Attack, Decay, Release };

  /// Sets what the voice glides to. Frequencies are fractions of the sample rate.
  void aim(double frequency, double cutoff, float resonance) {
    using enum trimpot::Expression;
    step = std::min(frequency, 0.49);
    const float gain = velocity * expression(Volume);
    const float angle = expression(Pan) * std::numbers::pi_v<float> / 2;
    target = {static_cast<float>(std::tan(std::numbers::pi * std::min(cutoff, 0.49))), 2 - 1.9F * resonance,
              gain * std::cos(angle), gain * std::sin(angle)};
    if (envelope == 0) controls = target;  // Nothing has sounded yet, so there is nothing to glide from.
  }

  /// Adds one frame to `left` and `right`.
  void tick(plugin::WaveChoice wave, const EnvelopeRates& rates, float glide, float& left, float& right) {
    for (std::size_t i = 0; i < controls.size(); ++i) controls[i] += (target[i] - controls[i]) * glide;
    const auto [g, damping, leftGain, rightGain] = controls;
    // A state-variable filter with trapezoidal integrators, which stays stable as its cutoff moves.
    const float band = (bandState + g * (oscillate(wave) - lowState)) / (1 + g * (g + damping));
    const float low = lowState + g * band;
    bandState = 2 * band - bandState;
    lowState = 2 * low - lowState;

    if (stage == Stage::Attack) envelope = std::min(1.0F, envelope + rates.attackStep);
    if (stage == Stage::Decay) envelope = rates.sustain + (envelope - rates.sustain) * rates.decayKeep;
    if (stage == Stage::Release) envelope *= rates.releaseKeep;
    if (stage == Stage::Attack && envelope == 1) stage = Stage::Decay;
    if (stage == Stage::Release && envelope < 1e-5F) stage = Stage::Off;
    left += low * envelope * leftGain;
    right += low * envelope * rightGain;
  }

  float oscillate(plugin::WaveChoice wave) {
    // A saw, with its jump rounded off over two samples to keep aliasing down.
    const auto saw = [&](double at) {
      const double near = at < step ? at / step - 1 : at > 1 - step ? (at - 1) / step + 1 : 0;
      return 2 * at - 1 - near * std::abs(near);
    };
    const double now = phase;
    phase += step - (phase + step >= 1 ? 1 : 0);
    if (wave == plugin::WaveChoice::Sine) return static_cast<float>(std::sin(2 * std::numbers::pi * now));
    if (wave == plugin::WaveChoice::Saw) return static_cast<float>(saw(now));
    return static_cast<float>(saw(now < 0.5 ? now + 0.5 : now - 0.5) - saw(now));
  }

  float& expression(trimpot::Expression which) { return expressions[static_cast<std::size_t>(which)]; }

  Stage stage = Stage::Off;
  trimpot::Note note{};
  float velocity = 0;
  std::uint64_t startOrder = 0;
  bool keyDown = true;
  std::array<float, 7> expressions{1, 0.5F};
  std::optional<float> tuneModulation{}, cutoffModulation{};

  double phase = 0, step = 0;
  float envelope = 0, bandState = 0, lowState = 0;
  std::array<float, 4> controls{}, target{};
};
