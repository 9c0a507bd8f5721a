#pragma once

// Which speaker each channel feeds. [any-thread]

#include <trimpot/block.h>

#include <bit>
#include <vector>

namespace trimpot {

/// A bit for each channel's speaker, lowest first, as VST3 has it. CLAP numbers those of `Speaker` alike.
using SpeakerMask = std::uint64_t;

inline constexpr SpeakerMask monoSpeaker = 1 << 19;

/// A bit for each channel, as both formats flag silence.
inline std::uint64_t channelMask(std::uint32_t channels) noexcept {
  return channels >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << channels) - 1;
}

/// What so many channels mean in a studio.
inline SpeakerMask usualSpeakers(std::uint32_t channels) noexcept {
  using enum Speaker;
  const auto of = [](auto... speakers) { return (... | (SpeakerMask{1} << static_cast<int>(speakers))); };
  const SpeakerMask quad = of(Left, Right, RearLeft, RearRight);
  const SpeakerMask seven = quad | of(Center, SideLeft, SideRight);
  switch (channels) {
    case 1: return monoSpeaker;
    case 4: return quad;
    case 5: return quad | of(Center);
    case 7: return seven;
    case 8: return seven | of(Lfe);
    case 12: return seven | of(Lfe, TopFrontLeft, TopFrontRight, TopRearLeft, TopRearRight);
    default: return channelMask(channels);
  }
}

/// [non-audio-thread]
inline std::vector<Speaker> listSpeakers(SpeakerMask mask) {
  if (mask == monoSpeaker) return {Speaker::Center};
  std::vector<Speaker> speakers;
  for (; mask != 0; mask &= mask - 1) {
    const int bit = std::countr_zero(mask);
    speakers.push_back(bit < static_cast<int>(Speaker::Other) ? static_cast<Speaker>(bit) : Speaker::Other);
  }
  return speakers;
}

}  // namespace trimpot
