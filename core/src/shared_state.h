#pragma once

// What the main and audio threads share. The atomic values are the truth; the queues carry order.

#include <trimpot/editor.h>
#include <trimpot/spsc_queue.h>

#include <cmath>
#include <mutex>

#include "gate.h"

namespace trimpot {

struct QueuedEdit {
  ParamEdit edit;
  std::uint32_t loadCount;  ///< An edit from before a load must not undo it.
  std::uint32_t serial;     ///< Its parameter's `editSerials` when it was made.
};

struct SharedState {
  static constexpr std::size_t editCapacity = 1024;
  static_assert(std::atomic<double>::is_always_lock_free);

  explicit SharedState(const PluginInfo& info)
      : params(info.params),
        values(info.params.size()),
        told(info.params.size()),
        editSerials(info.params.size()),
        guiToProcQueue(info.editor != nullptr ? editCapacity : 1),
        procToGuiQueue(info.params.size()),
        queuedForGui(info.params.size()) {
    for (std::size_t i = 0; i < values.size(); ++i) store(i, info.params[i].defaultValue);
  }

  /// [any-thread]
  void store(std::size_t index, double plainValue) noexcept {
    values[index] = plainValue;
    told[index].store(NAN, std::memory_order_release);
  }

  /// The value that a user has set last, by any way: what is saved. [any-thread]
  double latest(std::size_t index) const noexcept {
    const double normalized = told[index];
    const double value = values[index];
    if (std::isnan(normalized) || params[index].readOnly) return value;
    const double plainValue = params[index].fromNormalized(normalized);
    return params[index].readsAlike(plainValue, value) ? value : plainValue;
  }

  /// Stores a value from the host or the engine, and tells an editor that is listening. [audio-thread]
  void storeFromAudio(std::uint32_t index, double plainValue) noexcept {
    store(index, plainValue);
    if (guiListening && !queuedForGui[index].exchange(true)) (void)procToGuiQueue.push(index);
  }

  /// Stores a value that no queue carries: both sides then read all values afresh. [any-thread]
  void storeUnordered(std::uint32_t index, double plainValue) noexcept {
    ++editSerials[index];
    store(index, plainValue);
    procIsBehind = true;
    guiIsBehind = true;
  }

  std::span<const ParamInfo> params;
  std::vector<std::atomic<double>> values;
  /// What a VST3 host has told the controller since each value was stored, normalized, or else NaN. A block
  /// brings the same value on its sample, sooner or later, so the engine takes this one only as it starts.
  std::vector<std::atomic<double>> told;
  std::atomic<bool> guiLacksTold{false};
  /// Counts each value's writes from outside the audio thread.
  std::vector<std::atomic<std::uint32_t>> editSerials;
  SpscQueue<QueuedEdit> guiToProcQueue;
  /// Indices of changed values. Each is in it at most once, so it is never full.
  SpscQueue<std::uint32_t> procToGuiQueue;
  std::vector<std::atomic<bool>> queuedForGui;
  std::atomic<bool> guiListening{false};
  std::atomic<bool> procIsBehind{true};
  std::atomic<bool> guiIsBehind{false};
  std::atomic<std::uint32_t> loadCount{0};

  /// Keeps a block from reading half of a load. If it is shut, one more block plays with the old values.
  Gate gate;
  /// Behind the gate: new state fields on their way in, and then the old ones on their way out.
  std::shared_ptr<const void> passingFields;
  bool fieldsAreFresh = false;
  /// [audio-thread]
  std::shared_ptr<const void> audioFields;

  /// Orders saves, loads and edits of the fields. Never taken on the audio thread.
  std::recursive_mutex stateMutex;
  std::shared_ptr<const void> latestFields;
  /// What the fields and the UI state take of a save.
  std::size_t fieldBytes = 0;
  std::size_t uiStateBytes = 0;
  std::atomic<bool> fieldsEdited{false};
  std::function<void()> onFieldsEdited;

  /// Replaces the fields, and all values unless `newValues` is empty, as one step. [non-audio-thread]
  void replace(std::span<const std::optional<double>> newValues, std::shared_ptr<const void> fields) {
    const std::lock_guard state(stateMutex);
    latestFields = fields;
    const std::lock_guard shut(gate);
    for (std::size_t i = 0; i < newValues.size(); ++i) {
      if (const auto value = newValues[i]) store(i, *value);
    }
    if (!newValues.empty()) ++loadCount;
    passingFields.swap(fields);  // The old ones are freed on return, outside the gate.
    fieldsAreFresh = true;
    procIsBehind = true;
  }
};

}  // namespace trimpot
