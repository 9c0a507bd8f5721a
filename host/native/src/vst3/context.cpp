#include "context.h"

#include <algorithm>
#include <variant>

#include "../text.h"

namespace trimpot::host {
namespace {

using sb::kResultFalse;
using sb::kResultOk;
using sb::tresult;

class Attributes final : public Object<vst::IAttributeList> {
 public:
  tresult PLUGIN_API setInt(AttrID id, sb::int64 value) override { return set(id, value); }
  tresult PLUGIN_API getInt(AttrID id, sb::int64& value) override { return copy(id, value); }
  tresult PLUGIN_API setFloat(AttrID id, double value) override { return set(id, value); }
  tresult PLUGIN_API getFloat(AttrID id, double& value) override { return copy(id, value); }

  tresult PLUGIN_API setString(AttrID id, const vst::TChar* text) override {
    return text ? set(id, Text(text)) : sb::kInvalidArgument;
  }
  tresult PLUGIN_API getString(AttrID id, vst::TChar* text, sb::uint32 sizeInBytes) override {
    const Text* found = get<Text>(id);
    const std::size_t capacity = sizeInBytes / sizeof(vst::TChar);
    if (!found || capacity == 0) return kResultFalse;
    text[found->copy(text, capacity - 1)] = 0;
    return kResultOk;
  }

  tresult PLUGIN_API setBinary(AttrID id, const void* data, sb::uint32 size) override {
    const auto* bytes = static_cast<const char*>(data);
    return set(id, Bytes(bytes, bytes + size));
  }
  tresult PLUGIN_API getBinary(AttrID id, const void*& data, sb::uint32& size) override {
    const Bytes* found = get<Bytes>(id);
    if (!found) return kResultFalse;
    data = found->data();
    size = static_cast<sb::uint32>(found->size());
    return kResultOk;
  }

 private:
  using Text = std::basic_string<vst::TChar>;
  using Bytes = std::vector<char>;
  using Value = std::variant<sb::int64, double, Text, Bytes>;

  void* find(const sb::TUID iid) override { return offer<vst::IAttributeList>(iid, vst::IAttributeList_iid); }
  void lastReleased() override { delete this; }

  tresult set(AttrID id, Value value) {
    if (!id) return sb::kInvalidArgument;
    values_[id] = std::move(value);
    return kResultOk;
  }
  template <typename T>
  const T* get(AttrID id) const {
    const auto found = values_.find(id ? id : "");
    return found == values_.end() ? nullptr : std::get_if<T>(&found->second);
  }
  template <typename T>
  tresult copy(AttrID id, T& value) const {
    const T* found = get<T>(id);
    if (found) value = *found;
    return found ? kResultOk : kResultFalse;
  }

  std::map<std::string, Value> values_;
};

class Message final : public Object<vst::IMessage> {
 public:
  sb::FIDString PLUGIN_API getMessageID() override { return id_.c_str(); }
  void PLUGIN_API setMessageID(sb::FIDString id) override { id_ = id ? id : ""; }
  vst::IAttributeList* PLUGIN_API getAttributes() override { return attributes_.get(); }

 private:
  void* find(const sb::TUID iid) override { return offer<vst::IMessage>(iid, vst::IMessage_iid); }
  void lastReleased() override { delete this; }

  std::string id_;
  Owned<vst::IAttributeList> attributes_{new Attributes};
};

}  // namespace

void tellVst3Track(sb::FUnknown* controller, const Track& track) {
  namespace channel = vst::ChannelContext;
  const auto listener = query<channel::IInfoListener>(controller, channel::IInfoListener_iid);
  if (!listener) return;
  const Owned<vst::IAttributeList> list(new Attributes);
  const std::u16string name = toUtf16(track.name);
  list->setString(channel::kChannelNameKey, std::basic_string<vst::TChar>(name.begin(), name.end()).c_str());
  list->setInt(channel::kChannelNameLengthKey, static_cast<sb::int64>(name.size()));
  list->setInt(channel::kChannelColorKey, track.color);
  listener->setChannelContextInfos(list.get());
}

tresult Vst3Application::queryInterface(const sb::TUID iid, void** object) {
  if (runLoop_ && isRunLoopId(iid)) return runLoop_->queryInterface(iid, object);
  return Object::queryInterface(iid, object);
}

tresult Vst3Application::getName(vst::String128 name) {
  constexpr char text[] = "Trimpot Host";
  std::copy(std::begin(text), std::end(text), name);
  return kResultOk;
}

tresult Vst3Application::createInstance(sb::TUID cid, sb::TUID iid, void** object) {
  Owned<sb::FUnknown> made;
  if (sameId(cid, vst::IMessage_iid)) made.reset(new Message);
  if (sameId(cid, vst::IAttributeList_iid)) made.reset(new Attributes);
  *object = nullptr;
  return made ? made->queryInterface(iid, object) : kResultFalse;
}

}  // namespace trimpot::host
