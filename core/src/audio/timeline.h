#pragma once

#include <trimpot/block.h>

#include <cmath>
#include <limits>

namespace trimpot {

/// Carries the host's transport forward to any frame of a split block. [audio-thread]
class Timeline {
 public:
  /// What the host does not tell of `beats`, `seconds` or `barStartBeats`.
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  static constexpr Transport nothingKnown{.beats = unknown, .seconds = unknown, .barStartBeats = unknown};

  /// `tempoStep` is the tempo's change in each frame. Nonsense from the host gives way to the defaults.
  void set(const Transport& transport, double tempoStep, std::uint32_t frame) noexcept {
    const Transport defaults;
    known_ = transport;
    if (!std::isfinite(known_.tempo) || known_.tempo <= 0) known_.tempo = defaults.tempo;
    if (known_.timeSignatureNumerator <= 0 || known_.timeSignatureDenominator <= 0) {
      known_.timeSignatureNumerator = defaults.timeSignatureNumerator;
      known_.timeSignatureDenominator = defaults.timeSignatureDenominator;
    }
    hasPosition_ = !std::isnan(known_.beats) || !std::isnan(known_.seconds);
    if (std::isnan(known_.beats)) known_.beats = known_.seconds * known_.tempo / 60;
    if (std::isnan(known_.seconds)) known_.seconds = known_.beats * 60 / known_.tempo;
    if (std::isnan(known_.barStartBeats)) known_.barStartBeats = barStartAt(known_.beats, 0);
    // CLAP's positions are multiples of 2^-31. On that grid, both formats give an engine the same numbers.
    for (double* position : {&known_.beats, &known_.seconds, &known_.barStartBeats, &known_.loopStartBeats,
                             &known_.loopEndBeats}) {
      *position = std::abs(*position) < 0x1p32 ? std::round(*position * 0x1p31) * 0x1p-31 : 0;
    }
    tempoStep_ = std::isfinite(tempoStep) ? tempoStep : 0;
    frame_ = frame;
  }

  bool isPlaying() const noexcept { return known_.playing; }

  Transport at(std::uint32_t frame, double sampleRate) const noexcept {
    Transport now = known_;
    if (frame == frame_ || !now.playing || !hasPosition_) return now;
    const double frames = frame - frame_;
    now.seconds += frames / sampleRate;
    now.beats += frames * (now.tempo + tempoStep_ * (frames - 1) / 2) / (60 * sampleRate);
    if (const double tempo = now.tempo + tempoStep_ * frames; tempo > 0) now.tempo = tempo;

    const double loop = now.loopEndBeats - now.loopStartBeats;
    if (now.looping && loop > 0 && known_.beats < now.loopEndBeats && now.beats + hair >= now.loopEndBeats) {
      const double jump = loop * std::floor((now.beats + hair - now.loopStartBeats) / loop);
      now.beats -= jump;
      now.seconds -= jump * 60 / now.tempo;
    }
    // A bar start that does not fit the time signature, as when the host tells none, is left as it is.
    if (barStartAt(known_.beats, known_.barStartBeats) == known_.barStartBeats) {
      now.barStartBeats = barStartAt(now.beats, now.barStartBeats);
    }
    return now;
  }

 private:
  /// A position a hair short of a line, through CLAP's grid, is on it.
  static constexpr double hair = 0x1p-30;

  double barStartAt(double beats, double anyBarStart) const noexcept {
    const double bar = 4.0 * known_.timeSignatureNumerator / known_.timeSignatureDenominator;
    return anyBarStart + bar * std::floor((beats + hair - anyBarStart) / bar);
  }

  bool hasPosition_ = false;
  Transport known_;
  double tempoStep_ = 0;
  std::uint32_t frame_ = 0;
};

}  // namespace trimpot
