#include "param_queues.h"

namespace trimpot::vst3 {
namespace {

constexpr auto isLater = [](const auto& a, const auto& b) {
  return a.due != b.due ? a.due > b.due : a.order > b.order;
};

/// Closer than any host means two values to differ, and further than a trip through plain values moves one.
bool isLevel(double from, double to) { return std::abs(to - from) < 1e-12; }

}  // namespace

void ParamQueues::gather(Processor& processor, vst::IParameterChanges& changes, int32 count) noexcept {
  for (int32 i = 0; i < count && cursors_.size() < cursors_.capacity(); ++i) {
    vst::IParamValueQueue* queue = changes.getParameterData(i);
    if (queue == nullptr) continue;
    const vst::ParamID id = queue->getParameterId();
    Cursor cursor{queue, i, queue->getPointCount(), pluginInfo().findParam(id), MidiParam::find(id)};
    if (cursor.midi) cursor.order += count;
    if (cursor.index) {
      const ParamInfo& param = pluginInfo().params[*cursor.index];
      cursor.ramps = param.type == ParamType::Float;
      cursor.to.value = param.toNormalized(processor.params().base(*cursor.index));
    }
    if ((cursor.index || cursor.midi) && advance(cursor)) {
      cursors_.push_back(cursor);
      std::ranges::push_heap(cursors_, isLater);
    }
  }
}

/// Moves on to the next step or point. All ramps step on the same frames, so that they share the splits.
bool ParamQueues::advance(Cursor& cursor) const noexcept {
  if (cursor.due == cursor.to.frame) {
    Point point{};
    do {
      if (cursor.next >= cursor.count) return false;
    } while (cursor.queue->getPoint(cursor.next++, point.frame, point.value) != kResultOk);
    if (std::isnan(point.value)) point.value = cursor.to.value;
    cursor.from =
        std::exchange(cursor.to, {std::max({point.frame, cursor.due, 0}), std::clamp(point.value, 0.0, 1.0)});
  }
  const std::int64_t step = (std::int64_t{cursor.due} + rampStepFrames) / rampStepFrames * rampStepFrames;
  const bool steps = cursor.ramps && !isLevel(cursor.from.value, cursor.to.value) &&
                     step < std::min(cursor.to.frame, frames_);
  cursor.due = steps ? static_cast<int32>(step) : cursor.to.frame;
  return true;
}

void ParamQueues::playNext(Processor& processor) noexcept {
  std::ranges::pop_heap(cursors_, isLater);
  Cursor& cursor = cursors_.back();
  const auto [from, to, frame] = std::tuple(cursor.from, cursor.to, cursor.due);
  const auto [index, midi] = std::pair(cursor.index, cursor.midi);
  const bool holds = cursor.ramps && isLevel(from.value, to.value);
  const bool goesOn = advance(cursor);
  // The first point of a jump only says when the old value ends, so the block is split as in CLAP.
  if (!holds || !goesOn || cursor.to.frame - 1 != frame) processor.advanceTo(frame);
  if (goesOn) {
    std::ranges::push_heap(cursors_, isLater);
  } else {
    cursors_.pop_back();
  }

  if (midi) processor.noteEvent(midi->toEvent(to.value));
  if (!index) return;
  const double share = frame == to.frame ? 1 : (1.0 * frame - from.frame) / (1.0 * to.frame - from.frame);
  AudioParams& params = processor.params();
  params.automate(*index,
                  holds ? params.base(*index)
                        : pluginInfo().params[*index].fromNormalized(std::lerp(from.value, to.value, share)));
}

bool ParamQueues::keepLast(Runtime& runtime, vst::IParameterChanges* changes) noexcept {
  bool hasMidi = false;
  for (int32 i = 0, count = changes != nullptr ? changes->getParameterCount() : 0; i < count; ++i) {
    vst::IParamValueQueue* queue = changes->getParameterData(i);
    Point last{};
    if (queue == nullptr || queue->getPoint(queue->getPointCount() - 1, last.frame, last.value) != kResultOk)
      continue;
    hasMidi |= MidiParam::find(queue->getParameterId()).has_value();
    if (const auto index = pluginInfo().findParam(queue->getParameterId());
        index && !std::isnan(last.value)) {
      runtime.keepValue(*index, pluginInfo().params[*index].fromNormalized(last.value));
    }
  }
  return hasMidi;
}

}  // namespace trimpot::vst3
