#pragma once

// VST3 hosts list only `.vstpreset` files, so each preset that the user saves gets a copy in that form. Its
// folder also has the host's presets and the factory's. A copy names its source and itself in its stamp, and
// no other file is ever replaced or removed. `builder/vst3-presets.ts` writes the factory's in the same way.
//
// `source` is the name that the preset's JSON file stands for. Both throw with the cause. [non-audio-thread]

#include <trimpot/plugin_info.h>

namespace trimpot::presets {

void writeVst3Copy(const PluginInfo& info, std::string_view source, std::string_view name,
                   std::string_view json);
void removeVst3Copy(const PluginInfo& info, std::string_view source);

}  // namespace trimpot::presets
