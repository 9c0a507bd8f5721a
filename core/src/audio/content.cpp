#include "content.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <type_traits>

namespace trimpot {
namespace {

template <class Sample>
using Bits = std::conditional_t<sizeof(Sample) == 4, std::uint32_t, std::uint64_t>;

/// With the sign shifted out, a sample's bits order like its magnitude, and infinity and NaN come last.
template <class Sample>
[[gnu::always_inline]] inline Bits<Sample> magnitudeOf(Sample sample) {
  return std::bit_cast<Bits<Sample>>(sample) << 1;
}

/// One integer maximum, which vectorises well, answers both questions.
template <class Sample>
[[gnu::always_inline]] inline Content scanExactly(const Sample* first, const Sample* second,
                                                  std::size_t frames) {
  Bits<Sample> largest = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < frames; ++i) {
    largest = std::max(largest, std::max(magnitudeOf(first[i]), magnitudeOf(second[i])));
  }
  if (largest >= magnitudeOf(std::numeric_limits<Sample>::infinity())) return Content::NotFinite;
  return largest == 0 ? Content::Silence : Content::Sound;
}

/// A sum of products is finite only if every sample is, and takes a quarter of the instructions. Gives how
/// many frames it has shown to be finite.
template <std::size_t vectorBytes, class Sample>
[[gnu::always_inline]] inline std::size_t countFinite(const Sample* first, const Sample* second,
                                                      std::size_t frames) {
  using Vector [[gnu::vector_size(vectorBytes)]] = Sample;
  using Unaligned [[gnu::vector_size(vectorBytes), gnu::aligned(sizeof(Sample)), gnu::may_alias]] = Sample;
  constexpr std::size_t lanes = vectorBytes / sizeof(Sample);
  Vector sums[4] = {};
  std::size_t done = 0;
  for (; done + 4 * lanes <= frames; done += 4 * lanes) {
    const auto* a = reinterpret_cast<const Unaligned*>(first + done);
    const auto* b = reinterpret_cast<const Unaligned*>(second + done);
    for (std::size_t i = 0; i < 4; ++i) sums[i] += a[i] * b[i];
  }
  const Vector sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  // Only a finite number less itself is zero.
  const Vector difference = sum - sum;  // NOLINT(misc-redundant-expression)
  std::uint64_t words[vectorBytes / 8];
  std::memcpy(words, &difference, vectorBytes);
  std::uint64_t any = 0;
  for (const std::uint64_t word : words) any |= word;
  return any == 0 ? done : 0;
}

template <std::size_t vectorBytes, class Sample>
[[gnu::always_inline]] inline Content scan(std::span<Sample* const> channels, std::uint32_t frames) {
  Content worst = Content::Silence;
  for (std::size_t c = 0; c < channels.size() && frames > 0; c += 2) {
    const Sample* second = channels[std::min(c + 1, channels.size() - 1)];
    const Sample* first = channels[c] != nullptr ? channels[c] : second;
    if (first == nullptr) continue;
    if (second == nullptr) second = first;
    // Sound nearly always shows in the first frame, and then only the other question is left.
    if (magnitudeOf(first[0]) != 0) worst = std::max(worst, Content::Sound);
    const std::size_t done = worst == Content::Sound ? countFinite<vectorBytes>(first, second, frames) : 0;
    if (done < frames) worst = std::max(worst, scanExactly(first + done, second + done, frames - done));
  }
  return worst;
}

#if defined(__x86_64__)
template <class Sample>
[[gnu::target("avx512f")]] Content scanAvx512(std::span<Sample* const> channels, std::uint32_t frames) {
  return scan<64>(channels, frames);
}

template <class Sample>
[[gnu::target("avx2,fma")]] Content scanAvx2(std::span<Sample* const> channels, std::uint32_t frames) {
  return scan<32>(channels, frames);
}
#endif

template <class Sample>
Content scanFastest(std::span<Sample* const> channels, std::uint32_t frames) {
#if defined(__x86_64__)
  // VBMI2 came with the processors that no longer slow their clock for 512-bit instructions.
  if (__builtin_cpu_supports("avx512vbmi2")) return scanAvx512(channels, frames);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return scanAvx2(channels, frames);
#endif
  return scan<16>(channels, frames);
}

}  // namespace

Content classify(std::span<float* const> channels, std::uint32_t frames) noexcept {
  return scanFastest(channels, frames);
}

Content classify(std::span<double* const> channels, std::uint32_t frames) noexcept {
  return scanFastest(channels, frames);
}

}  // namespace trimpot
