#include <trimpot/timer.h>
#include <trimpot/worker.h>

#include <array>
#include <cmath>
#include <numeric>

#include "plugin.h"
#include "probe_editor.h"

class Probe final : public plugin::Engine {
  std::unique_ptr<trimpot::IEditor> createEditor(trimpot::EditorContext& context) override {
    return createProbeEditor(context);
  }

  void onEcho(const plugin::EchoArgs& args, const trimpot::Reply<plugin::EchoResult>& reply) override {
    events.echoed.send({args.text});
    reply.resolve({args.text});
  }

  void onSetLater(const plugin::SetLaterArgs& args,
                  const trimpot::Reply<plugin::SetLaterResult>& reply) override {
    timer.start(50, [this, gain = args.gain] {
      timer.stop();
      setParam(paramIds.gain, gain);
    });
    reply.resolve();
  }

  void onLoadSample(const plugin::LoadSampleArgs& args,
                    const trimpot::Reply<plugin::LoadSampleResult>& reply) override {
    worker.post([path = args.sample, reply] {
      std::error_code error;
      const auto size = static_cast<double>(std::filesystem::file_size(path, error));
      if (error) return reply.reject("Cannot read the sample: " + error.message());
      reply.resolve({path.string(), size});
    });
  }

  void onResize(const plugin::ResizeArgs& args, const trimpot::Reply<plugin::ResizeResult>& reply) override {
    const auto size = static_cast<std::size_t>(args.size);
    const auto kept = std::span(args.data).first(std::min(size, args.data.size()));
    worker.post([result = plugin::ResizeResult{{kept.begin(), kept.end()}}, size, reply]() mutable {
      result.data.resize(size);
      reply.resolve(result);
    });
  }

  void process(const trimpot::Block& block) override {
    const float gain = std::pow(10.0F, params.gain / 20);
    for (std::size_t channel = 0; channel < block.outputs.size(); ++channel) {
      for (std::uint32_t i = 0; i < block.frames; ++i)
        block.outputs[channel][i] = gain * block.inputs[channel][i];
    }
    if (streams.levels.wanted()) streams.levels.publish({{-12, -24}});
    if (!streams.counter.wanted()) return;
    std::iota(frame.begin(), frame.end(), static_cast<float>(++published));
    streams.counter.publish(frame);
    reportParam(paramIds.reading, published);
  }

  std::array<float, 2048> frame{};
  int published = 0;
  trimpot::Timer timer{*this};
  trimpot::Worker worker{*this};
};

TRIMPOT_ENGINE(Probe)
