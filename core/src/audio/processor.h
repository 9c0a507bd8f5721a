#pragma once

#include "../speakers.h"
#include "audio_params.h"
#include "bypass.h"
#include "channels.h"
#include "note_input.h"
#include "note_output.h"
#include "timeline.h"

namespace trimpot {

/// Runs the engine for an adapter. In each call from the host, the adapter attaches the buffers, calls
/// `begin`, then for each event in order `advanceTo` its frame and the function for its kind, and `end`.
/// [audio-thread], with an `Activation::Turn`, unless it says otherwise.
class Processor final : NoteInput::Listener {
 public:
  /// The longest block that an engine sees, which bounds the buffers kept for it.
  static constexpr std::uint32_t maxBlockFrames = 16384;

  /// [main-thread]
  explicit Processor(detail::EngineLink& link);
  ~Processor() { link_.processor = nullptr; }

  /// Throws what the engine's `prepare` throws. [behind the gate]
  void prepare(Setup setup, SpeakerMask inputs, SpeakerMask outputs);
  /// Tells the engine of new values without waiting for a block, unless a load is under way. [behind the
  /// gate]
  void followValues() noexcept;
  double sampleRate() const noexcept { return setup_.sampleRate; }
  /// Takes effect before the next frame. A host that resets a plugin ends the notes that it sent.
  /// [any-thread]
  void requestReset() noexcept { requests_ |= hostReset; }
  /// A reset of which the host knows nothing, so that the notes which were sent must be ended. [any-thread]
  void missedNotes() noexcept { requests_ |= ownReset; }
  /// [any-thread]
  void setOffline(bool offline) noexcept { offline_.store(offline, std::memory_order_relaxed); }

  /// See `Channels::attach`.
  template <class Sample, class InputAt, class OutputAt>
  void attach(const InputAt& inputAt, const OutputAt& outputAt) noexcept {
    is64_ = std::is_same_v<Sample, double>;
    channels<Sample>().attach(inputAt, outputAt);
  }

  /// With no frames, no buffers are needed, and the plugin need not be playing. It then takes only values.
  void begin(std::uint32_t frames, EventSink& sink, bool playing = true) noexcept;
  void advanceTo(std::uint32_t frame) noexcept;
  AudioParams& params() noexcept { return params_; }
  void noteEvent(const NoteEvent& event) noexcept;
  void setTransport(const Transport& transport, double tempoStep = 0) noexcept {
    timeline_.set(transport, tempoStep, position_);
  }

  struct Outcome {
    bool silent = false;
    bool maySleep = false;  ///< Nothing will sound until there is input or an event.
  };
  Outcome end() noexcept;

  // For the engine.
  bool sendNoteEvent(const NoteEvent& event, std::uint32_t frame) noexcept;
  void reportParam(std::uint32_t index, double plainValue) noexcept;

 private:
  template <class Sample>
  Channels<Sample>& channels() noexcept {
    if constexpr (std::is_same_v<Sample, double>) {
      return channels64_;
    } else {
      return channels32_;
    }
  }
  template <class Sample>
  void render(std::uint32_t frames) noexcept;
  template <class Work>
  bool callEngine(const Work& work) noexcept;
  void applyParams() noexcept;
  void updateEngine() noexcept;
  void hear(const NoteEvent& event) noexcept override;
  bool maySleep() const noexcept;
  std::uint32_t outgoingFrame(std::uint32_t offset) noexcept;

  detail::EngineLink& link_;
  AudioParams params_;
  Setup setup_;
  Channels<float> channels32_;
  Channels<double> channels64_;
  Bypass bypass_;
  Timeline timeline_;
  NoteInput noteInput_;
  NoteOutput noteOutput_;
  std::vector<Speaker> inputSpeakers_;
  std::vector<Speaker> outputSpeakers_;
  std::vector<std::uint32_t> readOnlyParams_;
  static constexpr unsigned hostReset = 1;
  static constexpr unsigned ownReset = 2;
  std::atomic<unsigned> requests_{0};
  std::atomic<bool> offline_{false};
  bool resetDue_ = true;
  bool is64_ = false;
  bool notesBypassed_ = false;
  bool wasSilent_ = false;
  bool reportsDue_ = false;
  std::uint64_t quietFrames_ = 0;

  // The current call.
  EventSink* sink_ = nullptr;
  std::uint32_t frames_ = 0;
  std::uint32_t position_ = 0;
  std::uint32_t sliceFrames_ = 1;  ///< 1 between slices, when an event may be sent on the next frame.
  std::uint32_t lastOutgoingFrame_ = 0;
  bool quiet_ = false;
  bool playing_ = false;
};

}  // namespace trimpot
