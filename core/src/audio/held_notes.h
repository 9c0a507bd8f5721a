#pragma once

#include <trimpot/note_event.h>

#include <algorithm>
#include <vector>

namespace trimpot {

/// The notes that are down in a stream of events. [audio-thread]
class HeldNotes {
 public:
  /// [main-thread]
  void prepare() { notes_.reserve(capacity); }

  void clear() noexcept {
    notes_.clear();
    overflowed_ = false;
  }

  void track(const NoteEvent& event) noexcept {
    using enum NoteEvent::Type;
    if (event.type == NoteOn && notes_.size() == capacity) {
      overflowed_ = true;
    } else if (event.type == NoteOn) {
      notes_.push_back(event.note);
    } else if (event.type == NoteOff || event.type == NoteChoke) {
      std::erase_if(notes_, [&](const Note& note) { return event.note.matches(note); });
    }
  }

  /// Forgets the notes at an address, and gives each a note off.
  template <class Send>
  void release(const Note& address, const Send& send) noexcept {
    std::erase_if(notes_, [&](const Note& note) {
      if (!address.matches(note)) return false;
      send(NoteEvent{NoteEvent::Type::NoteOff, note});
      return true;
    });
  }

  std::span<const Note> all() const noexcept { return notes_; }
  bool any() const noexcept { return overflowed_ || !notes_.empty(); }

 private:
  static constexpr std::size_t capacity = 2048;
  std::vector<Note> notes_;
  bool overflowed_ = false;
};

}  // namespace trimpot
