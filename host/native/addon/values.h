#pragma once

// The host library's values as JavaScript's, and back. `testing/native.ts` has the types.
// [a JavaScript thread]

#include <napi.h>
#include <trimpot/host/plugin.h>

#include "stack.h"

namespace trimpot::addon {

/// Builds an object: `Fields(env)("a", 1)("b", true)`.
struct Fields : Napi::Object {
  explicit Fields(Napi::Env env) : Napi::Object(Napi::Object::New(env)) {}
  template <typename T>
  Fields& operator()(const char* key, const T& value) {
    Set(key, value);
    return *this;
  }
};

template <typename Items, typename Convert>
Napi::Array toArray(Napi::Env env, const Items& items, Convert convert) {
  Napi::Array array = Napi::Array::New(env, items.size());
  std::uint32_t index = 0;
  for (const auto& item : items) array.Set(index++, convert(item));
  return array;
}

inline Napi::Value toJs(Napi::Env env, std::span<const std::uint8_t> bytes) {
  Napi::Uint8Array array = Napi::Uint8Array::New(env, bytes.size());
  std::copy(bytes.begin(), bytes.end(), array.Data());
  return array;
}

inline std::span<const std::uint8_t> bytesOf(const Napi::Value& value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.ByteLength()};
}

inline double numberOf(const Napi::Value& value) { return value.As<Napi::Number>().DoubleValue(); }
inline std::uint32_t uintOf(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }
inline std::string textOf(const Napi::Value& value) { return value.As<Napi::String>().Utf8Value(); }
inline bool boolOf(const Napi::Value& value) { return value.ToBoolean().Value(); }

inline Napi::Value toJs(Napi::Env env, const std::vector<std::string>& texts) {
  return toArray(env, texts, [](const std::string& text) { return text; });
}

inline Napi::Value toJs(Napi::Env env, const std::vector<StackFrame>& frames) {
  return toArray(env, frames, [&](const StackFrame& frame) -> Napi::Value {
    return Fields(env)("module", frame.module)("offset", frame.offset)("symbol", frame.symbol);
  });
}

inline Napi::Value toJs(Napi::Env env, const host::Identity& from) {
  Fields to(env);
  to("format", from.format == host::Format::Clap ? "clap" : "vst3")("id", from.id)("name", from.name);
  to("vendor", from.vendor)("version", from.version)("url", from.url)("description", from.description);
  return to("features", toJs(env, from.features))("siblings", toJs(env, from.siblings));
}

inline Napi::Value toJs(Napi::Env env, const host::ParamInfo& from) {
  Fields to(env);
  to("id", from.id)("name", from.name)("group", from.group)("unit", from.unit);
  to("min", from.min)("max", from.max)("default", from.defaultValue)("stepCount", from.stepCount);
  to("automatable", from.automatable)("hidden", from.hidden)("readOnly", from.readOnly)("bypass",
                                                                                        from.bypass);
  to("list", from.list)("modulatable", from.modulatable)("modulatablePerNote", from.modulatablePerNote);
  return to("midiMapped", from.midiMapped);
}

inline Napi::Value toJs(Napi::Env env, const host::Ports& from) {
  const auto bus = [&](const host::BusInfo& info) -> Napi::Value {
    return Fields(env)("name", info.name)("channels", info.channelCount)("main", info.main);
  };
  Fields to(env);
  to("inputs", toArray(env, from.inputs, bus))("outputs", toArray(env, from.outputs, bus));
  to("noteInputs", toJs(env, from.noteInputs))("noteOutputs", toJs(env, from.noteOutputs));
  return to("float64", from.float64);
}

inline Napi::Value toJs(Napi::Env env, const host::MenuRequest& from) {
  return Fields(env)("paramId", from.paramId)("x", from.x)("y", from.y);
}

inline host::Indication indicationOf(const Napi::Value& value) {
  const auto from = value.As<Napi::Object>();
  return {uintOf(from.Get("automationState")), uintOf(from.Get("automationColor")),
          boolOf(from.Get("mapped")),          uintOf(from.Get("mappingColor")),
          textOf(from.Get("label")),           textOf(from.Get("description"))};
}

inline host::StreamOptions streamOptionsOf(const Napi::Value& value) {
  const auto from = value.As<Napi::Object>();
  host::StreamOptions options;
  if (from.Get("maxBytesPerCall").IsNumber()) options.maxBytesPerCall = uintOf(from.Get("maxBytesPerCall"));
  if (from.Get("failAfter").IsNumber()) options.failAfter = uintOf(from.Get("failAfter"));
  return options;
}

inline std::optional<host::Transport> transportOf(const Napi::Value& value) {
  if (!value.IsTypedArray()) return {};
  const auto array = value.As<Napi::Float64Array>();
  if (array.ElementLength() != 12) throw std::runtime_error("A transport has 12 numbers");
  const double* n = array.Data();
  const auto whole = [](double number) { return static_cast<std::int32_t>(number); };
  return host::Transport{n[0] != 0, n[1] != 0, n[2] != 0, n[3],        whole(n[4]), whole(n[5]),
                         n[6],      n[7],      n[8],      whole(n[9]), n[10],       n[11]};
}

Napi::Function defineReaderClass(Napi::Env env);
Napi::Function defineWriterClass(Napi::Env env);

}  // namespace trimpot::addon
