#pragma once

#include "instance.h"

namespace trimpot::vst3 {

/// Hears the track's name and colour. `IAutomationState` is left out: it tells whether the host reads or
/// writes automation for the whole plugin, which says nothing of any one parameter. [non-audio-thread]
class TrackListener : public vst::ChannelContext::IInfoListener, protected virtual Part {
 public:
  tresult PLUGIN_API setChannelContextInfos(vst::IAttributeList* list) override;
};

}  // namespace trimpot::vst3
