#include "processor.h"

#include "midi.h"

namespace trimpot {

Processor::Processor(detail::EngineLink& link)
    : link_(link), params_(link), noteInput_(*this, link.info.mpe) {
  for (std::uint32_t i = 0; i < link.info.params.size(); ++i) {
    if (link.info.params[i].readOnly) readOnlyParams_.push_back(i);
  }
  link.processor = this;
}

void Processor::prepare(Setup setup, SpeakerMask inputs, SpeakerMask outputs) {
  setup.maxFrames = std::clamp(setup.maxFrames, 1U, maxBlockFrames);
  setup.inputSpeakers = inputSpeakers_ = listSpeakers(inputs);
  setup.outputSpeakers = outputSpeakers_ = listSpeakers(outputs);
  setup_ = setup;
  channels32_.prepare(link_.info, setup);
  if (link_.info.float64) channels64_.prepare(link_.info, setup);
  if (link_.info.noteInput) noteInput_.prepare();
  if (link_.info.noteOutput) noteOutput_.prepare();
  {
    const std::lock_guard gate(link_.shared.gate);
    params_.catchUp();
  }
  params_.adoptTold();
  params_.clearModulation();
  link_.engine.prepare(setup);
  // Latency often depends on a parameter, and the host asks for it before the first block.
  link_.engine.paramsChanged();
  const bool hasBypass = std::ranges::any_of(link_.info.params, &ParamInfo::isBypass);
  bypass_.prepare(setup, hasBypass && link_.declaresLatency, link_.latency);
  bypass_.setEngaged(params_.isBypassed());
  resetDue_ = true;
}

void Processor::followValues() noexcept {
  if (const std::unique_lock gate(link_.shared.gate, std::try_to_lock); gate) params_.catchUp();
  params_.adoptTold();
  applyParams();
}

void Processor::begin(std::uint32_t frames, EventSink& sink, bool playing) noexcept {
  playing_ = playing;
  sink_ = &sink;
  frames_ = frames;
  position_ = 0;
  lastOutgoingFrame_ = 0;
  link_.keepUpWithTasks(frames > 0 && offline_.load(std::memory_order_relaxed));
  if (requests_.load(std::memory_order_relaxed) != 0) [[unlikely]] {
    if ((requests_.exchange(0) & hostReset) != 0) noteOutput_.reset();
    resetDue_ = true;
  }
  // The input is looked at now, since the output may overwrite it, and only once the output is silent.
  quiet_ = frames > 0 && wasSilent_ &&
           (is64_ ? channels64_.inputContent(frames) : channels32_.inputContent(frames)) == Content::Silence;
  params_.receive(sink);
  if (frames == 0) return;
  if (resetDue_) params_.adoptTold();
  if (!std::exchange(reportsDue_, false)) return;
  for (const std::uint32_t i : readOnlyParams_) reportsDue_ |= !sink.report(i, params_.base(i), 0);
}

template <class Work>
bool Processor::callEngine(const Work& work) noexcept {
  try {
    work();
    return true;
  } catch (...) {
    resetDue_ = true;
    return false;
  }
}

void Processor::applyParams() noexcept {
  if (!params_.takeChanged()) return;
  quiet_ = false;
  quietFrames_ = 0;
  bypass_.setEngaged(params_.isBypassed());
  callEngine([&] { link_.engine.paramsChanged(); });
}

// The reset waits until a frame or a note needs it, so that smoothers start at the values which hosts such
// as Ardour send only with the first block.
void Processor::updateEngine() noexcept {
  if (notesBypassed_ != params_.isBypassed()) {
    notesBypassed_ = params_.isBypassed();
    noteOutput_.release(*sink_, outgoingFrame(0));
  }
  applyParams();
  if (std::exchange(resetDue_, false)) {
    bypass_.reset();
    noteInput_.reset();
    noteOutput_.release(*sink_, outgoingFrame(0));
    quietFrames_ = 0;
    callEngine([&] { link_.engine.reset(); });
  }
}

void Processor::advanceTo(std::uint32_t frame) noexcept {
  const std::uint32_t target = std::min(frame, frames_);
  while (position_ < target) {
    updateEngine();
    sliceFrames_ = std::min(target - position_, setup_.maxFrames);
    is64_ ? render<double>(sliceFrames_) : render<float>(sliceFrames_);
    position_ += std::exchange(sliceFrames_, 1);
  }
}

template <class Sample>
void Processor::render(std::uint32_t frames) noexcept {
  BasicBlock<Sample>& block = channels<Sample>().slice(position_, frames);
  block.offline = offline_.load(std::memory_order_relaxed);
  if (link_.info.transport) block.transport = timeline_.at(position_, setup_.sampleRate);
  const auto outputs = channels<Sample>().sliceOutputs();
  if (!callEngine([&] { link_.process(block); })) {
    for (Sample* channel : outputs) std::fill_n(channel, frames, Sample{0});
  }
  if (!bypass_.isIdle()) bypass_.apply(block, outputs, link_.latency.load(std::memory_order_relaxed));
}

void Processor::noteEvent(const NoteEvent& event) noexcept {
  const auto valid = checked(event);
  if (!valid || !link_.info.noteInput || !playing_) return;
  updateEngine();
  quiet_ = false;
  quietFrames_ = 0;
  if (notesBypassed_ && link_.info.noteOutput) noteOutput_.send(*sink_, *valid, outgoingFrame(0));
  noteInput_.receive(*valid);
}

void Processor::hear(const NoteEvent& event) noexcept {
  callEngine([&] { link_.engine.handleNoteEvent(event); });
}

Processor::Outcome Processor::end() noexcept {
  advanceTo(frames_);
  sink_ = nullptr;
  if (frames_ == 0) {
    // The host should hear of a new latency before it plays a block with it.
    if (playing_ && link_.declaresLatency) applyParams();
    return {.maySleep = quietFrames_ > 0 && !params_.hasChanged()};
  }
  const Content output = is64_ ? channels64_.cleanOutputs(frames_) : channels32_.cleanOutputs(frames_);
  // A NaN would stay in a filter or a delay line for good.
  if (output == Content::NotFinite) resetDue_ = true;
  const bool silent = wasSilent_ = output == Content::Silence;
  quietFrames_ = quiet_ && silent ? quietFrames_ + frames_ : 0;
  return {.silent = silent, .maySleep = quietFrames_ > 0 && maySleep()};
}

bool Processor::maySleep() const noexcept {
  const std::uint64_t tail = link_.tail.load(std::memory_order_relaxed);
  if (tail == Engine::infiniteTail || quietFrames_ <= tail + link_.latency) return false;
  // An engine that follows the transport or sends notes may start of its own accord.
  if (link_.info.noteOutput || timeline_.isPlaying() || noteInput_.anyHeld() || link_.hasTasks())
    return false;
  return std::ranges::none_of(link_.streams, &Stream::wanted);
}

std::uint32_t Processor::outgoingFrame(std::uint32_t offset) noexcept {
  const std::uint64_t last = std::max(frames_, 1U) - 1;
  const auto frame = static_cast<std::uint32_t>(std::min(std::uint64_t{position_} + offset, last));
  return lastOutgoingFrame_ = std::max(lastOutgoingFrame_, frame);
}

bool Processor::sendNoteEvent(const NoteEvent& event, std::uint32_t frame) noexcept {
  const auto valid = checked(event);
  if (!valid || frame >= sliceFrames_ || sink_ == nullptr) return false;
  if (event.type == NoteEvent::Type::NoteEnd)
    return link_.info.noteInput && sink_->note(*valid, outgoingFrame(frame));
  // A bypassed engine runs on unheard, and must not take that for a host that is full.
  return link_.info.noteOutput && (notesBypassed_ || noteOutput_.send(*sink_, *valid, outgoingFrame(frame)));
}

void Processor::reportParam(std::uint32_t index, double plainValue) noexcept {
  if (!params_.report(index, plainValue)) return;
  // Cubase has no queue for it in its first blocks.
  reportsDue_ |= sink_ == nullptr || !sink_->report(index, params_.base(index), outgoingFrame(0));
}

}  // namespace trimpot
