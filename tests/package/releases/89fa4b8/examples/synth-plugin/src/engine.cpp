#include <trimpot/dsp/decibels.h>
#include <trimpot/dsp/smoothed_value.h>

#include "voice.h"

using trimpot::NoteEvent;

class Synth final : public plugin::Engine {
  struct Channel {
    float bend = 0, pressure = 0;
    bool pedal = false;
  };

  void prepare(const trimpot::Setup& setup) override {
    sampleRate = setup.sampleRate;
    level.reset(sampleRate, 20);
    glide = 1 - keptPerSample(20);
  }

  void paramsChanged() override {
    rates = {static_cast<float>(1000 / (params.attack * sampleRate)), keptPerSample(params.decay),
             params.sustain, keptPerSample(params.release)};
    level.setTargetValue(trimpot::dsp::dbToGain(params.level));
    setTail(static_cast<std::uint32_t>(2 * params.release / 1000 * sampleRate));
  }

  void reset() override {
    voices = {};
    channels = {};
    level.skipToTarget();
  }

  void handleNoteEvent(const NoteEvent& event) override {
    using enum NoteEvent::Type;
    if (event.type == NoteOn) return start(event);
    const auto isController = [&](std::uint32_t n) { return event.type == Controller && event.number == n; };
    if (event.type == PitchBend) channels[event.note.channel].bend = 2 * event.value;
    if (event.type == ChannelPressure) channels[event.note.channel].pressure = event.value;
    if (isController(64)) channels[event.note.channel].pedal = event.value >= 0.5F;

    for (Voice& voice : voices) {
      if (voice.stage == Voice::Stage::Off || !event.note.matches(voice.note)) continue;
      if (event.type == NoteOff || isController(123)) voice.keyDown = false;
      if (!voice.keyDown && !channels[voice.note.channel].pedal) voice.stage = Voice::Stage::Release;
      if (event.type == NoteChoke || isController(120)) end(voice);
      if (event.type == NoteExpression) voice.expression(event.expression) = event.value;
      if (event.type == NoteModulation) {
        (event.number == paramIds.tune ? voice.tuneModulation : voice.cutoffModulation) = event.value;
      }
    }
  }

  void process(const trimpot::Block& block) override {
    for (Voice& voice : voices) {
      if (voice.stage != Voice::Stage::Off) aim(voice);
    }
    for (std::uint32_t i = 0; i < block.frames; ++i) {
      float left = 0;
      float right = 0;
      for (Voice& voice : voices) {
        if (voice.stage == Voice::Stage::Off) continue;
        voice.tick(params.wave, rates, glide, left, right);
        if (voice.stage == Voice::Stage::Off) end(voice, i);
      }
      const float gain = level();
      block.outputs[0][i] = left * gain;
      block.outputs[1][i] = right * gain;
    }
    const auto idle = std::ranges::count(voices, Voice::Stage::Off, &Voice::stage);
    reportParam(paramIds.voices, static_cast<double>(std::ssize(voices) - idle));
    if (streams.scope.wanted()) feedScope({block.outputs[0], block.frames});
  }

  /// Takes a free voice, or else the oldest that is released, or else the oldest.
  void start(const NoteEvent& event) {
    Voice& voice = *std::ranges::min_element(voices, {}, [](const Voice& v) {
      return std::tuple(v.stage != Voice::Stage::Off, v.stage != Voice::Stage::Release, v.startOrder);
    });
    if (voice.stage != Voice::Stage::Off) end(voice);
    voice = {
        .stage = Voice::Stage::Attack, .note = event.note, .velocity = event.value, .startOrder = ++started};
  }

  void end(Voice& voice, std::uint32_t frame = 0) {
    voice.stage = Voice::Stage::Off;
    sendNoteEvent({NoteEvent::Type::NoteEnd, voice.note}, frame);
  }

  void aim(Voice& voice) {
    using enum trimpot::Expression;
    const Channel& channel = channels[voice.note.channel];
    const float tune =
        voice.tuneModulation ? modulatedParam(paramIds.tune, *voice.tuneModulation) : params.tune;
    const float cutoff =
        voice.cutoffModulation ? modulatedParam(paramIds.cutoff, *voice.cutoffModulation) : params.cutoff;
    const double semitones = voice.note.key - 69.0 + tune + channel.bend + voice.expression(Tuning);
    const double octavesBrighter =
        2 * (voice.expression(Brightness) + voice.expression(Pressure) + channel.pressure);
    voice.aim(440 * std::exp2(semitones / 12) / sampleRate, cutoff * std::exp2(octavesBrighter) / sampleRate,
              params.resonance);
  }

  void feedScope(std::span<const float> samples) {
    for (const float sample : samples) {
      const bool rises = scope[0] <= 0 && sample >= 0;
      if (scopeLength == 1 && !rises) scopeLength = 0;
      scope[scopeLength++] = sample;
      if (scopeLength < scope.size()) continue;
      streams.scope.publish(scope);
      scopeLength = 0;
    }
  }

  /// What a level keeps in each sample, to fall by 60 dB in a time.
  float keptPerSample(double ms) const {
    return static_cast<float>(std::pow(0.001, 1000 / (ms * sampleRate)));
  }

  double sampleRate = 0;
  std::array<Voice, 16> voices;
  std::array<Channel, 16> channels;
  std::uint64_t started = 0;
  EnvelopeRates rates;
  float glide = 0;
  trimpot::dsp::SmoothedValue<float> level;
  std::array<float, 1024> scope{};
  std::size_t scopeLength = 0;
};

TRIMPOT_ENGINE(Synth)
