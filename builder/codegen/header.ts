/** `plugin.h`: the config as C++ types, and the base class of the author's engine. */
import type { ArgFields, Fields, PluginConfig, ValuesOf } from "../../config/index.js";
import { describeParams, type ParamInfo } from "../../config/param-info.js";
import { cppDouble, cppString, enumeratorNames, lines, pascalCase } from "./cpp.js";

const fieldTypes: Record<ArgFields[string], string> = {
  number: "double",
  boolean: "bool",
  string: "::std::string",
  bytes: "::std::vector<::std::uint8_t>",
  floats: "::std::vector<float>",
  file: "::std::filesystem::path",
};

function struct(name: string, members: readonly string[]): string {
  return lines(
    `struct ${name} {`,
    members.map((member) => `  ${member};`),
    "};",
    "",
  );
}

type FieldValue = ValuesOf<Fields>[string];

function fieldInitializer(value: FieldValue | undefined): string {
  if (typeof value === "string") return `{${cppString(value)}, ${Buffer.byteLength(value)}}`;
  if (typeof value === "number") return `{${cppDouble(value)}}`;
  if (value instanceof Float32Array) return `{${[...value].map((x) => `${cppDouble(x)}F`).join(", ")}}`;
  return `{${value ?? ""}}`;
}

function record(name: string, fields: ArgFields, defaults: Partial<ValuesOf<Fields>> = {}): string {
  const initial = new Map(Object.entries(defaults));
  const keys = Object.keys(fields);
  return lines(
    struct(
      name,
      Object.entries(fields).map(
        ([key, type]) => `${fieldTypes[type]} ${key}${fieldInitializer(initial.get(key))}`,
      ),
    ),
    ["const ", ""].map((qualifier) =>
      lines(
        "template <class Visit>",
        `void visitFields([[maybe_unused]] ${qualifier}${name}& record, [[maybe_unused]] Visit& visit) {`,
        keys.map((key) => `  visit(record.${key});`),
        "}",
      ),
    ),
    "",
  );
}

const choiceType = (info: ParamInfo): string => `${pascalCase(info.key)}Choice`;
const enumerators = (info: ParamInfo): string[] => enumeratorNames(info.labels.map((label) => label.text));

function paramMember(info: ParamInfo): string {
  switch (info.type) {
    case "float":
      return `float ${info.key} = static_cast<float>(${cppDouble(info.default)})`;
    case "int":
      return `int ${info.key} = ${info.default}`;
    case "bool":
      return `bool ${info.key} = ${info.default === 1}`;
    case "choice":
      return `${choiceType(info)} ${info.key} = ${choiceType(info)}::${enumerators(info)[info.default]}`;
  }
}

export function callHandler(key: string): { name: string; args: string; result: string } {
  const type = pascalCase(key);
  return { name: `on${type}`, args: `${type}Args`, result: `${type}Result` };
}

export function generateHeader(config: PluginConfig): string {
  const params = describeParams(config);
  const streams = Object.keys(config.streams ?? {});
  const calls = Object.entries(config.calls ?? {});
  const events = Object.entries(config.events ?? {});
  const fields = config.state?.fields ?? {};
  const hasState = Object.keys(fields).length > 0;
  const float64 = config.audio?.float64 === true;
  const busIndices = (type: string, buses: object = {}): string[] =>
    Object.keys(buses).map((key, index) => `static constexpr ::trimpot::${type} ${key}{${index}}`);

  return lines(
    "// Generated from plugin.config.ts. Do not edit.",
    "// NOLINTBEGIN",
    "#pragma once",
    "",
    "#include <trimpot/engine.h>",
    "",
    calls.some(([, { args }]) => Object.values(args).includes("file")) && "#include <filesystem>\n",
    "namespace plugin {",
    "",
    params
      .filter((info) => info.type === "choice")
      .map((info) => `enum class ${choiceType(info)} : int { ${enumerators(info).join(", ")} };\n`),
    struct("Params", params.map(paramMember)),
    struct(
      "ParamIds",
      params.map(({ key, id }) => `static constexpr ::trimpot::ParamId ${key} = ${id}`),
    ),
    struct("Sidechains", busIndices("SidechainIndex", config.audio?.sidechains)),
    struct("ExtraOutputs", busIndices("ExtraOutputIndex", config.audio?.extraOutputs)),
    struct(
      "Streams",
      streams.map((key) => `::trimpot::Stream& ${key}`),
    ),
    hasState && record("State", fields, config.state?.defaults),
    calls.flatMap(([key, { args, result }]) => [
      record(callHandler(key).args, args),
      record(callHandler(key).result, result),
    ]),
    events.map(([key, { detail }]) => record(`${pascalCase(key)}Event`, detail)),
    struct(
      "Events",
      events.map(([key]) => `::trimpot::PageEvent<${pascalCase(key)}Event> ${key}`),
    ),
    "class Engine : public ::trimpot::Engine {",
    "  Params paramValues_;",
    "",
    " public:",
    "  Engine();",
    config.editor &&
      "  ::std::unique_ptr<::trimpot::IEditor> createEditor(::trimpot::EditorContext& context) override;",
    float64 && [
      "  using ::trimpot::Engine::process;",
      "  /// [audio-thread]",
      "  virtual void process(const ::trimpot::Block64& block) = 0;",
    ],
    calls.flatMap(([key]) => {
      const { name, args, result } = callHandler(key);
      return [
        "  /// A call from the page. Throwing rejects it. [main-thread]",
        `  virtual void ${name}(const ${args}& args, const ::trimpot::Reply<${result}>& reply) = 0;`,
      ];
    }),
    "",
    " protected:",
    "  /// Plain values, modulation included. [audio-thread, and in prepare]",
    "  const Params& params = paramValues_;",
    "  static constexpr ParamIds paramIds{};",
    "  static constexpr Sidechains sidechains{};",
    "  static constexpr ExtraOutputs extraOutputs{};",
    `  const Streams streams{${streams.map((_, index) => `streamAt(${index})`).join(", ")}};`,
    `  const Events events{${events.map((_, index) => `{pageOutbox(), ${index}}`).join(", ")}};`,
    hasState && "  ::trimpot::StateFields<State> state{engineLink()};",
    "",
    " private:",
    float64 && "  void dispatchBlock64(const ::trimpot::Block64& block) final { process(block); }",
    "};",
    "",
    "}  // namespace plugin",
    "// NOLINTEND",
    "",
  );
}
