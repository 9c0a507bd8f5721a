#pragma once

#include "../src/runtime.h"
#include "notes.h"

namespace trimpot::vst3 {

/// Plays a block's parameter queues in order of time. VST3 means a straight line from each point to the next,
/// which a continuous parameter follows in short steps. [audio-thread]
class ParamQueues {
 public:
  static constexpr int32 rampStepFrames = 32;

  /// [main-thread]
  ParamQueues() { cursors_.reserve(pluginInfo().params.size() + MidiParam::count()); }

  void open(Processor& processor, vst::IParameterChanges* changes, int32 frames) noexcept {
    frames_ = frames;
    if (const int32 count = changes != nullptr ? changes->getParameterCount() : 0; count > 0)
      gather(processor, *changes, count);
  }
  /// Applies all up to this frame, and on it.
  void playUpTo(Processor& processor, int32 frame) noexcept {
    while (!cursors_.empty() && cursors_.front().due <= frame) playNext(processor);
  }

  /// For a block that is refused: keeps each parameter's last value. True if there was MIDI as well.
  /// [any-thread]
  static bool keepLast(Runtime& runtime, vst::IParameterChanges* changes) noexcept;

 private:
  struct Point {
    int32 frame;
    double value;
  };

  /// How far one parameter's queue has been played.
  struct Cursor {
    vst::IParamValueQueue* queue;
    int32 order;  ///< Among points on one frame: declared parameters, then MIDI, each as the host lists them.
    int32 count;
    std::optional<std::uint32_t> index;
    std::optional<MidiParam> midi;
    bool ramps = false;
    int32 next = 0;
    Point from{-1, 0};
    Point to{-1, 0};
    int32 due = -1;  ///< The frame of `to`, or of a step on the way there.
  };

  void gather(Processor& processor, vst::IParameterChanges& changes, int32 count) noexcept;
  bool advance(Cursor& cursor) const noexcept;
  void playNext(Processor& processor) noexcept;

  /// A heap, with room for one queue for each parameter.
  std::vector<Cursor> cursors_;
  int32 frames_ = 0;
};

}  // namespace trimpot::vst3
