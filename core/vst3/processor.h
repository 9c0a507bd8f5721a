#pragma once

#include "instance.h"
#include "param_queues.h"

namespace trimpot::vst3 {

/// `process` is [audio-thread], and the rest [any-thread].
class AudioProcessor : public vst::IAudioProcessor,
                       public vst::IProcessContextRequirements,
                       protected virtual Part {
 public:
  AudioProcessor();

  tresult PLUGIN_API setBusArrangements(vst::SpeakerArrangement* inputs, int32 inputCount,
                                        vst::SpeakerArrangement* outputs, int32 outputCount) override;
  tresult PLUGIN_API getBusArrangement(vst::BusDirection direction, int32 index,
                                       vst::SpeakerArrangement& arrangement) override;
  tresult PLUGIN_API canProcessSampleSize(int32 size) override;
  uint32 PLUGIN_API getLatencySamples() override;
  uint32 PLUGIN_API getTailSamples() override;
  tresult PLUGIN_API setupProcessing(vst::ProcessSetup& setup) override;
  tresult PLUGIN_API setProcessing(sb::TBool processing) override;
  tresult PLUGIN_API process(vst::ProcessData& data) override;
  uint32 PLUGIN_API getProcessContextRequirements() override;

 private:
  class Output;

  enum class Played : std::uint8_t { Sound, Silence, Refused };
  Played play(Runtime& self, vst::ProcessData& data, std::uint32_t frames);

  ParamQueues queues_;
  /// The host reads outgoing SysEx after `process` returns, so it is kept here until the next call.
  std::vector<std::uint8_t> sysex_;
};

}  // namespace trimpot::vst3
