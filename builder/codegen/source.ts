/** `plugin.cpp`: the config as the constant tables that the runtime reads. */
import type { AuxBus, EditorOptions, PluginConfig, Preset, Size } from "../../config/index.js";
import { describeParams, type ParamInfo, paramId } from "../../config/param-info.js";
import { choiceRenames, fieldRenames, paramRenames } from "../../config/renames.js";
import { editorSizes, layoutsOf, notePorts, stateVersion } from "../config/defaults.js";
import type { Locked } from "../config/lock.js";
import { cppDouble, cppString, lines, pascalCase } from "./cpp.js";
import { callHandler } from "./header.js";
import { hostNames } from "./host-names.js";
import { clapFeatures, vst3Categories, vst3ClassId } from "./identity.js";
import { remotePages } from "./remote-pages.js";

/** Collects arrays, each under the name of the member that points to it. */
class Tables {
  readonly definitions: string[] = [];

  /** An expression for a span of the rows. C++ has no empty arrays. */
  add(type: string, name: string, rows: readonly (string | number)[]): string {
    if (rows.length === 0) return "{}";
    this.definitions.push(
      lines(
        `constexpr ${type} ${name}[] = {`,
        rows.map((row) => `    ${row},`),
        "};",
        "",
      ),
    );
    return name;
  }
}

/** Designated, so that a change to the C++ struct cannot shift a value into another member. */
function initializer(members: Record<string, string | number | boolean>, separator = " "): string {
  const parts = Object.entries(members).map(([name, value]) => `.${name} = ${value}`);
  return `{${parts.join(`,${separator}`)}}`;
}

function paramRow(info: ParamInfo, index: number, tables: Tables, hostName: string, locked?: Locked): string {
  const labels = info.labels.map(({ value, text }) => `{${cppDouble(value)}, ${cppString(text)}}`);
  return initializer({
    id: info.id,
    key: cppString(info.key),
    name: cppString(info.name),
    group: cppString(info.group),
    unit: cppString(info.unit),
    type: `ParamType::${pascalCase(info.type)}`,
    min: cppDouble(info.min),
    max: cppDouble(info.max),
    defaultValue: cppDouble(info.default),
    skew: cppDouble(info.skew === "log" ? 1 : info.skew),
    logarithmic: info.skew === "log",
    decimals: info.decimals,
    format: `ParamFormat::${pascalCase(info.format)}`,
    labels: tables.add("ParamLabel", `labels${index}`, labels),
    hidden: info.hidden,
    readOnly: info.readOnly,
    automatable: info.automatable,
    isBypass: info.isBypass,
    modulation: `Modulation::${pascalCase(info.modulation)}`,
    offset: `offsetof(::plugin::Params, ${info.key})`,
    maxDecimals: info.maxDecimals ?? 0,
    distinctName: hostName === info.name ? "nullptr" : cppString(hostName),
    normalizedInClap: locked?.normalizedInClap.has(info.key) ?? false,
  });
}

export function presetJson(config: PluginConfig, { params, state }: Preset): string {
  const preset = { format: 1, plugin: config.id, version: stateVersion(config), params, state };
  return JSON.stringify(preset, (_, value: unknown) =>
    value instanceof Uint8Array || value instanceof Float32Array ? [...value] : value,
  );
}

function renameRows(config: PluginConfig): string[] {
  const rows = (kind: string, renames: Map<string, string>, param = ""): string[] =>
    Array.from(renames, (names) => `{Rename::Kind::${kind}, ${[...names, param].map(cppString).join(", ")}}`);
  return [
    ...rows("Param", paramRenames(config)),
    ...rows("Field", fieldRenames(config)),
    ...Object.entries(config.params ?? {}).flatMap(([key, p]) => rows("Choice", choiceRenames(p), key)),
  ];
}

function editorInitializer(editor: EditorOptions, debug: boolean, tables: Tables): string {
  const size = ({ width, height }: Size): string => `{${width}, ${height}}`;
  const { min, max } = editorSizes(editor);
  const { background = "#14161a", allowedOrigins = [] } = editor;
  return initializer({
    size: size(editor),
    minSize: size(min),
    maxSize: size(max),
    resizable: editor.resizable ?? true,
    keepAspectRatio: editor.keepAspectRatio ?? false,
    background: background.startsWith("#") ? `0x${background.slice(1).padEnd(8, "f")}` : 0,
    allowedOrigins: tables.add("const char*", "allowedOrigins", allowedOrigins.map(cppString)),
    debug,
    devUrl: cppString((debug && editor.devUrl) || ""),
    resources: "generated::resources",
  });
}

function infoInitializer(config: PluginConfig, tables: Tables, locked?: Locked): string {
  const params = describeParams(config);
  const byId = params.map(({ id }, index) => ({ id, index })).sort((a, b) => a.id - b.id);
  const rows = <T>(record: Readonly<Record<string, T>> | undefined, row: (key: string, value: T) => string) =>
    Object.entries(record ?? {}).map(([key, value]) => row(key, value));
  const busRow = (key: string, bus: AuxBus): string =>
    `{${paramId(key)}, ${cppString(bus.name)}, ${bus.channels}}`;
  const layouts = layoutsOf(config).map(({ inputs, outputs }) => `{${inputs}, ${outputs}}`);
  const fields = rows(
    config.state?.fields,
    (key, type) => `{${cppString(key)}, FieldType::${pascalCase(type)}}`,
  );
  const presets = rows(config.presets, (name, preset) => {
    const json = presetJson(config, preset);
    return `{${cppString(name)}, {${cppString(json)}, ${Buffer.byteLength(json)}}}`;
  });
  const streams = rows(config.streams, (key, { length }) => `{${cppString(key)}, ${length}}`);
  const names = hostNames(params);
  const noteNames = rows(config.notes?.names, (key, name) => `{${key}, ${cppString(name)}}`);
  const pages = remotePages(config).map(({ id, section, name, params: ids }) => {
    const knobs = ids.map((knob) => knob ?? "RemotePage::none").join(", ");
    return `{${id}U, ${cppString(section)}, ${cppString(name)}, {${knobs}}}`;
  });
  const members = {
    id: cppString(config.id),
    name: cppString(config.name),
    vendor: cppString(config.vendor),
    version: cppString(config.version),
    description: cppString(config.description ?? ""),
    url: cppString(config.url ?? ""),
    email: cppString(config.email ?? ""),
    clapFeatures: tables.add("const char*", "features", [...clapFeatures(config).map(cppString), "nullptr"]),
    vst3Categories: cppString(vst3Categories(config).join("|")),
    vst3ClassId: `{${vst3ClassId(config).replace(/.{8}/g, "0x$&, ")}}`,
    params: tables.add(
      "ParamInfo",
      "params",
      params.map((info, index) => paramRow(info, index, tables, names[index] ?? info.name, locked)),
    ),
    paramsById: tables.add(
      "std::uint32_t",
      "paramsById",
      byId.map(({ index }) => index),
    ),
    layouts: tables.add("Layout", "layouts", layouts),
    sidechains: tables.add("BusInfo", "sidechains", rows(config.audio?.sidechains, busRow)),
    extraOutputs: tables.add("BusInfo", "extraOutputs", rows(config.audio?.extraOutputs, busRow)),
    float64: config.audio?.float64 ?? false,
    noteInput: notePorts(config).input,
    noteOutput: notePorts(config).output,
    programChange: config.notes?.programChange ?? false,
    transport: config.transport ?? false,
    stateVersion: stateVersion(config),
    stateFields: tables.add("FieldInfo", "stateFields", fields),
    presets: tables.add("FactoryPreset", "presets", presets),
    streams: tables.add("StreamInfo", "streams", streams),
    calls: tables.add("const char*", "calls", rows(config.calls, cppString)),
    events: tables.add("const char*", "events", rows(config.events, cppString)),
    editor: config.editor ? "&editor" : "nullptr",
    mpe: config.notes?.mpe ?? false,
    voices: config.notes?.voices ?? 0,
    noteNames: tables.add("NoteName", "noteNames", noteNames),
    remotePages: tables.add("RemotePage", "remotePages", pages),
    renames: tables.add("Rename", "renames", renameRows(config)),
  };
  return initializer(members, "\n    ");
}

export function generateSource(config: PluginConfig, debug: boolean, locked?: Locked): string {
  const tables = new Tables();
  const editor = config.editor && editorInitializer(config.editor, debug, tables);
  const info = infoInitializer(config, tables, locked);
  const calls = Object.keys(config.calls ?? {}).map(callHandler);
  return lines(
    "// Generated from plugin.config.ts. Do not edit.",
    "// NOLINTBEGIN",
    '#include "plugin.h"',
    "",
    editor && "#include <trimpot/gui/create_editor.h>\n",
    "namespace trimpot {",
    editor && "namespace generated {\nstd::span<const Resource> resources();\n}",
    "namespace {",
    "",
    tables.definitions,
    editor && `constexpr EditorInfo editor${editor};\n`,
    `constexpr PluginInfo info${info};`,
    "",
    "}  // namespace",
    "",
    "const PluginInfo& pluginInfo() noexcept { return info; }",
    "",
    "detail::DecodedCall detail::decodeCall([[maybe_unused]] std::uint32_t index,",
    "                                       [[maybe_unused]] const detail::RecordReader& reader) {",
    calls.flatMap(({ name, args, result }, index) => [
      `  if (index == ${index}) {`,
      `    return [args = detail::readRecord<::plugin::${args}>(reader)](Engine& engine, const auto& call) {`,
      `      static_cast<::plugin::Engine&>(engine).${name}(args, Reply<::plugin::${result}>(call));`,
      "    };",
      "  }",
    ]),
    '  throw std::out_of_range("There is no such call");',
    "}",
    "",
    "}  // namespace trimpot",
    "",
    "plugin::Engine::Engine() : trimpot::Engine(trimpot::pluginInfo(), &paramValues_) {}",
    editor &&
      lines(
        "",
        "std::unique_ptr<trimpot::IEditor> plugin::Engine::createEditor(trimpot::EditorContext& context) {",
        "  return trimpot::gui::createWebviewEditor(context);",
        "}",
      ),
    "// NOLINTEND",
    "",
  );
}
