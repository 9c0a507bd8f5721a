#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace trimpot {

/// `Other` is any that is not listed, such as an ambisonic channel. Mono is `Center`.
enum class Speaker : std::uint8_t {
  Left,
  Right,
  Center,
  Lfe,
  RearLeft,
  RearRight,
  LeftOfCenter,
  RightOfCenter,
  RearCenter,
  SideLeft,
  SideRight,
  TopCenter,
  TopFrontLeft,
  TopFrontCenter,
  TopFrontRight,
  TopRearLeft,
  TopRearCenter,
  TopRearRight,
  Other,
};

/// What stays the same from one `prepare` to the next.
struct Setup {
  double sampleRate = 0;
  std::uint32_t maxFrames = 0;  ///< No block is longer, whatever the host sends.
  std::uint32_t inputChannels = 0;
  std::uint32_t outputChannels = 0;
  std::span<const Speaker> inputSpeakers{};  ///< One for each channel, valid until the next `prepare`.
  std::span<const Speaker> outputSpeakers{};
};

/// The host's timeline. A beat is a quarter note. A position that the host does not tell follows
/// from the others, and all else keeps the default here.
struct Transport {
  bool playing = false;
  bool recording = false;
  bool looping = false;
  double tempo = 120;  ///< Beats a minute.
  double beats = 0;
  double seconds = 0;
  double barStartBeats = 0;
  double loopStartBeats = 0;
  double loopEndBeats = 0;
  int timeSignatureNumerator = 4;
  int timeSignatureDenominator = 4;
};

enum class SidechainIndex : std::size_t {};
enum class ExtraOutputIndex : std::size_t {};

/// A stretch of audio in which no parameter changes and no event falls.
///
/// Every channel is there: one that the host left out is silent, or discarded. No input shares memory
/// with an output. Outputs hold garbage, so write every frame of each.
template <class Sample>
struct BasicBlock {
  using Inputs = std::span<const Sample* const>;
  using Outputs = std::span<Sample* const>;

  std::uint32_t frames = 0;  ///< At least 1.
  Inputs inputs{};
  Outputs outputs{};
  std::span<const Inputs> sidechains{};
  std::span<const Outputs> extraOutputs{};
  Transport transport{};                  ///< At the first frame. Needs `transport: true` in the config.
  bool offline = false;                   ///< The host is rendering with no deadline.
  std::uint64_t connectedSidechains = 0;  ///< A bit for each.

  /// Whether the host feeds a sidechain. One that it does not is silent. [audio-thread]
  bool isConnected(SidechainIndex bus) const noexcept {
    return (connectedSidechains >> static_cast<std::size_t>(bus) & 1) != 0;
  }
  /// `block.sidechain(sidechains.key)` [audio-thread]
  Inputs sidechain(SidechainIndex bus) const noexcept { return sidechains[static_cast<std::size_t>(bus)]; }
  /// `block.extraOutput(extraOutputs.key)` [audio-thread]
  Outputs extraOutput(ExtraOutputIndex bus) const noexcept {
    return extraOutputs[static_cast<std::size_t>(bus)];
  }
};

using Block = BasicBlock<float>;
using Block64 = BasicBlock<double>;

}  // namespace trimpot
