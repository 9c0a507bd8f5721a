#include "session.h"

#include <algorithm>
#include <cfenv>
#include <stdexcept>

namespace trimpot::addon {
namespace {

using host::BusBuffers;
using host::Event;

/// Calls `visit(channel, array, count)` for each channel, with both pointers in their own precision.
template <typename Visit>
void forEachChannel(std::span<const BusBuffers> buses, const SampleBuses& arrays, std::size_t offset,
                    std::size_t frames, Visit visit) {
  for (std::size_t b = 0; b < buses.size(); ++b) {
    for (std::size_t c = 0; c < buses[b].channelCount; ++c) {
      const Samples samples = b < arrays.size() && c < arrays[b].size() ? arrays[b][c] : Samples{};
      const std::size_t start = std::min(offset, samples.length);
      const std::size_t count = std::min(frames, samples.length - start);
      const auto withChannel = [&](auto* channel) {
        if (samples.float64) return visit(channel, static_cast<double*>(samples.data) + start, count);
        visit(channel, static_cast<float*>(samples.data) + start, count);
      };
      if (buses[b].channels32) withChannel(buses[b].channels32[c]);
      if (buses[b].channels64) withChannel(buses[b].channels64[c]);
    }
  }
}

std::vector<BusBuffers> offered(std::span<const BusBuffers> buses, const std::vector<host::BusInfo>& infos,
                                AuxMode mode) {
  static std::array<float*, 64> null32{};
  static std::array<double*, 64> null64{};
  std::vector<BusBuffers> result;
  for (std::size_t i = 0; i < buses.size() && (infos[i].main || mode != AuxMode::Absent); ++i) {
    BusBuffers& bus = result.emplace_back(buses[i]);
    if (infos[i].main || mode != AuxMode::Null || bus.channelCount > null32.size()) continue;
    if (bus.channels32) bus.channels32 = null32.data();
    if (bus.channels64) bus.channels64 = null64.data();
  }
  return result;
}

bool isFloatModeDefault() {
  volatile float smallestNormal = 0x1p-126F;
  volatile float denormal = smallestNormal / 2;
  return denormal * 2 == smallestNormal && std::fegetround() == FE_TONEAREST;
}

}  // namespace

Session::Session(const std::string& path, const host::LoadOptions& options, bool watchRealtime)
    : plugin(host::loadPlugin(path, loop, options)) {
  if (watchRealtime) watch.emplace();
  // A library built with -ffast-math may turn on flush-to-zero as it loads, which JavaScript must not
  // inherit.
  std::fesetenv(FE_DFL_ENV);
}

void Session::activate(const SessionSetup& setup) {
  plugin->deactivate();
  setup_ = setup;
  setup_.setup.sidechainsActive = setup.sidechains == AuxMode::Active;
  setup_.setup.extraOutputsActive = setup.extraOutputs == AuxMode::Active;
  plugin->activate(setup_.setup);
  ports_ = plugin->ports();
  allocate(setup.setup.maxFrames);
}

void Session::allocate(std::uint32_t capacity) {
  buffers_.emplace(ports_, capacity, host::AudioBuffers::Options{setup_.setup.float64, setup_.inPlace});
  inputs_ = offered(buffers_->block(0).inputs, ports_.inputs, setup_.sidechains);
  outputs_ = offered(buffers_->block(0).outputs, ports_.outputs, setup_.extraOutputs);
}

template <typename Call>
void Session::asAudioThread(Call call) {
  if (!plugin->isActive()) throw std::runtime_error("The plugin is not active");
  if (watch) watch->begin();
  call();
  RealtimeWatch::end();
  if (isFloatModeDefault()) return;
  std::fesetenv(FE_DFL_ENV);
  if (watch) watch->record("floatMode", "", {});
}

host::ProcessStatus Session::process(host::Block block, std::size_t offset, const SampleBuses& inputs,
                                     const SampleBuses& outputs) {
  if (!buffers_) throw std::runtime_error("The plugin is not active");
  const std::uint32_t frames = block.frames;
  if (frames > buffers_->capacity()) allocate(frames);
  const host::Block own = buffers_->block(frames);
  forEachChannel(own.outputs, {}, 0, frames,
                 [&](auto* channel, auto*, std::size_t) { std::fill_n(channel, frames, setup_.outputFill); });
  forEachChannel(own.inputs, inputs, offset, frames, [&](auto* channel, auto* array, std::size_t count) {
    std::fill(std::copy_n(array, count, channel), channel + frames, 0);
  });
  // Hosts send an empty block with no buffers.
  if (frames > 0) {
    block.inputs = inputs_;
    block.outputs = outputs_;
  }
  outputEvents_.clear();
  block.outputEvents = &outputEvents_;
  host::ProcessStatus status{};
  asAudioThread([&] { status = plugin->process(block); });
  forEachChannel(own.outputs, outputs, offset, frames,
                 [](auto* channel, auto* array, std::size_t count) { std::copy_n(channel, count, array); });
  for (const Event& event : outputEvents_.events()) keep(event, static_cast<double>(offset + event.frame));
  plugin->idle();
  return status;
}

void Session::reset() {
  asAudioThread([&] { plugin->reset(); });
}

void Session::flush(std::span<const Event> events) {
  outputEvents_.clear();
  plugin->flush(events, &outputEvents_);
  for (const Event& event : outputEvents_.events()) keep(event, -1);
  plugin->idle();
}

void Session::pump(std::uint32_t maxWaitMs, bool expireTimers) {
  if (expireTimers) loop.expireTimers();
  loop.pump(maxWaitMs);
  if (plugin->wantsFlush()) flush({});
}

void Session::collectEdits() {
  for (const Event& event : plugin->takeEdits()) keep(event, -1);
}

void Session::keep(Event event, double frame) {
  if (event.type == Event::Type::Param) event.value = plugin->fromEventValue(event.paramId, event.value);
  sent.push_back({event, frame, {event.sysex.begin(), event.sysex.end()}});
}

bool Session::openPage(bool hasMenus) {
  auto opened = plugin->createEditor(host::EditorKind::HostedPage);
  if (!opened) return false;
  page = std::move(opened);
  page->onMessageToPage = [this](std::span<const std::uint8_t> message) {
    pageMessages.emplace_back(message.begin(), message.end());
  };
  if (hasMenus) page->onMenuRequest = [this](host::MenuRequest menu) { menuRequests.push_back(menu); };
  // The extension wants the address asked for before any message.
  page->pageUri();
  page->attach(0);
  page->show();
  return true;
}

}  // namespace trimpot::addon
