// preset_host BINARY [compat]: a CLAP host with a preset browser and a webview, on the bare ABI. It obeys one
// JSON command a line, and prints one JSON array a line for each call that the plugin makes.
#include <dlfcn.h>
#include <poll.h>
#include <trimpot/formats/clap.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

namespace trimpot::clap {
namespace {

using Json = nlohmann::json;
using Indexer = clap_preset_discovery_indexer_t;
using Receiver = clap_preset_discovery_metadata_receiver_t;

bool compat = false;
std::set<clap_id> timers;

Json jsonOf(const char* text) { return text != nullptr ? Json(text) : Json(); }
Json jsonOf(const Json& value) { return value; }

const char* textOf(const Json& value) {
  return value.is_null() ? nullptr : value.get_ref<const std::string&>().c_str();
}

/// Text that is not UTF-8 throws, and so ends the program.
template <class... Values>
bool say(const Values&... values) {
  std::cout << Json::array({jsonOf(values)...}) << '\n' << std::flush;
  return true;
}

const char* loadId() { return compat ? "clap.preset-load.draft/2" : "clap.preset-load/2"; }

const void* hostExtension(const clap_host_t* /*host*/, const char* name) {
  static const clap_host_preset_load_t load{
      [](auto*, uint32_t kind, const char* location, const char* key, int32_t code, const char* message) {
        say("error", kind, location, key, code, message);
      },
      [](auto*, uint32_t kind, const char* location, const char* key) {
        say("loaded", kind, location, key);
      }};
  static const clap_host_params_t params{[](auto*, uint32_t) { say("rescan"); }, nullptr, [](auto*) {}};
  static const clap_host_timer_support_t timer{
      [](auto*, uint32_t, clap_id* id) {
        return timers.insert(*id = timers.empty() ? 0 : *timers.rbegin() + 1).second;
      },
      [](auto*, clap_id id) { return timers.erase(id) > 0; }};
  static const clap_host_webview_t webview{[](auto*, const void* message, uint32_t size) {
    const auto* bytes = static_cast<const unsigned char*>(message);
    return say("page", std::vector<unsigned char>(bytes, bytes + size));
  }};
  const std::string_view id = name;
  if (id == loadId()) return &load;
  if (id == CLAP_EXT_PARAMS) return &params;
  if (id == CLAP_EXT_TIMER_SUPPORT) return &timer;
  return id == CLAP_EXT_WEBVIEW ? &webview : nullptr;
}

/// With null, what the provider declares. Otherwise, what is at `[kind, location]`.
bool discover(const clap_plugin_entry_t& entry, const Json& place) {
  Indexer indexer{};
  indexer.clap_version = CLAP_VERSION;
  indexer.declare_filetype = [](auto*, auto* type) { return say("filetype", type->file_extension); };
  indexer.declare_location = [](auto*, auto* at) {
    return say("location", at->kind, at->location, at->flags);
  };
  if (!place.is_null()) {
    indexer.declare_filetype = [](auto*, auto*) { return true; };
    indexer.declare_location = [](auto*, auto*) { return true; };
  }
  Receiver receiver{};
  receiver.on_error = [](auto*, int32_t code, const char* message) { say("error", code, message); };
  receiver.begin_preset = [](auto*, const char* name, const char* key) { return say("preset", name, key); };
  receiver.add_plugin_id = [](auto*, auto* id) { say("plugin", id->abi, id->id); };

  const auto* factory = static_cast<const clap_preset_discovery_factory_t*>(entry.get_factory(
      compat ? "clap.preset-discovery-factory/draft-2" : "clap.preset-discovery-factory/2"));
  const auto* provider = factory->create(factory, &indexer, factory->get_descriptor(factory, 0)->id);
  const bool ok =
      provider->init(provider) &&
      (place.is_null() || provider->get_metadata(provider, place[0], textOf(place[1]), &receiver));
  provider->destroy(provider);
  return ok;
}

template <class Extension>
const Extension& extension(const clap_plugin_t* plugin, const char* id) {
  const void* found = plugin->get_extension(plugin, id);
  if (found == nullptr) throw std::runtime_error(std::string("The plugin lacks ") + id);
  return *static_cast<const Extension*>(found);
}

void run(const char* binary) {
  void* module = dlopen(binary, RTLD_NOW | RTLD_LOCAL);
  if (module == nullptr) throw std::runtime_error(dlerror());
  const auto& entry = *static_cast<const clap_plugin_entry_t*>(dlsym(module, "clap_entry"));
  entry.init(binary);
  const auto* factory = static_cast<const clap_plugin_factory_t*>(entry.get_factory(CLAP_PLUGIN_FACTORY_ID));
  const auto ignore = [](const clap_host_t*) {};
  const clap_host_t host{CLAP_VERSION, nullptr,       "Presets", "",     "",
                         "1",          hostExtension, ignore,    ignore, ignore};
  const auto* plugin = factory->create_plugin(factory, &host, factory->get_plugin_descriptor(factory, 0)->id);
  plugin->init(plugin);
  const auto& gui = extension<clap_plugin_gui_t>(plugin, CLAP_EXT_GUI);
  if (!gui.create(plugin, CLAP_WINDOW_API_WEBVIEW, false))
    throw std::runtime_error("The editor did not open");

  // Unbuffered, so that `poll` sees every line that is still to be read.
  (void)std::setvbuf(stdin, nullptr, _IONBF, 0);
  for (std::string line;;) {
    for (const clap_id id : std::set(timers))
      extension<clap_plugin_timer_support_t>(plugin, CLAP_EXT_TIMER_SUPPORT).on_timer(plugin, id);
    if (pollfd input{0, POLLIN, 0}; poll(&input, 1, 5) <= 0) continue;
    if (!std::getline(std::cin, line)) break;
    const Json command = Json::parse(line);
    const Json& args = command[1];
    if (command[0] == "discover") {
      say("done", discover(entry, args));
    } else if (command[0] == "load") {
      const auto load = extension<clap_plugin_preset_load_t>(plugin, loadId()).from_location;
      say("done", load(plugin, args[0], textOf(args[1]), textOf(args[2])));
    } else {
      const auto bytes = args.get<std::vector<unsigned char>>();
      extension<clap_plugin_webview_t>(plugin, CLAP_EXT_WEBVIEW).receive(plugin, bytes.data(), bytes.size());
    }
  }
  gui.destroy(plugin);
  plugin->destroy(plugin);
  entry.deinit();
}

}  // namespace
}  // namespace trimpot::clap

int main(int argc, char** argv) try {
  if (argc < 2) return 2;
  trimpot::clap::compat = argc > 2;
  trimpot::clap::run(argv[1]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
