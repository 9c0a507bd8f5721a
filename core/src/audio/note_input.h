#pragma once

#include <bitset>

#include "held_notes.h"
#include "mpe.h"

namespace trimpot {

/// Spells out what MIDI leaves to the receiver, so that an engine needs only the plain events: channel mode
/// messages end notes and reset controllers, and MPE becomes note expressions. [audio-thread]
class NoteInput {
 public:
  class Listener {
   public:
    virtual void hear(const NoteEvent& event) noexcept = 0;

   protected:
    ~Listener() = default;
  };

  NoteInput(Listener& listener, bool mpe) noexcept : listener_(listener), zones_(mpe) {}

  /// [main-thread]
  void prepare() { held_.prepare(); }
  /// The zones stay, since a controller sends them only once.
  void reset() noexcept;

  /// Takes an event that has been checked.
  void receive(const NoteEvent& event) noexcept;
  bool anyHeld() const noexcept { return held_.any(); }

 private:
  /// The last value of each control that "reset all controllers" resets, and of MPE's timbre.
  using Controls = std::array<std::optional<float>, 9>;
  struct Channel {
    Controls controls{};
    std::bitset<128> sounded;
  };

  void route(const NoteEvent& event) noexcept;
  void deliver(const NoteEvent& event) noexcept;
  void startExpressions(const Note& note) noexcept;
  void applyMode(std::int16_t channel, std::uint32_t controller) noexcept;

  Listener& listener_;
  MpeZones zones_;
  HeldNotes held_;
  std::array<Channel, 16> channels_{};
};

}  // namespace trimpot
