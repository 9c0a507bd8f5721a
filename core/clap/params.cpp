// clap.params, clap.remote-controls and clap.state.

#include "../src/guarded.h"
#include "../src/text.h"
#include "plugin.h"

namespace trimpot::clap {
namespace {

clap_param_info_flags flagsOf(const ParamInfo& param) {
  clap_param_info_flags flags = 0;
  if (param.type != ParamType::Float) flags |= CLAP_PARAM_IS_STEPPED;
  if (param.type == ParamType::Choice) flags |= clapParamIsEnum;
  if (param.hidden) flags |= CLAP_PARAM_IS_HIDDEN;
  if (param.readOnly) flags |= CLAP_PARAM_IS_READONLY;
  if (param.isBypass) flags |= CLAP_PARAM_IS_BYPASS;
  if (param.automatable) flags |= CLAP_PARAM_IS_AUTOMATABLE;
  if (param.modulation != Modulation::None) flags |= CLAP_PARAM_IS_MODULATABLE;
  if (param.modulation == Modulation::Note) {
    flags |= CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID | CLAP_PARAM_IS_MODULATABLE_PER_KEY |
             CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL;
  }
  return flags;
}

bool CLAP_ABI getInfo(const clap_plugin_t* /*plugin*/, std::uint32_t index, clap_param_info_t* out) noexcept {
  if (index >= pluginInfo().params.size() || out == nullptr) return false;
  const ParamInfo& param = pluginInfo().params[index];
  *out = {param.id,
          flagsOf(param),
          nullptr,
          {},
          {},
          clapValueOf(param, param.min),
          clapValueOf(param, param.max),
          clapValueOf(param, param.defaultValue)};
  copyText(param.hostName(), out->name);
  copyText(param.group, out->module);
  return true;
}

bool CLAP_ABI getValue(const clap_plugin_t* plugin, clap_id id, double* out) noexcept {
  const auto index = pluginInfo().findParam(id);
  if (!index || out == nullptr) return false;
  *out = clapValueOf(pluginInfo().params[*index], Plugin::runtimeOf(plugin).link().shared.values[*index]);
  return true;
}

bool CLAP_ABI valueToText(const clap_plugin_t* plugin, clap_id id, double value, char* out,
                          std::uint32_t capacity) noexcept {
  const auto index = pluginInfo().findParam(id);
  if (!index || out == nullptr || capacity == 0) return false;
  const ParamInfo& param = pluginInfo().params[*index];
  return guarded("cannot show a value", [&] {
    copyText(Plugin::runtimeOf(plugin).paramToText(param, plainOf(param, value)), {out, capacity});
  });
}

bool CLAP_ABI textToValue(const clap_plugin_t* plugin, clap_id id, const char* text, double* out) noexcept {
  const auto index = pluginInfo().findParam(id);
  if (!index || text == nullptr || out == nullptr) return false;
  const ParamInfo& param = pluginInfo().params[*index];
  std::optional<double> value;
  guarded("cannot read a value", [&] { value = Plugin::runtimeOf(plugin).textToParam(param, text); });
  if (value) *out = clapValueOf(param, *value);
  return value.has_value();
}

double CLAP_ABI convertValue(clap_id id, double value, bool toPlain) noexcept {
  const auto index = pluginInfo().findParam(id);
  if (!index || !pluginInfo().params[*index].normalizedInClap || std::isnan(value)) return value;
  const ParamInfo& param = pluginInfo().params[*index];
  if (!toPlain) return param.toNormalized(value);
  // A value of 1000 that has been there and back should not read 999.9999999999998.
  const double plain = param.fromNormalized(value);
  const double scale = std::pow(10, 12 - std::ceil(std::log10(std::abs(plain))));
  return std::isfinite(scale) ? param.clamp(std::round(plain * scale) / scale) : plain;
}

bool CLAP_ABI getRemotePage(const clap_plugin_t* /*plugin*/, std::uint32_t index,
                            clap_remote_controls_page_t* out) noexcept {
  if (index >= pluginInfo().remotePages.size() || out == nullptr) return false;
  const RemotePage& page = pluginInfo().remotePages[index];
  *out = {};
  out->page_id = page.id;
  copyText(page.section, out->section_name);
  copyText(page.name, out->page_name);
  static_assert(RemotePage::none == CLAP_INVALID_ID);
  std::ranges::copy(page.params, out->param_ids);
  return true;
}

bool CLAP_ABI saveState(const clap_plugin_t* plugin, const clap_ostream_t* stream) noexcept {
  return stream != nullptr && Plugin::runtimeOf(plugin).saveState(writerOf(stream));
}

bool CLAP_ABI loadState(const clap_plugin_t* plugin, const clap_istream_t* stream) noexcept {
  const auto read = [stream](std::span<std::uint8_t> to) {
    return stream->read(stream, to.data(), to.size());
  };
  if (stream == nullptr || !Plugin::runtimeOf(plugin).loadState(read)) return false;
  Plugin::of(plugin).valuesReplaced();
  return true;
}

}  // namespace

const clap_plugin_params_t paramsExtension{
    .count = [](const clap_plugin_t*) { return static_cast<std::uint32_t>(pluginInfo().params.size()); },
    .get_info = getInfo,
    .get_value = getValue,
    .value_to_text = valueToText,
    .text_to_value = textToValue,
    .flush = flush,
};

const PlainValues plainValuesExtension{.convert = convertValue};

const clap_plugin_remote_controls_t remoteControlsExtension{
    .count = [](const clap_plugin_t*) { return static_cast<std::uint32_t>(pluginInfo().remotePages.size()); },
    .get = getRemotePage,
};

const clap_plugin_state_t stateExtension{.save = saveState, .load = loadState};

}  // namespace trimpot::clap
