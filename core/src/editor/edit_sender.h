#pragma once

#include <deque>
#include <unordered_map>

#include "../shared_state.h"

namespace trimpot {

/// The main thread's end of `guiToProcQueue`. What does not fit waits here: values merge, and no begin,
/// end or last value is lost. [main-thread]
class EditSender {
 public:
  explicit EditSender(SharedState& shared) : shared_(shared) {}

  void send(const ParamEdit& edit) {
    const bool isValue = edit.kind == ParamEdit::Kind::Value;
    const QueuedEdit queued{edit, shared_.loadCount, isValue ? ++shared_.editSerials[edit.index] : 0};
    if (isValue) shared_.store(edit.index, edit.plainValue);
    if (flush() && shared_.guiToProcQueue.push(queued)) return;

    shared_.procIsBehind = true;  // The sound follows at once; only the host's record waits.
    QueuedEdit*& mergeInto = lastValue_[edit.index];
    if (isValue && mergeInto != nullptr) {
      *mergeInto = queued;
    } else {
      QueuedEdit& added = backlog_.emplace_back(queued);
      mergeInto = isValue ? &added : nullptr;
    }
  }

  /// Moves what it can into the queue. True if nothing is left waiting.
  bool flush() {
    while (!backlog_.empty() && shared_.guiToProcQueue.push(backlog_.front())) {
      QueuedEdit*& mergeInto = lastValue_[backlog_.front().edit.index];
      if (mergeInto == &backlog_.front()) mergeInto = nullptr;
      backlog_.pop_front();
    }
    return backlog_.empty();
  }

  bool hasBacklog() const noexcept { return !backlog_.empty(); }

 private:
  SharedState& shared_;
  std::deque<QueuedEdit> backlog_;
  /// For each parameter, its last waiting edit if that is a value.
  std::unordered_map<std::uint32_t, QueuedEdit*> lastValue_;
};

}  // namespace trimpot
