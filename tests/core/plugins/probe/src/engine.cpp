#include <trimpot/handoff.h>
#include <trimpot/logger.h>
#include <trimpot/timer.h>
#include <trimpot/worker.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "plugin.h"

using Show = plugin::ShowChoice;

class Probe final : public plugin::Engine {
  void prepare(const trimpot::Setup& setup) override { sampleRate = setup.sampleRate; }

  void paramsChanged() override {
    setTail(params.tail);
    if (params.load == requested) return;
    const int length = requested = params.load;
    logger.log("loading %d", length);
    worker.postFromAudio([this, length] { loaded.publish(std::make_unique<std::vector<float>>(length)); });
  }

  void reset() override { filter = 0; }
  void process(const trimpot::Block& block) override { play(block); }
  void process(const trimpot::Block64& block) override { play(block); }

  template <class Sample>
  void play(const trimpot::BasicBlock<Sample>& block) {
    if (params.show == Show::Throw) throw std::runtime_error("asked to");
    // A channel at a time, which goes wrong if an input shares memory with an output.
    for (std::size_t c = 0; c < block.outputs.size(); ++c) {
      const Sample* input = block.inputs[std::min(c, block.inputs.size() - 1)];
      for (std::uint32_t i = 0; i < block.frames; ++i) {
        block.outputs[c][i] = static_cast<Sample>(shown(block, input[i], i));
      }
    }
    for (Sample* channel : block.extraOutput(extraOutputs.copy))
      std::copy_n(block.inputs[0], block.frames, channel);
    reportParam(paramIds.peak, std::abs(params.level));
    streams.first.publish({{static_cast<float>(block.inputs[0][0])}});
  }

  template <class Sample>
  double shown(const trimpot::BasicBlock<Sample>& block, double input, std::uint32_t i) {
    const trimpot::Transport& now = block.transport;
    const double elapsed = now.playing ? i / sampleRate : 0;
    switch (params.show) {
      case Show::Level: return params.level;
      case Show::Sidechain: return block.sidechain(sidechains.side)[0][i];
      case Show::Beats: return now.beats + elapsed * now.tempo / 60;
      case Show::Seconds: return now.seconds + elapsed;
      case Show::Tempo: return now.tempo;
      case Show::Bar: return now.barStartBeats;
      case Show::Loop: return now.loopStartBeats * 100 + now.loopEndBeats;
      case Show::Flags: return (now.playing ? 1 : 0) + (now.recording ? 2 : 0) + (now.looping ? 4 : 0);
      case Show::Signature: return now.timeSignatureNumerator * 100 + now.timeSignatureDenominator;
      case Show::Offline: return block.offline ? 1 : 0;
      case Show::Filter: return filter = 0.5F * filter + static_cast<float>(input);
      case Show::Loaded: {
        loaded.update();
        const auto* sample = loaded.current();
        return sample != nullptr ? static_cast<double>(sample->size()) : 0;
      }
      case Show::Field: return state.current().amount;
      case Show::Frames: return block.frames;
      default: return input * params.level;
    }
  }

  /// Version 1 had the level in percent under another key, a mode "old", no title, and the bar under "Tempo".
  void migrate(trimpot::SavedState& saved) override {
    if (saved.params.contains("refuse")) throw std::runtime_error("too old");
    saved.params["level"] = saved.params["percent"] / 100;
    if (saved.choices["mode"] == "old") saved.choices["mode"] = "A";
    if (saved.choices["show"] == "Tempo") saved.params["show"] = 6;
    saved.fields["title"] = "from version " + std::to_string(saved.version);
  }

  void stateLoaded() override { ++loads; }

  std::string paramToText(trimpot::ParamId /*id*/, double value) const override {
    return value == 0 ? "C" : (value < 0 ? "L" : "R") + std::to_string(std::abs(static_cast<int>(value)));
  }

  std::optional<double> textToParam(trimpot::ParamId /*id*/, std::string_view text) const override {
    if (text == "C") return 0;
    if (!text.starts_with('L') && !text.starts_with('R')) return {};
    int amount = 0;
    std::from_chars(text.data() + 1, text.data() + text.size(), amount);
    return text[0] == 'L' ? -1.0 * amount : amount;
  }

  void onSetFields(const plugin::SetFieldsArgs& args,
                   const trimpot::Reply<plugin::SetFieldsResult>& reply) override {
    state.edit([&](plugin::State& to) { to = {args.amount, args.on, args.title, args.blob, args.curve}; });
    reply.resolve();
  }

  void onGetFields(const plugin::GetFieldsArgs& /*args*/,
                   const trimpot::Reply<plugin::GetFieldsResult>& reply) override {
    const auto now = state.latest();
    reply.resolve({now->amount, now->on, now->title, now->blob, now->curve, static_cast<double>(loads)});
  }

  void onLater(const plugin::LaterArgs& args, const trimpot::Reply<plugin::LaterResult>& reply) override {
    if (args.how == "throw") throw std::runtime_error("thrown");
    worker.post([how = args.how, reply] {
      if (how == "resolve") reply.resolve({"from the worker"});
      if (how == "reject") reply.reject("rejected");
    });
  }

  void onScaleLevel(const plugin::ScaleLevelArgs& args,
                    const trimpot::Reply<plugin::ScaleLevelResult>& reply) override {
    setParam(paramIds.level, latestParam(paramIds.level) * args.by);
    reply.resolve();
  }

  void onCountDown(const plugin::CountDownArgs& args,
                   const trimpot::Reply<plugin::CountDownResult>& reply) override {
    timer.start(1, [this, reply, left = args.from]() mutable {
      events.tick.send({left--});
      if (left > 0) return;
      timer.stop();
      reply.resolve();
    });
  }

  double sampleRate = 0;
  float filter = 0;
  int requested = 0;
  int loads = 0;
  trimpot::Worker worker{*this};
  trimpot::Timer timer{*this};
  trimpot::Handoff<std::vector<float>> loaded;
  trimpot::Logger logger{[](std::string_view /*line*/) {}};
};

TRIMPOT_ENGINE(Probe)
