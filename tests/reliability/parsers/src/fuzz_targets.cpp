// One libFuzzer target for each parser; TRIMPOT_FUZZ_TARGET picks one. Besides what the sanitizers see,
// each checks what the parser promises.

#include <cmath>
#include <cstdlib>

#include "../../../../core/src/state/preset_format.h"
#include "../../../../core/src/text.h"
#include "../../../../gui/src/policy.h"
#include "plugin.h"
#include "rig.h"

namespace trimpot::tests {
namespace {

/// Runs a load, which must apply whole or not at all.
template <class Load>
bool loads(Rig& rig, const Load& load) {
  static const Bytes defaults = Rig().save();
  const bool accepted = load().empty();
  const Bytes saved = rig.save();
  require(accepted || saved == defaults, "a refused load changes nothing");
  require(!accepted || (rig.load(saved).empty() && rig.save() == saved), "what was saved loads unchanged");
  return accepted;
}

template <class Parse>
auto parsed(const Parse& parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const std::runtime_error&) {
    return {};
  }
}

/// No mutation would get past the checksum, so an input that reads as a payload is given a valid header.
void fuzzState(ByteView input) {
  const auto payload = parsed([&] { return decodeStatePayload(input); });
  Rig rig;
  if (loads(rig, [&] { return payload ? rig.load(encodeState(*payload)) : rig.load(input); })) {
    rig.openHostedEditor();
    const Size size = rig.runtime().editor()->size();
    require(size == rig.runtime().editor()->constrain(size), "the editor opens at a size that is allowed");
  }
}

void fuzzPreset(ByteView input) {
  if (!parsed([&] { return parsePreset(pluginInfo(), gui::asText(input)); })) return;
  Rig rig;
  if (!loads(rig, [&] { return rig.loadPreset(gui::asText(input)); })) return;
  const Bytes saved = rig.save();
  const std::string written =
      formatPreset(pluginInfo(), std::get<ProjectState>(readState(streamOf(saved))).saved);
  require(rig.loadPreset(written).empty() && rig.save() == saved, "a preset that was saved loads unchanged");
}

void fuzzText(ByteView input) {
  const std::string_view text = gui::asText(input);
  for (const ParamInfo& param : pluginInfo().params) {
    const auto read = param.fromText(text);
    require(!read || *read == param.clamp(*read), "text gives a value that the parameter can take");
    const std::string shown = param.toText(read ? *read : input.size() < 8 ? 0 : gui::Reader(input).f64());
    const auto again = param.fromText(shown);
    require(again && param.toText(*again) == shown, "a value's text reads back as itself");
  }
  const std::u16string units = toUtf16(text);
  require(toUtf16(toUtf8(units)) == units, "text survives UTF-16");
  std::vector<char> narrow(1 + text.size() / 2);
  std::vector<char16_t> wide(narrow.size());
  copyText(text, narrow);
  copyText(text, wide);
  require(text.starts_with(narrow.data()) && units.starts_with(wide.data()), "text that is cut is a prefix");
}

void fuzzRecord(ByteView input) {
  const auto record = parsed([&] { return detail::decodeRecord<plugin::EchoArgs>(input); });
  if (!record) return;
  Bytes expected(input.begin(), input.end());
  expected[sizeof(double)] = expected[sizeof(double)] != 0 ? 1 : 0;  // The boolean.
  require(detail::encodeRecord(*record) == expected, "a record is written as it was read");
}

/// Each message is a packet of its own, so that a malformed one does not hide those after it.
void fuzzBridge(ByteView input) {
  Rig rig;
  rig.openHostedEditor();
  while (!input.empty()) {
    const std::size_t length = input.size() < 4 ? 0 : gui::Reader(input).u32();
    const std::size_t size = std::min(input.size(), 4 + length);
    rig.sendFromPage(input.first(size));
    input = input.subspan(size);
  }
  rig.runtime().closeEditor();
  require(rig.load(rig.save()).empty(), "what a page has done can be saved and loaded");
}

/// The first byte says how many bytes each read of the socket gives.
void fuzzHelper(ByteView input) {
  if (input.empty()) return;
  const std::size_t step = 1 + input[0];
  Rig rig;
  rig.openNativeEditor();
  for (std::size_t at = 1; at < input.size(); at += step) {
    rig.sendFromHelper(input.subspan(at, std::min(step, input.size() - at)));
  }
  // The helper applies these to the URLs that a page asks for.
  const std::string_view url = gui::asText(input.subspan(1));
  gui::NavigationPolicy("trimpot://editor").decide(url, "trimpot://editor/", gui::NavigationCause::Other);
  require(gui::resourcePathOf(url).starts_with('/'), "a resource's path starts with a slash");
  require(gui::prependToHtml(url, "<a>").size() == url.size() + 3, "markup is added once");
}

void (*target)(ByteView) = nullptr;

}  // namespace
}  // namespace trimpot::tests

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  using namespace trimpot::tests;
  const std::map<std::string_view, decltype(target)> targets{
      {"state", fuzzState},   {"preset", fuzzPreset}, {"text", fuzzText},
      {"record", fuzzRecord}, {"bridge", fuzzBridge}, {"helper", fuzzHelper},
  };
  const char* name = std::getenv("TRIMPOT_FUZZ_TARGET");
  require(name != nullptr && targets.contains(name), "TRIMPOT_FUZZ_TARGET names a target");
  target = targets.at(name);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  trimpot::tests::target({data, size});
  return 0;
}
