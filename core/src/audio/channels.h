#pragma once

#include <trimpot/block.h>
#include <trimpot/plugin_info.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "content.h"

namespace trimpot {

/// One bus of the host's. It has no channels if it is absent.
template <class Sample>
struct HostChannels {
  std::span<Sample* const> channels{};
  std::uint64_t silent = 0;  ///< A bit for each that is to be heard as silence, whatever it holds.
};

/// Zeroes a bus of the host's, in which any pointer may be null. [any-thread]
template <class Sample>
void silence(Sample* const* channels, std::size_t count, std::size_t frames) noexcept {
  for (std::size_t c = 0; channels != nullptr && c < count; ++c) {
    if (channels[c] != nullptr) std::fill_n(channels[c], frames, Sample{0});
  }
}

/// Turns whatever buffers a host passes into the blocks that an engine is promised: every channel there,
/// and no input sharing memory with an output. All but `prepare` is [audio-thread].
template <class Sample>
class Channels {
 public:
  /// [main-thread]
  void prepare(const PluginInfo& info, const Setup& setup) {
    maxFrames_ = setup.maxFrames;
    in_.prepare(setup.inputChannels, info.sidechains, maxFrames_);
    out_.prepare(setup.outputChannels, info.extraOutputs, maxFrames_);
    silence_.assign(maxFrames_, 0);
    block_.inputs = in_.main;
    block_.outputs = out_.main;
    block_.sidechains = in_.aux;
    block_.extraOutputs = out_.aux;
  }

  /// Takes the host's buffers for one call. `inputAt(bus)` and `outputAt(bus)` give `HostChannels`.
  template <class InputAt, class OutputAt>
  void attach(const InputAt& inputAt, const OutputAt& outputAt) noexcept {
    block_.connectedSidechains = in_.attach(inputAt);
    out_.attach(outputAt);
  }

  BasicBlock<Sample>& slice(std::uint32_t start, std::uint32_t frames) noexcept {
    for (std::size_t c = 0; c < out_.host.size(); ++c) {
      out_.engine[c] = out_.host[c] != nullptr ? out_.host[c] + start : &out_.spare[c * maxFrames_];
    }
    for (std::size_t c = 0; c < in_.host.size(); ++c) {
      const Sample* channel = in_.host[c];
      in_.engine[c] = channel != nullptr ? channel + start : silence_.data();
      if (channel != nullptr && isOutput(channel)) {
        std::copy_n(channel + start, frames, &in_.spare[c * maxFrames_]);
        in_.engine[c] = &in_.spare[c * maxFrames_];
      }
    }
    block_.frames = frames;
    return block_;
  }

  /// Every output of the current slice, the main bus first.
  std::span<Sample* const> sliceOutputs() const noexcept { return out_.engine; }

  Content inputContent(std::uint32_t frames) const noexcept { return classify(in_.host, frames); }

  /// Replaces what is not finite in the host's outputs with silence, and says what they held.
  Content cleanOutputs(std::uint32_t frames) const noexcept {
    const Content content = classify(out_.host, frames);
    if (content != Content::NotFinite) [[likely]] {
      return content;
    }
    for (Sample* channel : out_.host) {
      if (channel == nullptr) continue;
      std::replace_if(
          channel, channel + frames, [](Sample sample) { return !std::isfinite(sample); }, Sample{0});
    }
    return content;
  }

 private:
  bool isOutput(const Sample* channel) const noexcept {
    bool found = false;
    for (const Sample* output : out_.host) found |= output == channel;
    return found;
  }

  /// The channels of all buses in one direction, end to end.
  template <class Pointer>
  struct Side {
    void prepare(std::uint32_t mainChannels, std::span<const BusInfo> auxBuses, std::size_t maxFrames) {
      std::size_t total = mainChannels;
      for (const BusInfo& bus : auxBuses) total += bus.channels;
      host.assign(total, nullptr);
      engine.assign(total, nullptr);
      spare.assign(total * maxFrames, 0);
      main = {engine.data(), mainChannels};
      aux.clear();
      const Pointer* next = engine.data() + mainChannels;
      for (const BusInfo& bus : auxBuses) next += aux.emplace_back(next, bus.channels).size();
    }

    /// Gives a bit for each further bus that is there.
    template <class BusAt>
    std::uint64_t attach(const BusAt& busAt) noexcept {
      Sample** next = host.data();
      std::uint32_t bus = 0;
      if (!main.empty()) next = take(busAt(bus++), main.size(), 1, next);
      std::uint64_t present = 0;
      std::uint64_t bit = 1;
      for (const auto& channels : aux) {
        const HostChannels<Sample> given = busAt(bus++);
        if (!given.channels.empty() && given.channels[0] != nullptr) present |= bit;
        bit <<= 1;
        // A mono sidechain feeds every channel that the engine has for it.
        next = take(given, channels.size(), isInput && given.channels.size() == 1 ? 0 : 1, next);
      }
      return present;
    }

    static Sample** take(HostChannels<Sample> given, std::size_t count, std::size_t stride,
                         Sample** next) noexcept {
      for (std::size_t c = 0, from = 0; c < count; ++c, from += stride) {
        const bool isThere = from < given.channels.size() && (!isInput || (given.silent >> from & 1) == 0);
        *next++ = isThere ? given.channels[from] : nullptr;
      }
      return next;
    }

    static constexpr bool isInput = std::is_same_v<Pointer, const Sample*>;
    std::vector<Sample*> host;
    std::vector<Pointer> engine;
    std::vector<Sample> spare;
    std::span<const Pointer> main;
    std::vector<std::span<const Pointer>> aux;
  };

  Side<const Sample*> in_;
  Side<Sample*> out_;
  std::vector<Sample> silence_;
  std::size_t maxFrames_ = 0;
  BasicBlock<Sample> block_;
};

}  // namespace trimpot
