// The preset discovery factory and clap.preset-load. A factory preset is in the plugin, with its name as its
// key. A user's preset is a file, with no key.

#include <cstring>

#include "../src/guarded.h"
#include "../src/state/preset_format.h"
#include "../src/state/preset_library.h"
#include "../src/state/preset_paths.h"
#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

using Indexer = clap_preset_discovery_indexer_t;
using Provider = clap_preset_discovery_provider_t;
using Receiver = clap_preset_discovery_metadata_receiver_t;

constexpr std::uint32_t inFile = CLAP_PRESET_DISCOVERY_LOCATION_FILE;
constexpr std::uint32_t inPlugin = CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;

std::filesystem::path fileAt(std::uint32_t kind, const char* location) {
  if (kind != inFile || location == nullptr) throw std::runtime_error("The preset's location is not a file");
  return presets::pathOf(location);
}

/// Runs `work`, and gives what it throws to `report`, with the system's error code. True if it returned.
template <class Work, class Report>
bool reporting(const char* file, const Work& work, const Report& report) {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    std::error_code code;
    if (file != nullptr) (void)std::filesystem::file_size(presets::pathOf(file), code);
    // The message may quote a file's bytes.
    report(code.value(), toUtf8(toUtf16(error.what())).c_str());
    return false;
  }
}

const clap_preset_discovery_provider_descriptor_t& providerDescriptor() {
  static const clap_preset_discovery_provider_descriptor_t value{CLAP_VERSION_INIT, pluginInfo().id,
                                                                 pluginInfo().name, pluginInfo().vendor};
  return value;
}

void declareUserFolder(const Indexer& indexer) {
  const std::filesystem::path folder = presets::userFolder(pluginInfo());
  // A host may ask only once, before the page has saved anything, and a missing folder is an error to it.
  if (pluginInfo().editor != nullptr) std::filesystem::create_directories(folder);
  if (!std::filesystem::is_directory(folder)) return;
  const std::string path = presets::utf8Of(folder);
  const clap_preset_discovery_filetype_t type{"Preset", "", "json"};
  const clap_preset_discovery_location_t location{CLAP_PRESET_DISCOVERY_IS_USER_CONTENT, "User presets",
                                                  inFile, path.c_str()};
  if (indexer.declare_filetype(&indexer, &type)) indexer.declare_location(&indexer, &location);
}

bool CLAP_ABI declareLocations(const Provider* provider) noexcept {
  const auto& indexer = *static_cast<const Indexer*>(provider->provider_data);
  const clap_preset_discovery_location_t location{CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT, "Factory presets",
                                                  inPlugin, nullptr};
  if (!pluginInfo().presets.empty()) indexer.declare_location(&indexer, &location);
  guarded("cannot offer the user's presets", [&] { declareUserFolder(indexer); });
  return true;
}

/// False if the host wants no more.
bool describePreset(const Receiver& to, const char* name, bool isFactory) {
  const PluginInfo& info = pluginInfo();
  if (!to.begin_preset(&to, name, isFactory ? name : nullptr)) return false;
  const clap_universal_plugin_id_t id{"clap", info.id};
  to.add_plugin_id(&to, &id);
  if (isFactory && to.add_creator != nullptr) to.add_creator(&to, info.vendor);
  for (const char* const* feature = info.clapFeatures; *feature != nullptr; ++feature) {
    if (to.add_feature != nullptr) to.add_feature(&to, *feature);
  }
  return true;
}

void describeLocation(const Receiver& to, std::uint32_t kind, const char* location) {
  const PluginInfo& info = pluginInfo();
  if (kind == inPlugin) {
    for (const FactoryPreset& preset : info.presets) {
      if (!describePreset(to, preset.name, true)) return;
    }
  } else if (const auto file = fileAt(kind, location); presets::isPresetFile(file)) {
    parsePreset(info, presets::readFile(file));
    describePreset(to, presets::nameOf(info, file).c_str(), false);
  }
}

bool CLAP_ABI getMetadata(const Provider* /*provider*/, std::uint32_t kind, const char* location,
                          const Receiver* to) noexcept {
  if (to == nullptr || to->begin_preset == nullptr || to->add_plugin_id == nullptr) return false;
  const auto report = [&](std::int32_t code, const char* message) {
    if (to->on_error != nullptr) to->on_error(to, code, message);
  };
  bool described = false;
  guarded("cannot describe a preset", [&] {
    const auto describe = [&] { describeLocation(*to, kind, location); };
    described = reporting(kind == inFile ? location : nullptr, describe, report);
  });
  return described;
}

const Provider* CLAP_ABI createProvider(const clap_preset_discovery_factory_t* /*factory*/,
                                        const Indexer* indexer, const char* id) noexcept {
  if (indexer == nullptr || indexer->declare_filetype == nullptr || indexer->declare_location == nullptr ||
      id == nullptr || std::strcmp(id, providerDescriptor().id) != 0) {
    return nullptr;
  }
  return new (std::nothrow) Provider{
      .desc = &providerDescriptor(),
      .provider_data = const_cast<Indexer*>(indexer),
      .init = declareLocations,
      .destroy = [](const Provider* provider) { delete provider; },
      .get_metadata = getMetadata,
      .get_extension = [](const Provider*, const char*) -> const void* { return nullptr; },
  };
}

/// All null if the host has no such extension.
clap_host_preset_load_t presetListenerOf(const clap_host_t& host) {
  for (const char* id : {CLAP_EXT_PRESET_LOAD, clapPresetLoadDraftId}) {
    const void* found = host.get_extension != nullptr ? host.get_extension(&host, id) : nullptr;
    if (found != nullptr) return *static_cast<const clap_host_preset_load_t*>(found);
  }
  return {};
}

void loadPresetAt(Runtime& runtime, std::uint32_t kind, const char* location, const char* key) {
  const auto lock = runtime.activation().exclude();
  StateStore& state = runtime.state();
  if (kind != inPlugin) return state.loadPresetFile(fileAt(kind, location));
  const std::string name = key != nullptr ? key : "";
  if (presets::findFactory(pluginInfo(), name) == nullptr)
    throw std::runtime_error("There is no factory preset \"" + name + '"');
  state.loadPreset(name);
}

bool CLAP_ABI fromLocation(const clap_plugin_t* plugin, std::uint32_t kind, const char* location,
                           const char* key) noexcept {
  Plugin& self = Plugin::of(plugin);
  const clap_host_preset_load_t listener = presetListenerOf(self.host);
  const auto report = [&](std::int32_t code, const char* message) {
    if (listener.on_error == nullptr) return writeLogLine("the host's preset", message);
    listener.on_error(&self.host, kind, location, key, code, message);
  };
  bool loaded = false;
  guarded("cannot load a preset", [&] {
    const auto load = [&] { loadPresetAt(Plugin::runtimeOf(plugin), kind, location, key); };
    loaded = reporting(kind == inFile ? location : nullptr, load, report);
    if (!loaded) return;
    self.valuesReplaced();
    self.markDirty();
    if (listener.loaded == nullptr) return;
    listener.loaded(&self.host, kind, kind == inFile ? location : nullptr, kind == inFile ? nullptr : key);
  });
  return loaded;
}

}  // namespace

void Plugin::presetLoaded(const std::string& name) {
  const auto loaded = presetListenerOf(host).loaded;
  if (loaded == nullptr) return;
  if (presets::findFactory(pluginInfo(), name) != nullptr) {
    loaded(&host, inPlugin, nullptr, name.c_str());
  } else if (const auto file = presets::findUserFile(pluginInfo(), name)) {
    loaded(&host, inFile, presets::utf8Of(*file).c_str(), nullptr);
  }
}

const clap_plugin_preset_load_t presetLoadExtension{.from_location = fromLocation};

const clap_preset_discovery_factory_t presetDiscoveryFactory{
    .count = [](const clap_preset_discovery_factory_t*) -> std::uint32_t { return 1; },
    .get_descriptor = [](const clap_preset_discovery_factory_t*,
                         std::uint32_t index) { return index == 0 ? &providerDescriptor() : nullptr; },
    .create = createProvider,
};

}  // namespace trimpot::clap
