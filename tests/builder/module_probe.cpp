// module_probe BINARY: loads a plugin's binary, and prints as JSON what its VST3 factory says, if it has
// one, and whether dlclose then unloaded it.
#include <dlfcn.h>
#include <pluginterfaces/base/ipluginbase.h>

#include <algorithm>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <string>

namespace {

using namespace Steinberg;

template <typename Function>
Function* find(void* module, const char* name) {
  return reinterpret_cast<Function*>(dlsym(module, name));
}

std::string hex(const TUID id) {
  std::string text;
  for (int i = 0; i < 16; ++i) {
    const auto byte = static_cast<unsigned char>(id[i]);
    text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  }
  return text;
}

nlohmann::json describe(IPluginFactory& base) {
  IPluginFactory2* factory = nullptr;
  if (base.queryInterface(IPluginFactory2_iid, reinterpret_cast<void**>(&factory)) != kResultOk) return {};
  PFactoryInfo info;
  factory->getFactoryInfo(&info);
  nlohmann::json result = {
      {"vendor", info.vendor}, {"url", info.url}, {"email", info.email}, {"flags", info.flags}};
  for (int32 i = 0; i < factory->countClasses(); ++i) {
    PClassInfo2 entry;
    factory->getClassInfo2(i, &entry);
    result["classes"].push_back({{"CID", hex(entry.cid)},
                                 {"Category", entry.category},
                                 {"Name", entry.name},
                                 {"Vendor", entry.vendor},
                                 {"Version", entry.version},
                                 {"SDKVersion", entry.sdkVersion},
                                 {"Sub Categories", entry.subCategories},
                                 {"Class Flags", entry.classFlags},
                                 {"Cardinality", entry.cardinality}});
  }
  factory->release();
  return result;
}

/// Steinberg's hosting code aborts if it is given one.
bool offersSurrogates(IPluginFactory& base) {
  IPluginFactory3* factory = nullptr;
  if (base.queryInterface(IPluginFactory3_iid, reinterpret_cast<void**>(&factory)) != kResultOk) return false;
  PClassInfoW entry;
  const bool offered = factory->getClassInfoUnicode(0, &entry) == kResultOk;
  factory->release();
  const auto isSurrogate = [](char16 unit) { return unit >= 0xD800 && unit < 0xE000; };
  return offered &&
         (std::ranges::any_of(entry.name, isSurrogate) || std::ranges::any_of(entry.vendor, isSurrogate));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  void* module = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
  if (!module) throw std::runtime_error(dlerror());

  nlohmann::json result;
  if (auto* getFactory = find<IPluginFactory*()>(module, "GetPluginFactory")) {
    find<bool(void*)>(module, "ModuleEntry")(module);
    IPluginFactory* factory = getFactory();
    result["factory"] = describe(*factory);
    result["offersSurrogates"] = offersSurrogates(*factory);
    factory->release();
    find<bool()>(module, "ModuleExit")();
  }
  dlclose(module);
  result["unloaded"] = dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) == nullptr;
  std::puts(result.dump().c_str());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
