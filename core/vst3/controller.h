#pragma once

#include "instance.h"

namespace trimpot::vst3 {

/// Parameters, as the host's user interface sees them. [main-thread]
class Controller : public vst::IEditController,
                   public vst::IEditControllerHostEditing,
                   protected virtual Part {
 public:
  Controller();

  // The component is this same object, so its state has been loaded, and holds the editor's too.
  tresult PLUGIN_API setComponentState(sb::IBStream* stream) override;
  tresult PLUGIN_API setState(sb::IBStream* /*stream*/) override { return kResultOk; }
  tresult PLUGIN_API getState(sb::IBStream* /*stream*/) override { return kResultOk; }

  int32 PLUGIN_API getParameterCount() override;
  tresult PLUGIN_API getParameterInfo(int32 index, vst::ParameterInfo& info) override;
  tresult PLUGIN_API getParamStringByValue(vst::ParamID id, double normalized, vst::String128 text) override;
  tresult PLUGIN_API getParamValueByString(vst::ParamID id, vst::TChar* text, double& normalized) override;
  double PLUGIN_API normalizedParamToPlain(vst::ParamID id, double normalized) override;
  double PLUGIN_API plainParamToNormalized(vst::ParamID id, double plain) override;
  /// Hosts call these two from other threads as well. [any-thread]
  double PLUGIN_API getParamNormalized(vst::ParamID id) override;
  tresult PLUGIN_API setParamNormalized(vst::ParamID id, double normalized) override;
  tresult PLUGIN_API setComponentHandler(vst::IComponentHandler* handler) override;
  sb::IPlugView* PLUGIN_API createView(sb::FIDString name) override;

  // Without this interface, Ardour leaves out every parameter that is not automatable.
  tresult PLUGIN_API beginEditFromHost(vst::ParamID /*id*/) override { return kResultOk; }
  tresult PLUGIN_API endEditFromHost(vst::ParamID /*id*/) override { return kResultOk; }

 private:
  std::vector<std::atomic<double>> midiValues_;
};

}  // namespace trimpot::vst3
