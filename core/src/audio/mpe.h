#pragma once

#include <trimpot/note_event.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace trimpot {

/// The zones of MIDI Polyphonic Expression. The lower one is managed from channel 0 and the upper from 15,
/// and each note has a member channel of its own. Most hosts never say which zones they use, so at first the
/// lower one has every channel. [audio-thread]
class MpeZones {
 public:
  static constexpr std::uint32_t timbreController = 74;

  explicit MpeZones(bool enabled) noexcept : enabled_(enabled), zones_{{{enabled ? 15 : 0}, {0}}} {}

  /// Follows the registered parameters that set zones and bend ranges. True for a controller of that kind.
  bool configure(const NoteEvent& event) noexcept {
    if (event.type != NoteEvent::Type::Controller || !enabled_) return false;
    const int channel = event.note.channel;
    const int value = static_cast<int>(std::lround(event.value * 127));
    auto& [high, low] = selected_[channel];
    switch (event.number) {
      case 101: high = value; return true;
      case 100: low = value; return true;
      case 99:
      case 98: selected_[channel] = {}; return true;
      case 121: selected_[channel] = {}; return false;
      case 38: return true;
      case 6: break;
      default: return false;
    }
    if (high == 0 && low == 6 && (channel == 0 || channel == 15)) {
      const int members = std::min(value, 15);
      Zone& other = zones_[channel == 0 ? 1 : 0];
      zones_[channel == 0 ? 0 : 1] = {members};
      if (members > 0) other.members = std::clamp(other.members, 0, std::max(14 - members, 0));
    }
    // A VST3 host that sends every parameter's default spells "a range of 0", which nobody means.
    if (const auto zone = zoneOf(channel); zone && high == 0 && low == 0 && value > 0) {
      zones_[*zone].bendSemitones = static_cast<float>(value);
    }
    return true;
  }

  /// The zone that a channel is a member of.
  std::optional<std::size_t> zoneOf(int channel) const noexcept {
    if (channel >= 1 && channel <= zones_[0].members) return 0;
    if (channel >= 15 - zones_[1].members && channel <= 14) return 1;
    return {};
  }

  /// Calls back with each member of the zone that this channel manages, if it manages one.
  template <class Visit>
  void forEachMember(int manager, const Visit& visit) const noexcept {
    if ((manager != 0 && manager != 15) || zoneOf(manager)) return;
    for (int i = 1; i <= zones_[manager == 0 ? 0 : 1].members; ++i) {
      visit(static_cast<std::int16_t>(manager == 0 ? i : 15 - i));
    }
  }

  /// What a member channel's bend, pressure or timbre is to its notes.
  std::optional<NoteEvent> toExpression(const NoteEvent& event) const noexcept {
    using enum NoteEvent::Type;
    const auto zone = zoneOf(event.note.channel);
    if (!zone) return {};
    const auto expression = [&](Expression kind, float value) {
      return NoteEvent{NoteExpression, event.note, value, 0, kind};
    };
    if (event.type == PitchBend) {
      return expression(Expression::Tuning,
                        std::clamp(event.value * zones_[*zone].bendSemitones, -120.F, 120.F));
    }
    if (event.type == ChannelPressure) return expression(Expression::Pressure, event.value);
    if (event.type == Controller && event.number == timbreController)
      return expression(Expression::Brightness, event.value);
    return {};
  }

 private:
  struct Zone {
    int members = 0;
    float bendSemitones = 48;
  };
  struct RegisteredParameter {
    int high = 127;
    int low = 127;
  };

  bool enabled_;
  std::array<Zone, 2> zones_;
  std::array<RegisteredParameter, 16> selected_{};
};

}  // namespace trimpot
