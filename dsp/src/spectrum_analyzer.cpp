#include "trimpot/dsp/spectrum_analyzer.h"

#include <algorithm>

#include "complex_plan.h"
#include "metering.h"
#include "trimpot/dsp/decibels.h"
#include "trimpot/dsp/fft.h"

namespace trimpot::dsp {
namespace {

using detail::Buffer;
using std::size_t;

/// By `WindowType`: the window at phase φ is the sum of term[j]·cos(jφ).
constexpr double cosineTerms[][5] = {
    {1},
    {0.5, -0.5},
    {0.54, -0.46},
    {0.42, -0.5, 0.08},
    {0.35875, -0.48829, 0.14128, -0.01168},
    {0.21557895, -0.41663158, 0.277263158, -0.083578947, 0.006947368},
};

const SpectrumAnalyzerOptions& checked(const SpectrumAnalyzerOptions& options) {
  using detail::requireInRange;
  detail::checkMeterOptions(options);
  requireInRange("maxChannels", options.maxChannels, 1, 64);
  if (options.order != 0) requireInRange("order", options.order, 4, 16);
  requireInRange("window", static_cast<int>(options.window), 0, std::size(cosineTerms) - 1);
  requireInRange("overlap", options.overlap, 0, 0.99);
  requireInRange("bands", options.bands, 2, 8192);
  requireInRange("minFrequency", options.minFrequency, 0.001, 1e7);
  requireInRange("maxFrequency", options.maxFrequency, options.minFrequency, 1e7);
  return options;
}

int orderOf(const SpectrumAnalyzerOptions& options) {
  if (options.order != 0) return options.order;
  return std::clamp(static_cast<int>(std::lround(std::log2(options.sampleRate * 0.085))), 4, 16);
}

}  // namespace

// Each window is padded to twice its length. That samples the spectrum finely enough for a parabola to
// find the top of a peak, and for a cubic to draw the bands that are narrower than a bin.
class SpectrumAnalyzer::State {
 public:
  explicit State(const Options& options)
      : windowSize(size_t{1} << orderOf(options)),
        hopSize(std::max(1L, std::lround(static_cast<double>(windowSize) * (1 - options.overlap)))),
        levels(options.bands),
        peaks(options.bands),
        frequencies(options.bands),
        options_(options),
        fft_(orderOf(options) + 1),
        window_(windowSize),
        history_(windowSize * options.maxChannels),
        padded_(2 * windowSize),
        spectrum_(windowSize + 1 + 2 * margin),
        bands_(options.bands) {
    const double* terms = cosineTerms[static_cast<size_t>(options.window)];
    // The window's mean is its first term, and a sine puts half its amplitude in the positive bin.
    const double scale = 2 / (terms[0] * static_cast<double>(windowSize));
    for (size_t i = 0; i < windowSize; ++i) {
      double sum = 0;
      for (size_t j = 0; j < 5 && terms[j] != 0; ++j)
        sum += terms[j] * detail::unitRoot(i * j, windowSize).re;
      window_[i] = static_cast<float>(sum * scale);
    }
    const double ratio = std::pow(options.maxFrequency / options.minFrequency, 1.0 / (options.bands - 1));
    const double binsPerHz = 2 * static_cast<double>(windowSize) / options.sampleRate;
    for (size_t i = 0; i < bands_.size(); ++i) {
      const double frequency = options.minFrequency * std::pow(ratio, static_cast<double>(i));
      frequencies[i] = static_cast<float>(frequency);
      bands_[i].centre = frequency * binsPerHz;
      bands_[i].low = bands_[i].centre / std::sqrt(ratio);
      bands_[i].high = bands_[i].centre * std::sqrt(ratio);
    }
    reset();
  }

  void reset() noexcept {
    history_.clear();
    for (size_t i = 0; i < bands_.size(); ++i) {
      levels[i] = peaks[i] = static_cast<float>(options_.floorDb);
      bands_[i].holdSeconds = 0;
    }
    position_ = sinceHop_ = sinceAnalysis_ = soundLeft_ = channels_ = 0;
  }

  bool process(std::span<const float* const> channels, size_t frames) noexcept {
    channels_ = std::max(channels_, std::min<size_t>(channels.size(), options_.maxChannels));
    bool isNew = false;
    for (size_t done = 0; done < frames;) {
      const size_t count = std::min({frames - done, hopSize - sinceHop_, windowSize - position_});
      for (size_t c = 0; c < channels_; ++c) {
        const float* source = c < channels.size() ? channels[c] : nullptr;
        float* dest = &history_[c * windowSize + position_];
        if (source == nullptr) {
          std::fill_n(dest, count, 0.0F);
        } else {
          for (size_t i = 0; i < count; ++i) dest[i] = detail::tame(source[done + i]);
          if (std::any_of(dest, dest + count, [](float sample) { return sample != 0; }))
            soundLeft_ = windowSize + count;
        }
      }
      soundLeft_ -= std::min(soundLeft_, count);
      done += count;
      position_ = (position_ + count) % windowSize;
      sinceAnalysis_ += count;
      sinceHop_ = (sinceHop_ + count) % hopSize;
      if (sinceHop_ != 0 || frames - done >= maxWindowsPerBlock * hopSize) continue;
      if (soundLeft_ > 0) measureSpectrum();
      updateBands(static_cast<double>(sinceAnalysis_) / options_.sampleRate);
      sinceAnalysis_ = 0;
      isNew = true;
    }
    return isNew;
  }

  const size_t windowSize;
  const size_t hopSize;
  Buffer<float> levels, peaks, frequencies;

 private:
  struct Band {
    double low, centre, high;  // In bins.
    double holdSeconds;
  };

  // Mirrored bins beyond DC and Nyquist, so that interpolation needs no special cases.
  static constexpr size_t margin = 2;

  /// Leaves the amplitude of the loudest channel in each bin.
  void measureSpectrum() noexcept {
    spectrum_.clear();
    float* amplitudes = &spectrum_[margin];
    const size_t older = windowSize - position_;
    for (size_t c = 0; c < channels_; ++c) {
      const float* ring = &history_[c * windowSize];
      for (size_t i = 0; i < older; ++i) padded_[i] = ring[position_ + i] * window_[i];
      for (size_t i = older; i < windowSize; ++i) padded_[i] = ring[i - older] * window_[i];
      const auto* bins = reinterpret_cast<const float*>(fft_.forward(padded_.span()).data());
      for (size_t k = 0; k <= windowSize; ++k) {
        const float power = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
        amplitudes[k] = power > amplitudes[k] ? power : amplitudes[k];
      }
    }
    for (size_t k = 0; k <= windowSize; ++k) amplitudes[k] = std::sqrt(amplitudes[k]);
    for (size_t i = 1; i <= margin; ++i) {
      *(amplitudes - i) = amplitudes[i];
      amplitudes[windowSize + i] = amplitudes[windowSize - i];
    }
  }

  /// The Catmull-Rom spline through the bins.
  double amplitudeAt(double bin) const noexcept {
    const auto whole = static_cast<size_t>(bin);
    const double t = bin - static_cast<double>(whole);
    const float* p = &spectrum_[margin + whole - 1];
    const double a = p[0], b = p[1], c = p[2], d = p[3];
    return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  /// The greater of the curve at the band's centre and the top of every peak within the band.
  double amplitudeOf(const Band& band) const noexcept {
    const auto nyquist = static_cast<double>(windowSize);
    if (band.low > nyquist) return 0;
    double amplitude = std::max(0.0, amplitudeAt(std::min(band.centre, nyquist)));
    const auto last = static_cast<size_t>(std::min(band.high + 1, nyquist));
    for (auto k = static_cast<size_t>(band.low); k <= last; ++k) {
      const double top = spectrum_[margin + k];
      if (top * 1.125 <= amplitude) continue;  // The parabola can add an eighth at most.
      const double before = spectrum_[margin + k - 1], after = spectrum_[margin + k + 1];
      if (top <= before || top < after) continue;
      const double offset = (after - before) / (2 * (2 * top - before - after));
      const double bin = static_cast<double>(k) + offset;
      if (bin >= band.low && bin < band.high)
        amplitude = std::max(amplitude, top + (after - before) * offset / 4);
    }
    return amplitude;
  }

  double fallIn(double seconds) const noexcept {
    if (seconds <= 0) return 0;
    return options_.decaySeconds > 0 ? 60 * seconds / options_.decaySeconds : 1000;
  }

  void updateBands(double seconds) noexcept {
    const double fall = fallIn(seconds);
    for (size_t i = 0; i < bands_.size(); ++i) {
      Band& band = bands_[i];
      const double measured =
          soundLeft_ > 0 ? gainToDb(amplitudeOf(band), options_.floorDb) : options_.floorDb;
      levels[i] = static_cast<float>(std::max(measured, levels[i] - fall));
      const double held = peaks[i] - fallIn(seconds - band.holdSeconds);
      band.holdSeconds =
          measured >= held ? options_.peakHoldSeconds : std::max(0.0, band.holdSeconds - seconds);
      peaks[i] = std::max(levels[i], static_cast<float>(held));
    }
  }

  Options options_;
  FFT<float> fft_;
  Buffer<float> window_;
  Buffer<float> history_;  // A ring of one window for each channel.
  Buffer<float> padded_;
  Buffer<float> spectrum_;
  Buffer<Band> bands_;
  size_t position_ = 0;
  size_t sinceHop_ = 0;
  size_t sinceAnalysis_ = 0;
  size_t soundLeft_ = 0;  // Until the window holds only silence, which needs no transform.
  size_t channels_ = 0;   // The most seen since the last reset.
};

SpectrumAnalyzer::SpectrumAnalyzer() noexcept = default;
SpectrumAnalyzer::SpectrumAnalyzer(const Options& options) { prepare(options); }
SpectrumAnalyzer::SpectrumAnalyzer(SpectrumAnalyzer&&) noexcept = default;
SpectrumAnalyzer& SpectrumAnalyzer::operator=(SpectrumAnalyzer&&) noexcept = default;
SpectrumAnalyzer::~SpectrumAnalyzer() = default;

void SpectrumAnalyzer::prepare(const Options& options) { state_ = std::make_unique<State>(checked(options)); }

void SpectrumAnalyzer::reset() noexcept {
  if (state_) state_->reset();
}

bool SpectrumAnalyzer::process(std::span<const float* const> channels, size_t frames) noexcept {
  return state_ && state_->process(channels, frames);
}

bool SpectrumAnalyzer::process(std::span<const float> samples) noexcept {
  const float* const channel = samples.data();
  return process({&channel, 1}, samples.size());
}

std::span<const float> SpectrumAnalyzer::getBands() const noexcept {
  return state_ ? state_->levels.span() : std::span<float>();
}

std::span<const float> SpectrumAnalyzer::getPeaks() const noexcept {
  return state_ ? state_->peaks.span() : std::span<float>();
}

std::span<const float> SpectrumAnalyzer::getBandFrequencies() const noexcept {
  return state_ ? state_->frequencies.span() : std::span<float>();
}

size_t SpectrumAnalyzer::getWindowSize() const noexcept { return state_ ? state_->windowSize : 0; }
size_t SpectrumAnalyzer::getHopSize() const noexcept { return state_ ? state_->hopSize : 0; }

}  // namespace trimpot::dsp
