#include "rig.h"

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "fake_helper.h"

namespace trimpot::tests {
namespace {

namespace fs = std::filesystem;

class DataFolder {
 public:
  DataFolder() : path_((fs::temp_directory_path() / "trimpot-parsers-XXXXXX").string()) {
    require(mkdtemp(path_.data()) != nullptr, "there is a temporary folder");
    setenv("XDG_DATA_HOME", path_.c_str(), 1);
    // The copies for VST3 hosts then go inside the presets' folder, and are removed with them.
    setenv("HOME", presets().c_str(), 1);
    fs::create_directories(presets());
  }
  ~DataFolder() { fs::remove_all(path_); }

  fs::path presets() const { return fs::path(path_) / "trimpot/presets" / pluginInfo().id; }

 private:
  std::string path_;
};

const fs::path& presetFolder() {
  static const DataFolder folder;
  static const fs::path presets = folder.presets();
  return presets;
}

template <class Work>
std::string refusalOf(const Work& work) {
  try {
    work();
    return {};
  } catch (const std::runtime_error& error) {
    require(*error.what() != '\0', "a refusal has a cause");
    return error.what();
  }
}

}  // namespace

void require(bool holds, const char* promise) {
  if (holds) return;
  (void)std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

ReadSome streamOf(ByteView bytes) {
  return [bytes](std::span<std::uint8_t> into) mutable {
    const std::size_t count = std::min(into.size(), bytes.size());
    std::copy_n(bytes.begin(), count, into.begin());
    bytes = bytes.subspan(count);
    return static_cast<std::int64_t>(count);
  };
}

Bytes encodeState(const ProjectState& state) {
  Bytes bytes;
  writeProjectState(state, [&](ByteView part) {
    bytes.insert(bytes.end(), part.begin(), part.end());
    return static_cast<std::int64_t>(part.size());
  });
  return bytes;
}

Rig::Rig() : inGesture_(pluginInfo().params.size()) { presetFolder(); }

Rig::~Rig() {
  runtime_.closeEditor();
  for (std::size_t i = 0; i < inGesture_.size(); ++i) {
    const double value = runtime_.link().shared.values[i];
    require(!inGesture_[i], "every gesture ends");
    require(value == pluginInfo().params[i].clamp(value), "a parameter holds a value that it can take");
  }
  for (const auto& entry : fs::directory_iterator(presetFolder())) fs::remove_all(entry);
}

Bytes Rig::save() {
  Bytes bytes;
  runtime_.state().save([&](ByteView part) {
    bytes.insert(bytes.end(), part.begin(), part.end());
    return static_cast<std::int64_t>(part.size());
  });
  return bytes;
}

std::string Rig::load(ByteView state) {
  return refusalOf([&] { runtime_.state().load(streamOf(state)); });
}

std::string Rig::loadPreset(std::string_view file) {
  std::ofstream(presetFolder() / "Mine.json", std::ios::binary) << file;
  return refusalOf([&] { runtime_.state().loadPreset("Mine"); });
}

void Rig::openHostedEditor() {
  require(runtime_.openEditor(true, 1), "the editor opens");
  require(sendFromPage(gui::Writer(gui::ToPlugin::Hello).u32(gui::protocolVersion).u32(0).view()),
          "the editor takes a greeting");
}

bool Rig::sendFromPage(ByteView packet) {
  const bool wellFormed = runtime_.editor()->editor().receiveFromHostedPage(packet);
  runtime_.link().loop.onTick();
  return wellFormed;
}

void Rig::openNativeEditor() {
  require(runtime_.openEditor(false, 1) && runtime_.editor()->setParent(1), "the editor opens");
}

void Rig::sendFromHelper(ByteView bytes) {
  fakeHelper.output = bytes;
  runtime_.link().loop.onTick();
  fakeHelper.output = {};
}

void Rig::edited(const ParamEdit& edit) {
  require(inGesture_.at(edit.index) == (edit.kind != ParamEdit::Kind::Begin), "edits come inside a gesture");
  inGesture_[edit.index] = edit.kind != ParamEdit::Kind::End;
}

bool Rig::requestResize(Size size) {
  require(size == runtime_.editor()->constrain(size), "the host is asked only for a size that is allowed");
  return true;
}

bool Rig::sendToHostedPage(ByteView packet) {
  require(packet.size() <= gui::maxPacketBytes, "a packet is within the limit");
  const std::string fault = refusalOf([&] {
    for (gui::Reader messages(packet); !messages.atEnd();) {
      gui::Reader message(messages.bytes());
      if (static_cast<gui::ToPage>(message.u8()) != gui::ToPage::Rejected) continue;
      message.u32();
      lastRejection = message.text();
    }
  });
  require(fault.empty(), "the page is sent whole messages");
  return true;
}

}  // namespace trimpot::tests
