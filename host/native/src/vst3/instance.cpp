#include "instance.h"

#include <bit>
#include <set>
#include <stdexcept>

#include "../byte_stream.h"
#include "../platform.h"
#include "../text.h"

namespace trimpot::host {
namespace {

using sb::kResultOk;

class Vst3Module final : public Module {
 public:
  explicit Vst3Module(const std::filesystem::path& file) : Module(file) {
    const auto get = reinterpret_cast<sb::IPluginFactory*(PLUGIN_API*)()>(
        platform::findSymbol(library_, "GetPluginFactory"));
    if (!get) throw std::runtime_error("it is not a VST3 plugin (it does not export GetPluginFactory)");
    if (!platform::enterVst3Module(library_))
      throw std::runtime_error("its entry point is missing or failed");
    factory.reset(get());
    if (!factory) {
      platform::exitVst3Module(library_);
      throw std::runtime_error("it has no plugin factory");
    }
    if (const auto third = query<sb::IPluginFactory3>(factory.get(), sb::IPluginFactory3_iid)) {
      third->setHostContext(&application_);
    }
  }
  ~Vst3Module() override {
    factory.reset();
    platform::exitVst3Module(library_);
  }

  template <typename Interface>
  Owned<Interface> create(const sb::TUID cid, const sb::TUID iid) const {
    void* object = nullptr;
    if (factory->createInstance(cid, iid, &object) != kResultOk) return nullptr;
    return Owned<Interface>(static_cast<Interface*>(object));
  }

  Owned<sb::IPluginFactory> factory;

 private:
  Vst3Application application_{nullptr};
};

/// The same text on every platform, although Windows keeps the first eight bytes in COM's order.
std::string classIdText(const sb::TUID cid) {
  constexpr std::array comOrder{3, 2, 1, 0, 5, 4, 7, 6};
  std::string text;
  for (int i = 0; i < 16; ++i) {
    const auto byte = static_cast<unsigned char>(cid[COM_COMPATIBLE && i < 8 ? comOrder[i] : i]);
    text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  }
  return text;
}

Identity identify(sb::IPluginFactory& factory, sb::int32 index, const sb::PClassInfo& basic) {
  sb::PFactoryInfo maker;
  factory.getFactoryInfo(&maker);
  Identity identity;
  identity.format = Format::Vst3;
  identity.id = classIdText(basic.cid);
  identity.name = fromField(basic.name);
  identity.vendor = fromField(maker.vendor);
  identity.url = fromField(maker.url);
  const auto read = [&](const auto& info) {
    identity.name = fromField(info.name);
    identity.version = fromField(info.version);
    if (info.vendor[0]) identity.vendor = fromField(info.vendor);
    const std::string categories = fromField(info.subCategories);
    for (std::size_t start = 0; start < categories.size();) {
      const std::size_t end = std::min(categories.find('|', start), categories.size());
      identity.features.push_back(categories.substr(start, end - start));
      start = end + 1;
    }
  };
  const auto second = query<sb::IPluginFactory2>(&factory, sb::IPluginFactory2_iid);
  const auto third = query<sb::IPluginFactory3>(&factory, sb::IPluginFactory3_iid);
  if (sb::PClassInfoW wide; third && third->getClassInfoUnicode(index, &wide) == kResultOk) {
    read(wide);
  } else if (sb::PClassInfo2 narrow; second && second->getClassInfo2(index, &narrow) == kResultOk) {
    read(narrow);
  }
  return identity;
}

std::map<vst::UnitID, std::string> unitPaths(vst::IEditController* controller) {
  const auto source = query<vst::IUnitInfo>(controller, vst::IUnitInfo_iid);
  std::map<vst::UnitID, vst::UnitInfo> units;
  for (sb::int32 i = 0; source && i < source->getUnitCount(); ++i) {
    vst::UnitInfo info{};
    if (source->getUnitInfo(i, info) == kResultOk && info.id != vst::kRootUnitId) units[info.id] = info;
  }
  std::map<vst::UnitID, std::string> paths;
  for (const auto& [id, unit] : units) {
    std::string& path = paths[id] = fromField(unit.name);
    auto parent = units.find(unit.parentUnitId);
    for (std::size_t depth = 0; parent != units.end() && depth < units.size(); ++depth) {
      path.insert(0, fromField(parent->second.name) + "/");
      parent = units.find(parent->second.parentUnitId);
    }
  }
  return paths;
}

vst::SpeakerArrangement arrangementOf(std::uint32_t channels) {
  if (channels == 1) return vst::SpeakerArr::kMono;
  if (channels == 4) return vst::SpeakerArr::k40Music;
  if (channels == 5) return vst::SpeakerArr::k50;
  if (channels == 8) return vst::SpeakerArr::k71Music;
  return channels >= 64 ? ~0ULL : (1ULL << channels) - 1;
}

class Stream final : public Object<sb::IBStream> {
 public:
  explicit Stream(const StreamOptions& options, std::span<const std::uint8_t> content = {})
      : data(options, content) {}

  sb::tresult PLUGIN_API read(void* buffer, sb::int32 size, sb::int32* moved) override {
    return report(size < 0 ? -1 : data.read(buffer, size), moved);
  }
  sb::tresult PLUGIN_API write(void* buffer, sb::int32 size, sb::int32* moved) override {
    return report(size < 0 ? -1 : data.write(buffer, size), moved);
  }
  sb::tresult PLUGIN_API seek(sb::int64 offset, sb::int32 mode, sb::int64* result) override {
    offset += static_cast<sb::int64>(mode == kIBSeekCur   ? data.position
                                     : mode == kIBSeekEnd ? data.bytes.size()
                                                          : 0);
    if (offset < 0) return sb::kInvalidArgument;
    data.position = offset;
    return tell(result);
  }
  sb::tresult PLUGIN_API tell(sb::int64* position) override {
    if (position) *position = static_cast<sb::int64>(data.position);
    return kResultOk;
  }

  ByteStream data;

 private:
  void* find(const sb::TUID iid) override { return offer<sb::IBStream>(iid, sb::IBStream_iid); }
  static sb::tresult report(std::int64_t count, sb::int32* moved) {
    if (moved) *moved = static_cast<sb::int32>(std::max<std::int64_t>(count, 0));
    return count < 0 ? sb::kResultFalse : kResultOk;
  }
};

/// State is the component's bytes alone, unless a separate controller has some too. Then it is this tag,
/// the component's length in four little-endian bytes, the component's bytes and the controller's.
constexpr std::string_view pairTag = "VST3PAIR";

}  // namespace

Vst3Instance::Vst3Instance(const std::filesystem::path& file, const std::string& id, sb::FUnknown* context)
    : module_(Module::share(file, [&] { return std::make_shared<Vst3Module>(file); })) {
  const auto& module = static_cast<Vst3Module&>(*module_);
  std::vector<Identity> plugins;
  std::vector<sb::PClassInfo> classes;
  for (sb::int32 i = 0; i < module.factory->countClasses(); ++i) {
    sb::PClassInfo info;
    if (module.factory->getClassInfo(i, &info) != kResultOk ||
        fromField(info.category) != kVstAudioEffectClass)
      continue;
    classes.push_back(info);
    plugins.push_back(identify(*module.factory, i, info));
  }
  const std::size_t chosen = choosePlugin(plugins, id);
  identity = plugins[chosen];

  component = module.create<vst::IComponent>(classes[chosen].cid, vst::IComponent_iid);
  if (!component) throw std::runtime_error("its factory made no plugin");
  if (component->initialize(context) != kResultOk)
    throw std::runtime_error("the plugin failed to initialise");
  processor = query<vst::IAudioProcessor>(component.get(), vst::IAudioProcessor_iid);
  if (!processor) {
    component->terminate();
    throw std::runtime_error("the plugin processes no audio");
  }

  controller = query<vst::IEditController>(component.get(), vst::IEditController_iid);
  if (sb::TUID cid{}; !controller && component->getControllerClassId(cid) == kResultOk) {
    controller = module.create<vst::IEditController>(cid, vst::IEditController_iid);
    if (controller && controller->initialize(context) != kResultOk) controller.reset();
    separateController_ = controller != nullptr;
  }
  if (separateController_) connect();
}

void Vst3Instance::connect() {
  componentPoint_ = query<vst::IConnectionPoint>(component.get(), vst::IConnectionPoint_iid);
  controllerPoint_ = query<vst::IConnectionPoint>(controller.get(), vst::IConnectionPoint_iid);
  if (componentPoint_ && controllerPoint_) {
    componentPoint_->connect(controllerPoint_.get());
    controllerPoint_->connect(componentPoint_.get());
  }
  Stream stream({});
  if (component->getState(&stream) != kResultOk) return;
  stream.data.position = 0;
  controller->setComponentState(&stream);
}

Vst3Instance::~Vst3Instance() {
  if (componentPoint_ && controllerPoint_) {
    componentPoint_->disconnect(controllerPoint_.get());
    controllerPoint_->disconnect(componentPoint_.get());
  }
  componentPoint_.reset();
  controllerPoint_.reset();
  if (separateController_) controller->terminate();
  controller.reset();
  processor.reset();
  component->terminate();
}

MidiMap Vst3Instance::midiMap() const {
  const auto mapping = component->getBusCount(vst::kEvent, vst::kInput) > 0
                           ? query<vst::IMidiMapping>(controller.get(), vst::IMidiMapping_iid)
                           : nullptr;
  MidiMap map;
  for (sb::int16 channel = 0; channel < 16; ++channel) {
    for (sb::int16 number = 0; number < vst::kCountCtrlNumber; ++number) {
      vst::ParamID& id = map.ids[channel][number];
      if (!mapping || mapping->getMidiControllerAssignment(0, channel, number, id) != kResultOk)
        id = vst::kNoParamId;
    }
  }
  mapPrograms(map);
  return map;
}

/// A program change goes to the program parameter of the channel's unit, or else of the root unit.
void Vst3Instance::mapPrograms(MidiMap& map) const {
  const bool takesMidi = controller && component->getBusCount(vst::kEvent, vst::kInput) > 0;
  std::map<vst::UnitID, vst::ParameterInfo> programs;
  for (sb::int32 i = 0; takesMidi && i < controller->getParameterCount(); ++i) {
    vst::ParameterInfo info{};
    controller->getParameterInfo(i, info);
    if (info.flags & vst::ParameterInfo::kIsProgramChange) programs.emplace(info.unitId, info);
  }
  const auto units = programs.empty() ? nullptr : query<vst::IUnitInfo>(controller.get(), vst::IUnitInfo_iid);
  for (sb::int32 channel = 0; channel < 16; ++channel) {
    vst::UnitID unit = vst::kRootUnitId;
    if (units) units->getUnitByBus(vst::kEvent, vst::kInput, 0, channel, unit);
    const auto found = programs.find(programs.contains(unit) ? unit : vst::kRootUnitId);
    map.ids[channel][vst::kCtrlProgramChange] = found == programs.end() ? vst::kNoParamId : found->second.id;
    map.lastProgram[channel] = found == programs.end() ? 0 : found->second.stepCount;
  }
}

std::vector<ParamInfo> Vst3Instance::params(const MidiMap& midiMap) const {
  using Flags = vst::ParameterInfo;
  std::set<vst::ParamID> mapped;
  for (const auto& channel : midiMap.ids) mapped.insert(channel.begin(), channel.end());
  auto groups = unitPaths(controller.get());
  std::vector<ParamInfo> infos;
  const sb::int32 count = controller ? controller->getParameterCount() : 0;
  for (sb::int32 i = 0; i < count; ++i) {
    vst::ParameterInfo from{};
    if (controller->getParameterInfo(i, from) != kResultOk) continue;
    ParamInfo& info = infos.emplace_back();
    info.id = from.id;
    info.name = fromField(from.title);
    info.group = groups[from.unitId];
    info.unit = fromField(from.units);
    info.min = controller->normalizedParamToPlain(from.id, 0);
    info.max = controller->normalizedParamToPlain(from.id, 1);
    info.defaultValue = controller->normalizedParamToPlain(from.id, from.defaultNormalizedValue);
    info.stepCount = from.stepCount;
    info.automatable = from.flags & Flags::kCanAutomate;
    info.hidden = from.flags & Flags::kIsHidden;
    info.readOnly = from.flags & Flags::kIsReadOnly;
    info.bypass = from.flags & Flags::kIsBypass;
    info.list = from.flags & Flags::kIsList;
    info.midiMapped =
        mapped.contains(from.id) && (info.hidden || !info.automatable || info.name.starts_with("MIDI"));
  }
  return infos;
}

Ports Vst3Instance::ports() const {
  Ports ports;
  for (const vst::BusDirection direction : {vst::kInput, vst::kOutput}) {
    const bool isInput = direction == vst::kInput;
    for (const vst::MediaType type : {vst::kAudio, vst::kEvent}) {
      for (sb::int32 i = 0; i < component->getBusCount(type, direction); ++i) {
        vst::BusInfo info{};
        component->getBusInfo(type, direction, i, info);
        if (type == vst::kEvent) {
          (isInput ? ports.noteInputs : ports.noteOutputs).push_back(fromField(info.name));
        } else {
          (isInput ? ports.inputs : ports.outputs)
              .push_back({fromField(info.name), static_cast<std::uint32_t>(std::max(info.channelCount, 0)),
                          i == 0 && info.busType == vst::kMain});
        }
      }
    }
  }
  ports.float64 = processor->canProcessSampleSize(vst::kSample64) == sb::kResultTrue;
  return ports;
}

bool Vst3Instance::proposeLayout(std::uint32_t inputs, std::uint32_t outputs) const {
  const Ports current = ports();
  const auto arrange = [&](vst::BusDirection direction, const std::vector<BusInfo>& buses,
                           std::uint32_t mainCount) {
    std::vector<vst::SpeakerArrangement> list(buses.size());
    for (std::size_t i = 0; i < buses.size(); ++i) {
      processor->getBusArrangement(direction, static_cast<sb::int32>(i), list[i]);
      if (buses[i].main && static_cast<std::uint32_t>(std::popcount(list[i])) != mainCount) {
        list[i] = arrangementOf(mainCount);
      }
    }
    return list;
  };
  auto in = arrange(vst::kInput, current.inputs, inputs);
  auto out = arrange(vst::kOutput, current.outputs, outputs);
  processor->setBusArrangements(in.data(), static_cast<sb::int32>(in.size()), out.data(),
                                static_cast<sb::int32>(out.size()));
  return hasLayout(ports(), inputs, outputs);
}

std::vector<std::uint8_t> Vst3Instance::saveState(const StreamOptions& options) const {
  Stream first(options);
  Stream second(options);
  if (component->getState(&first) != kResultOk)
    throw std::runtime_error("The plugin failed to save its state");
  if (!separateController_ || controller->getState(&second) != kResultOk || second.data.bytes.empty()) {
    return std::move(first.data.bytes);
  }
  ByteStream pair({});
  const auto length = static_cast<std::uint32_t>(first.data.bytes.size());
  pair.write(pairTag.data(), pairTag.size());
  pair.write(&length, sizeof length);
  pair.write(first.data.bytes.data(), length);
  pair.write(second.data.bytes.data(), second.data.bytes.size());
  return std::move(pair.bytes);
}

void Vst3Instance::loadState(std::span<const std::uint8_t> state, const StreamOptions& options) const {
  std::span<const std::uint8_t> controllerState;
  std::uint32_t length = 0;
  if (state.size() >= pairTag.size() + sizeof length &&
      std::equal(pairTag.begin(), pairTag.end(), state.begin())) {
    std::memcpy(&length, &state[pairTag.size()], sizeof length);
    state = state.subspan(pairTag.size() + sizeof length);
    if (length > state.size()) throw std::runtime_error("The state is cut short");
    controllerState = state.subspan(length);
    state = state.first(length);
  }
  Stream forComponent(options, state);
  if (component->setState(&forComponent) != kResultOk)
    throw std::runtime_error("The plugin refused the state");
  if (!controller) return;
  Stream again(options, state);
  Stream forController(options, controllerState);
  if (!succeeded(controller->setComponentState(&again)) ||
      (!controllerState.empty() && !succeeded(controller->setState(&forController)))) {
    throw std::runtime_error("The plugin's controller refused the state");
  }
}

}  // namespace trimpot::host
