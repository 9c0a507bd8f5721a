#pragma once

// The host's events and transport in VST3's terms. Nothing here allocates after construction.
// [one thread at a time]

#include <trimpot/host/block.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>

#include "object.h"

namespace trimpot::host {

class ParameterChanges final : public Object<vst::IParameterChanges> {
 public:
  ParameterChanges();

  void clear();
  /// With `before`, the point is a jump from that value.
  void add(vst::ParamID id, std::uint32_t frame, double value, std::optional<double> before = {});
  /// Calls `visit(id, frame, value)` for each point, in the order in which they were added.
  template <typename Visit>
  void forEach(Visit visit) const {
    for (const Point& point : points_) visit(point.id, point.frame, point.value);
  }

  sb::int32 PLUGIN_API getParameterCount() override { return used_; }
  vst::IParamValueQueue* PLUGIN_API getParameterData(sb::int32 index) override;
  vst::IParamValueQueue* PLUGIN_API addParameterData(const vst::ParamID& id, sb::int32& index) override;

 private:
  static constexpr sb::int32 maxQueues = 8192;

  /// The queues share one pool, in which each one's points are linked.
  struct Point {
    vst::ParamID id;
    sb::int32 frame;
    double value;
    std::size_t next;
  };

  struct Queue final : Object<vst::IParamValueQueue> {
    vst::ParamID PLUGIN_API getParameterId() override { return id; }
    sb::int32 PLUGIN_API getPointCount() override { return count; }
    sb::tresult PLUGIN_API getPoint(sb::int32 index, sb::int32& frame, double& value) override;
    sb::tresult PLUGIN_API addPoint(sb::int32 frame, double value, sb::int32& index) override;
    void* find(const sb::TUID iid) override {
      return offer<vst::IParamValueQueue>(iid, vst::IParamValueQueue_iid);
    }

    std::vector<Point>* points = nullptr;
    vst::ParamID id = 0;
    sb::int32 count = 0;
    std::size_t first = 0;
    std::size_t last = 0;
    /// Where the last read was, so that reading in order takes no search.
    std::size_t cursor = 0;
    sb::int32 cursorIndex = 0;
  };

  void* find(const sb::TUID iid) override {
    return offer<vst::IParameterChanges>(iid, vst::IParameterChanges_iid);
  }

  std::vector<Point> points_;
  std::vector<Queue> queues_;
  sb::int32 used_ = 0;
};

/// The parameter that stands for each MIDI controller on each channel, or `kNoParamId`.
struct MidiMap {
  /// 128 controllers, then pressure, pitch bend and program change.
  static constexpr int controllerCount = 131;
  std::array<std::array<vst::ParamID, controllerCount>, 16> ids{};
  /// The step count of each channel's program parameter.
  std::array<sb::int32, 16> lastProgram{};
};

/// Where each continuous parameter stands. VST3 takes a lone point for the end of a ramp, so a jump needs the
/// old value on the frame before it.
class Levels {
 public:
  /// [main-thread & inactive]
  void declare(vst::ParamID id) { values_[id]; }
  /// [main-thread]
  template <typename Read>
  void read(Read valueOf) {
    for (auto& [id, value] : values_) value = valueOf(id);
  }
  /// Gives the value before, unless the parameter is stepped or the new one is no number. [thread-safe]
  std::optional<double> set(vst::ParamID id, double value) {
    const auto found = values_.find(id);
    if (found == values_.end() || std::isnan(value)) return {};
    return found->second.exchange(std::clamp(value, 0.0, 1.0));
  }

 private:
  std::unordered_map<vst::ParamID, std::atomic<double>> values_;
};

class Vst3InputEvents final : public Object<vst::IEventList> {
 public:
  Vst3InputEvents() { events_.reserve(EventList::maxEvents); }

  /// Replaces this list's events, and adds to `changes` those that VST3 carries as parameters.
  void translate(std::span<const Event> events, const MidiMap& midiMap, Levels& levels,
                 ParameterChanges& changes);

  sb::int32 PLUGIN_API getEventCount() override { return static_cast<sb::int32>(events_.size()); }
  sb::tresult PLUGIN_API getEvent(sb::int32 index, vst::Event& event) override;
  sb::tresult PLUGIN_API addEvent(vst::Event& /*event*/) override { return sb::kResultFalse; }

 private:
  void* find(const sb::TUID iid) override { return offer<vst::IEventList>(iid, vst::IEventList_iid); }
  void addMidi(const Event& event, const MidiMap& midiMap, ParameterChanges& changes);
  vst::Event& add(const Event& event, vst::Event::EventTypes type);

  std::vector<vst::Event> events_;
};

class Vst3OutputEvents final : public Object<vst::IEventList> {
 public:
  /// With no list, it accepts events and drops them.
  EventList* list = nullptr;

  sb::int32 PLUGIN_API getEventCount() override { return 0; }
  sb::tresult PLUGIN_API getEvent(sb::int32 /*index*/, vst::Event& /*event*/) override {
    return sb::kResultFalse;
  }
  sb::tresult PLUGIN_API addEvent(vst::Event& event) override;

 private:
  void* find(const sb::TUID iid) override { return offer<vst::IEventList>(iid, vst::IEventList_iid); }
};

vst::ProcessContext vst3Context(const Transport& transport, double sampleRate, std::int64_t steadyTime);

}  // namespace trimpot::host
