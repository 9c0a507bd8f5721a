#pragma once

// CLAP's preset discovery and preset load, for headers from before 1.2. Some of those have drafts under the
// same names, which the namespace hides. Include <trimpot/formats/clap.h> instead.

#include <clap/plugin.h>

namespace trimpot::clap {

inline constexpr char CLAP_EXT_PRESET_LOAD[] = "clap.preset-load/2";
struct clap_plugin_preset_load_t {
  bool(CLAP_ABI* from_location)(const clap_plugin_t*, uint32_t kind, const char* location, const char* key);
};
struct clap_host_preset_load_t {
  void(CLAP_ABI* on_error)(const clap_host_t*, uint32_t kind, const char* location, const char* key,
                           int32_t osError, const char* message);
  void(CLAP_ABI* loaded)(const clap_host_t*, uint32_t kind, const char* location, const char* key);
};

inline constexpr char CLAP_PRESET_DISCOVERY_FACTORY_ID[] = "clap.preset-discovery-factory/2";
inline constexpr uint32_t CLAP_PRESET_DISCOVERY_LOCATION_FILE = 0;
inline constexpr uint32_t CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN = 1;
inline constexpr uint32_t CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT = 1;
inline constexpr uint32_t CLAP_PRESET_DISCOVERY_IS_USER_CONTENT = 2;

struct clap_universal_plugin_id_t {
  const char* abi;
  const char* id;
};
struct clap_preset_discovery_metadata_receiver_t {
  using Self = const clap_preset_discovery_metadata_receiver_t*;
  void* receiver_data;
  void(CLAP_ABI* on_error)(Self, int32_t osError, const char* message);
  bool(CLAP_ABI* begin_preset)(Self, const char* name, const char* key);
  void(CLAP_ABI* add_plugin_id)(Self, const clap_universal_plugin_id_t*);
  void(CLAP_ABI* set_soundpack_id)(Self, const char*);
  void(CLAP_ABI* set_flags)(Self, uint32_t);
  void(CLAP_ABI* add_creator)(Self, const char*);
  void(CLAP_ABI* set_description)(Self, const char*);
  void(CLAP_ABI* set_timestamps)(Self, uint64_t created, uint64_t modified);
  void(CLAP_ABI* add_feature)(Self, const char*);
  void(CLAP_ABI* add_extra_info)(Self, const char* key, const char* value);
};

struct clap_preset_discovery_filetype_t {
  const char* name;
  const char* description;
  const char* file_extension;
};
struct clap_preset_discovery_location_t {
  uint32_t flags;
  const char* name;
  uint32_t kind;
  const char* location;
};
struct clap_preset_discovery_soundpack_t;
struct clap_preset_discovery_indexer_t {
  using Self = const clap_preset_discovery_indexer_t*;
  clap_version_t clap_version;
  const char* name;
  const char* vendor;
  const char* url;
  const char* version;
  void* indexer_data;
  bool(CLAP_ABI* declare_filetype)(Self, const clap_preset_discovery_filetype_t*);
  bool(CLAP_ABI* declare_location)(Self, const clap_preset_discovery_location_t*);
  bool(CLAP_ABI* declare_soundpack)(Self, const clap_preset_discovery_soundpack_t*);
  const void*(CLAP_ABI* get_extension)(Self, const char* id);
};

struct clap_preset_discovery_provider_descriptor_t {
  clap_version_t clap_version;
  const char* id;
  const char* name;
  const char* vendor;
};
struct clap_preset_discovery_provider_t {
  using Self = const clap_preset_discovery_provider_t*;
  const clap_preset_discovery_provider_descriptor_t* desc;
  void* provider_data;
  bool(CLAP_ABI* init)(Self);
  void(CLAP_ABI* destroy)(Self);
  bool(CLAP_ABI* get_metadata)(Self, uint32_t kind, const char* location,
                               const clap_preset_discovery_metadata_receiver_t*);
  const void*(CLAP_ABI* get_extension)(Self, const char* id);
};
struct clap_preset_discovery_factory_t {
  using Self = const clap_preset_discovery_factory_t*;
  uint32_t(CLAP_ABI* count)(Self);
  const clap_preset_discovery_provider_descriptor_t*(CLAP_ABI* get_descriptor)(Self, uint32_t index);
  const clap_preset_discovery_provider_t*(CLAP_ABI* create)(Self, const clap_preset_discovery_indexer_t*,
                                                            const char* id);
};

}  // namespace trimpot::clap
