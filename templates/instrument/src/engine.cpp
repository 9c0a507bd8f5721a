#include <trimpot/dsp/decibels.h>
#include <trimpot/dsp/smoothed_value.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "plugin.h"  // Generated from plugin.config.ts.

// Sixteen sine voices. All but `prepare` runs on the audio thread: never allocate, lock or wait there.
class Synth final : public plugin::Engine {
 public:
  void prepare(const trimpot::Setup& setup) override {
    sampleRate_ = setup.sampleRate;
    attackStep_ = stepFor(3);
    gain_.reset(sampleRate_, 20);
  }

  void paramsChanged() override {
    gain_.setTargetValue(trimpot::dsp::dbToGain(params.gain));
    releaseStep_ = stepFor(params.release);
    setTail(static_cast<std::uint32_t>(1 / releaseStep_) + 1);
  }

  void reset() override {
    gain_.skipToTarget();
    voices_ = {};
    wheels_ = {};
  }

  void handleNoteEvent(const trimpot::NoteEvent& event) override {
    using Type = trimpot::NoteEvent::Type;
    if (event.type == Type::NoteOn) {
      // The quietest released voice, or failing that the quietest of all.
      Voice& voice = *std::min_element(voices_.begin(), voices_.end(), [](const Voice& a, const Voice& b) {
        return a.held != b.held ? b.held : a.level < b.level;
      });
      voice = {.note = event.note, .held = true, .velocity = event.value};
      tune(voice);
      return;
    }
    if (event.type == Type::PitchBend) wheels_[event.note.channel] = 2 * event.value;
    for (Voice& voice : voices_) {
      if (!voice.sounds() || !event.note.matches(voice.note)) continue;
      if (event.type == Type::NoteOff || event.type == Type::NoteChoke) voice.held = false;
      if (event.type == Type::NoteChoke) voice.level = 0;
      // Each note of an MPE controller bends by itself.
      if (event.type == Type::NoteExpression && event.expression == trimpot::Expression::Tuning) {
        voice.bend = event.value;
      }
      tune(voice);
    }
  }

  void process(const trimpot::Block& block) override {
    for (std::uint32_t frame = 0; frame < block.frames; ++frame) {
      float mix = 0;
      for (Voice& voice : voices_) {
        if (voice.sounds()) mix += nextSample(voice);
      }
      mix *= gain_();
      for (float* output : block.outputs) output[frame] = mix;
    }
  }

 private:
  struct Voice {
    trimpot::Note note{};
    bool held = false;
    float velocity = 0;
    float level = 0;
    float bend = 0;
    double phase = 0;
    double phaseStep = 0;

    bool sounds() const { return held || level > 0; }
  };

  float stepFor(double milliseconds) const { return static_cast<float>(1000 / (milliseconds * sampleRate_)); }

  void tune(Voice& voice) const {
    const double semitones = voice.bend + wheels_[voice.note.channel];
    voice.phaseStep = 440 * std::exp2((voice.note.key + semitones - 69) / 12) / sampleRate_;
  }

  float nextSample(Voice& voice) const {
    voice.level = std::clamp(voice.level + (voice.held ? attackStep_ : -releaseStep_), 0.0f, 1.0f);
    voice.phase = std::fmod(voice.phase + voice.phaseStep, 1.0);
    return voice.level * voice.velocity * static_cast<float>(std::sin(2 * std::numbers::pi * voice.phase));
  }

  double sampleRate_ = 0;
  float attackStep_ = 0;
  float releaseStep_ = 0;
  trimpot::dsp::SmoothedValue<float> gain_;
  std::array<Voice, 16> voices_{};
  std::array<float, 16> wheels_{};  // Each channel's pitch wheel, in semitones.
};

TRIMPOT_ENGINE(Synth)
