#include "../src/guarded.h"
#include "../src/text.h"
#include "component.h"
#include "controller.h"
#include "midi_controller.h"
#include "processor.h"
#include "remote_controls.h"
#include "surroundings.h"
#include "units.h"

namespace trimpot::vst3 {
namespace {

class Plugin final : public Object<Component, AudioProcessor, Controller, Units, MidiController,
                                   RemoteControls, TrackListener> {
 public:
  explicit Plugin(sb::FUnknown* factoryContext) : factoryContext_(factoryContext) {}

  // A host may call these through the component, the controller or both.
  tresult PLUGIN_API initialize(sb::FUnknown* context) override {
    return resultOf(guarded("cannot initialize", [&] {
      if (!instance_.borrowLoop(factoryContext_.get())) instance_.borrowLoop(context);
      const auto host = Ref<vst::IHostApplication>::query(context, vst::IHostApplication_iid);
      vst::String128 name{};
      if (host) host->getName(name);
      name[std::size(name) - 1] = 0;
      instance_.inPedalboard = toUtf8(name).starts_with("pedalboard");
    }));
  }

  tresult PLUGIN_API terminate() override {
    instance_.runtime.closeEditor();
    instance_.runtime.activation().deactivate();
    instance_.setHandler(nullptr);
    return resultOf(guarded("cannot terminate", [&] { instance_.runtime.leaveHostLoop(); }));
  }

 private:
  Instance& instance() noexcept override { return instance_; }

  void* findInterface(const sb::TUID iid) noexcept override {
    if (sameId(iid, vst::IComponent_iid) || sameId(iid, sb::IPluginBase_iid) ||
        sameId(iid, sb::FUnknown_iid)) {
      return static_cast<IComponent*>(this);
    }
    if (sameId(iid, vst::IAudioProcessor_iid)) return static_cast<IAudioProcessor*>(this);
    if (sameId(iid, vst::IProcessContextRequirements_iid))
      return static_cast<IProcessContextRequirements*>(this);
    if (sameId(iid, vst::IEditController_iid)) return static_cast<IEditController*>(this);
    if (sameId(iid, vst::IEditControllerHostEditing_iid))
      return static_cast<IEditControllerHostEditing*>(this);
    if (sameId(iid, vst::IUnitInfo_iid)) return static_cast<IUnitInfo*>(this);
    if (sameId(iid, vst::IXmlRepresentationController_iid) && !pluginInfo().remotePages.empty())
      return static_cast<IXmlRepresentationController*>(this);
    if (sameId(iid, vst::ChannelContext::IInfoListener_iid) && pluginInfo().editor != nullptr)
      return static_cast<IInfoListener*>(this);
    if (!pluginInfo().noteInput) return nullptr;
    if (sameId(iid, vst::INoteExpressionPhysicalUIMapping_iid) && pluginInfo().mpe)
      return static_cast<INoteExpressionPhysicalUIMapping*>(this);
    if (sameId(iid, vst::IMidiMapping_iid)) return static_cast<IMidiMapping*>(this);
    if (sameId(iid, vst::INoteExpressionController_iid)) return static_cast<INoteExpressionController*>(this);
    return nullptr;
  }

  Ref<sb::FUnknown> factoryContext_;
  Instance instance_;
};

/// The macro orders the bytes as COM does on Windows, so the id reads the same on every platform.
void getClassId(sb::TUID to) {
  const auto [a, b, c, d] = pluginInfo().vst3ClassId;
  const sb::TUID id = INLINE_UID(a, b, c, d);
  std::memcpy(to, id, sizeof id);
}

/// The three forms of class info share their members' names.
template <class ClassInfo>
tresult describeClass(int32 index, ClassInfo* to) {
  if (index != 0 || to == nullptr) return kInvalidArgument;
  return resultOf(guarded("cannot describe the plugin", [&] {
    const PluginInfo& info = pluginInfo();
    *to = {};
    getClassId(to->cid);
    to->cardinality = sb::PClassInfo::kManyInstances;
    copyText(kVstAudioEffectClass, to->category);
    copyText(info.name, to->name);
    if constexpr (!std::is_same_v<ClassInfo, sb::PClassInfo>) {
      copyText(info.vst3Categories, to->subCategories);
      copyText(info.vendor, to->vendor);
      copyText(info.version, to->version);
      copyText(kVstVersionString, to->sdkVersion);
    }
  }));
}

class Factory final : public Object<sb::IPluginFactory3> {
 public:
  tresult PLUGIN_API getFactoryInfo(sb::PFactoryInfo* to) override {
    if (to == nullptr) return kInvalidArgument;
    *to = {};
    copyText(pluginInfo().vendor, to->vendor);
    copyText(pluginInfo().url, to->url);
    copyText(pluginInfo().email, to->email);
    to->flags = sb::PFactoryInfo::kUnicode;
    return kResultOk;
  }

  int32 PLUGIN_API countClasses() override { return 1; }
  tresult PLUGIN_API getClassInfo(int32 index, sb::PClassInfo* to) override {
    return describeClass(index, to);
  }
  tresult PLUGIN_API getClassInfo2(int32 index, sb::PClassInfo2* to) override {
    return describeClass(index, to);
  }
  tresult PLUGIN_API getClassInfoUnicode(int32 index, sb::PClassInfoW* to) override {
    const tresult result = describeClass(index, to);
    // Steinberg's hosting code converts one UTF-16 unit at a time, and aborts the host on half of a pair.
    // When this fails it asks for UTF-8 instead. Hosts that ignore the result still get the text.
    const auto hasPair = [](const auto& text) {
      return std::ranges::any_of(text, [](auto unit) { return (unit & 0xF800) == 0xD800; });
    };
    return result == kResultOk && (hasPair(to->name) || hasPair(to->vendor)) ? sb::kResultFalse : result;
  }

  tresult PLUGIN_API setHostContext(sb::FUnknown* context) override {
    context_ = Ref(context);
    return kResultOk;
  }

  tresult PLUGIN_API createInstance(sb::FIDString classId, sb::FIDString iid, void** object) override {
    if (classId == nullptr || iid == nullptr || object == nullptr) return kInvalidArgument;
    *object = nullptr;
    sb::TUID own;
    getClassId(own);
    if (!sameId(classId, own)) return sb::kNoInterface;
    tresult result = sb::kInternalError;
    guarded("cannot create the engine",
            [&] { result = Ref<Plugin>::adopt(new Plugin(context_.get()))->queryInterface(iid, object); });
    return result;
  }

 private:
  void* findInterface(const sb::TUID iid) noexcept override {
    const bool known = sameId(iid, sb::IPluginFactory3_iid) || sameId(iid, sb::IPluginFactory2_iid) ||
                       sameId(iid, sb::IPluginFactory_iid) || sameId(iid, sb::FUnknown_iid);
    return known ? static_cast<IPluginFactory3*>(this) : nullptr;
  }

  Ref<sb::FUnknown> context_;
};

}  // namespace
}  // namespace trimpot::vst3

// Each caller gets a factory of its own, so the module has no state for two hosts' threads to race on.
extern "C" SMTG_EXPORT_SYMBOL Steinberg::IPluginFactory* PLUGIN_API GetPluginFactory() {
  return new (std::nothrow) trimpot::vst3::Factory;
}
