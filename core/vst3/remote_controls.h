#pragma once

#include "com.h"

namespace trimpot::vst3 {

/// The pages for hardware controllers with eight knobs. [main-thread]
class RemoteControls : public vst::IXmlRepresentationController {
 public:
  tresult PLUGIN_API getXmlRepresentationStream(vst::RepresentationInfo& info, sb::IBStream* stream) override;
};

}  // namespace trimpot::vst3
