#pragma once

// The VST3 interfaces. Only headers are used, so name an interface by its `_iid` constant: the `::iid`
// members, `FUID` and `FUnknownPtr` all need the SDK's source files.

#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/base/ipluginbase.h>
#include <pluginterfaces/gui/iplugview.h>
#include <pluginterfaces/gui/iplugviewcontentscalesupport.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstchannelcontextinfo.h>
#include <pluginterfaces/vst/ivstcomponent.h>
#include <pluginterfaces/vst/ivstcontextmenu.h>
#include <pluginterfaces/vst/ivsteditcontroller.h>
#include <pluginterfaces/vst/ivstevents.h>
#include <pluginterfaces/vst/ivsthostapplication.h>
#include <pluginterfaces/vst/ivstmessage.h>
#include <pluginterfaces/vst/ivstmidicontrollers.h>
#include <pluginterfaces/vst/ivstnoteexpression.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <pluginterfaces/vst/ivstphysicalui.h>
#include <pluginterfaces/vst/ivstprocesscontext.h>
#include <pluginterfaces/vst/ivstrepresentation.h>
#include <pluginterfaces/vst/ivstunits.h>
#include <pluginterfaces/vst/vstspeaker.h>

namespace trimpot {

/// Trimpot's own interface of a component handler. VST3 has no log, and the test kit reads a plugin's.
class IHostLog : public Steinberg::FUnknown {
 public:
  static constexpr Steinberg::TUID id = INLINE_UID(0x5D1C47A2, 0x3B6E4F08, 0x71C9E254, 0x0A8F63D7);
  /// A line of UTF-8. [thread-safe]
  virtual void PLUGIN_API log(const char* line) = 0;
};

}  // namespace trimpot
