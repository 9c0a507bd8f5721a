#include "plugin.h"

class Transpose final : public plugin::Engine {
  void handleNoteEvent(const trimpot::NoteEvent& event) override {
    trimpot::NoteEvent moved = event;
    if (moved.note.key >= 0) moved.note.key = static_cast<std::int16_t>(moved.note.key + params.shift);
    sendNoteEvent(moved);
  }

  void process(const trimpot::Block& /*block*/) override {}
};

TRIMPOT_ENGINE(Transpose)
