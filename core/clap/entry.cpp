#include <cstring>

#include "../src/guarded.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

const clap_plugin_descriptor_t& descriptor() {
  static const clap_plugin_descriptor_t value = [] {
    const PluginInfo& info = pluginInfo();
    // The features lack a const in CLAP 1.1.1.
    return clap_plugin_descriptor_t{CLAP_VERSION_INIT,
                                    info.id,
                                    info.name,
                                    info.vendor,
                                    info.url,
                                    "",
                                    "",
                                    info.version,
                                    info.description,
                                    const_cast<const char**>(info.clapFeatures)};
  }();
  return value;
}

const clap_plugin_factory_t factory{
    .get_plugin_count = [](const clap_plugin_factory_t*) -> std::uint32_t { return 1; },
    .get_plugin_descriptor = [](const clap_plugin_factory_t*,
                                std::uint32_t index) { return index == 0 ? &descriptor() : nullptr; },
    .create_plugin =
        [](const clap_plugin_factory_t*, const clap_host_t* host, const char* id) {
          const clap_plugin_t* plugin = nullptr;
          if (host != nullptr && clap_version_is_compatible(host->clap_version) && id != nullptr &&
              std::strcmp(id, descriptor().id) == 0) {
            guarded("cannot create the plugin", [&] { plugin = &(new Plugin(descriptor(), *host))->abi; });
          }
          return plugin;
        },
};

const void* CLAP_ABI getFactory(const char* name) noexcept {
  const std::string_view id = name != nullptr ? name : "";
  if (id == CLAP_PLUGIN_FACTORY_ID) return &factory;
  if (id == CLAP_PRESET_DISCOVERY_FACTORY_ID || id == clapPresetDiscoveryDraftId)
    return &presetDiscoveryFactory;
  return nullptr;
}

}  // namespace
}  // namespace trimpot::clap

extern "C" CLAP_EXPORT const clap_plugin_entry_t clap_entry{
    .clap_version = CLAP_VERSION_INIT,
    .init = [](const char*) { return true; },
    .deinit = [] {},
    .get_factory = trimpot::clap::getFactory,
};
