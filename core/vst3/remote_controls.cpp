#include "remote_controls.h"

#include <cstdio>

#include "../src/guarded.h"
#include "instance.h"

namespace trimpot::vst3 {
namespace {

std::string attribute(const char* name, std::string_view value) {
  std::string xml = std::string(" ") + name + "=\"";
  for (const char c : value) {
    xml += std::string_view("<>&\"").find(c) == std::string_view::npos ? std::string(1, c)
                                                                       : "&#" + std::to_string(c) + ";";
  }
  return xml + '"';
}

template <std::size_t size>
std::string_view textOf(const char (&field)[size]) {
  return {field, strnlen(field, size)};
}

std::string cellOf(ParamId id) {
  const auto index = pluginInfo().findParam(id);
  if (!index) return "<cell><layer type=\"display\"/></cell>\n";
  const char* type = pluginInfo().params[*index].type == ParamType::Bool ? "switch" : "knob";
  return "<cell><layer" + attribute("type", type) + attribute("parameterID", std::to_string(id)) +
         "/></cell>\n";
}

std::string representationOf(const vst::RepresentationInfo& remote) {
  const PluginInfo& info = pluginInfo();
  const auto [a, b, c, d] = info.vst3ClassId;
  char classId[33];
  (void)std::snprintf(classId, sizeof classId, "%08X%08X%08X%08X", a, b, c, d);
  std::string xml = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<vstXML version=\"1.0\">\n";
  xml += "<plugin" + attribute("classID", classId) + attribute("name", info.name) +
         attribute("vendor", info.vendor) + "/>\n";
  xml += "<representation" + attribute("name", textOf(remote.name)) +
         attribute("vendor", textOf(remote.vendor)) + attribute("version", textOf(remote.version)) + ">\n";
  for (const RemotePage& page : info.remotePages) {
    xml += "<page" + attribute("name", page.name) + ">\n";
    for (const ParamId id : page.params) xml += cellOf(id);
    xml += "</page>\n";
  }
  return xml + "</representation>\n</vstXML>\n";
}

}  // namespace

tresult PLUGIN_API RemoteControls::getXmlRepresentationStream(vst::RepresentationInfo& info,
                                                              sb::IBStream* stream) {
  if (stream == nullptr) return kInvalidArgument;
  const std::string_view name = textOf(info.name);
  if (name != GENERIC && name != GENERIC_8_CELLS && name != QUICK_CONTROL_8_CELLS) return kResultFalse;
  return resultOf(guarded("cannot describe the remote controls", [&] {
    const std::string xml = representationOf(info);
    writeAll({reinterpret_cast<const std::uint8_t*>(xml.data()), xml.size()}, writerOf(stream));
  }));
}

}  // namespace trimpot::vst3
