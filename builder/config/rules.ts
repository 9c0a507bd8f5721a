/** What a well-shaped config must also satisfy. Each function yields its complaints. */
import { suggest } from "../../common/nearest.js";
import type { EditorOptions, Fields, Param, PluginConfig } from "../../config/index.js";
import { describeParam, describeParams, hasBypass, paramId } from "../../config/param-info.js";
import type { FormerNames } from "../../config/params.js";
import { choiceRenames, fieldRenames, formerNames, paramRenames } from "../../config/renames.js";
import { editorSizes, layoutsOf, notePorts } from "./defaults.js";
import { limits } from "./schema.js";

/** VST3's hidden MIDI parameters start here. */
const firstReservedId = 0x7fff0000;

export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}

function* valueProblems(path: string, p: Param, value: unknown): Generator<string> {
  if (p.type === "choice") {
    const renamed = choiceRenames(p).get(value as string);
    if (renamed && !p.choices.includes(value as string)) {
      yield `${path} is ${show(value)}, which is now ${show(renamed)}: write that`;
    } else if (!p.choices.includes(value as string)) {
      yield `${path} is ${show(value)}, not one of ${p.choices.map(show).join(", ")}`;
    }
  } else if (p.type === "bool") {
    if (typeof value !== "boolean") yield `${path} is ${show(value)}, not true or false`;
  } else if (typeof value !== "number" || (p.type === "int" && !Number.isInteger(value))) {
    yield `${path} is ${show(value)}, not a ${p.type === "int" ? "whole " : ""}number`;
  } else if (!(value >= p.min && value <= p.max)) {
    yield `${path} is ${value}, outside ${p.min}…${p.max}`;
  }
}

function* paramProblems(key: string, p: Param, config: PluginConfig): Generator<string> {
  const path = `params.${key}`;
  if (p.type === "float" || p.type === "int") {
    if (p.min >= p.max) return yield `${path}.min is ${p.min}, not below max, which is ${p.max}`;
    for (const value of Object.keys(p.labels ?? {})) {
      const number = value.trim() === "" || Number.isNaN(Number(value)) ? value : Number(value);
      yield* valueProblems(`A key of ${path}.labels`, p, number);
    }
  }
  yield* valueProblems(`${path}.default`, p, p.default);
  const texts = describeParam(key, p).labels.map((label) => label.text);
  const repeated = texts.find((text, index) => texts.indexOf(text) !== index);
  if (repeated !== undefined) yield `${path} has ${show(repeated)} twice`;
  if (p.readOnly && p.automatable) yield `${path} cannot be both readOnly and automatable`;
  if (p.type !== "float") return;

  if (p.skew === "log" && p.min <= 0) yield `${path}.skew is "log", which needs a min above 0, not ${p.min}`;
  if (typeof p.skew === "object" && !(p.skew.center > p.min && p.skew.center < p.max)) {
    yield `${path}.skew.center is ${p.skew.center}, not between ${p.min} and ${p.max}`;
  }
  if (p.modulation && p.readOnly) yield `${path} cannot be both readOnly and modulated`;
  if (p.modulation === "note" && !notePorts(config).input) {
    yield `${path}.modulation is "note", which needs notes.input`;
  }
}

function* idProblems(section: string, items: readonly { key: string; id: number }[]): Generator<string> {
  const owners = new Map<number, string>();
  for (const { key, id } of items) {
    const owner = owners.get(id);
    if (owner)
      yield `${section}.${key} and ${section}.${owner} get the same id, ${id}: give the newer one another key`;
    if (id === 0 || id >= firstReservedId) yield `${section}.${key} gets an id that is reserved: rename it`;
    owners.set(id, key);
  }
}

function* audioProblems(config: PluginConfig): Generator<string> {
  const layouts = layoutsOf(config);
  const names = layouts.map(({ inputs, outputs }) => `${inputs} in, ${outputs} out`);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) yield `audio.layouts has ${repeated} twice`;
  for (const side of ["inputs", "outputs"] as const) {
    if (new Set(layouts.map((layout) => layout[side] > 0)).size > 1) {
      yield `audio.layouts must all have ${side} or all have none, since VST3 fixes the number of buses`;
    }
  }
  if (layouts[0]?.outputs === 0 && config.kind !== "note-effect") {
    yield 'audio.layouts has no outputs, which only the kind "note-effect" may lack';
  }
  if (layouts[0]?.outputs === 0 && config.bypass && !notePorts(config).output) {
    yield "bypass needs audio outputs or notes.output";
  }
  if (config.kind === "instrument" && !notePorts(config).input) yield "An instrument needs notes.input";
  for (const side of ["sidechains", "extraOutputs"] as const) {
    const keys = Object.keys(config.audio?.[side] ?? {});
    if (keys.length > limits.auxBuses) yield `audio.${side} has more than ${limits.auxBuses} buses`;
    yield* idProblems(
      `audio.${side}`,
      keys.map((key) => ({ key, id: paramId(key) })),
    );
  }
}

function fitsField(type: Fields[string], value: unknown): boolean {
  if (type === "bytes") return value instanceof Uint8Array;
  if (type === "floats") return value instanceof Float32Array && value.every(Number.isFinite);
  if (type === "string") return typeof value === "string" && !/\p{Cs}/u.test(value);
  return type === "number" ? Number.isFinite(value) : typeof value === "boolean";
}

function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

function* fieldProblems(path: string, values: object | undefined, config: PluginConfig): Generator<string> {
  for (const [key, value] of Object.entries(values ?? {})) {
    const type = own(config.state?.fields, key);
    const renamed = !type && fieldRenames(config).get(key);
    if (renamed) yield `${path}.${key} is now ${renamed}: write that key`;
    else if (!type) yield `${path}.${key} is not in state.fields`;
    else if (!fitsField(type, value)) yield `${path}.${key} is ${show(value)}, not ${type}`;
  }
}

function* presetProblems(config: PluginConfig): Generator<string> {
  for (const [name, preset] of Object.entries(config.presets ?? {})) {
    const path = `presets[${show(name)}]`;
    for (const [key, value] of Object.entries(preset.params ?? {})) {
      const p = own(config.params, key);
      const renamed = !p && paramRenames(config).get(key);
      if (renamed) yield `${path}.params.${key} is now ${renamed}: write that key`;
      else if (!p)
        yield `${path}.params.${key} is not a parameter${suggest(key, Object.keys(config.params ?? {}))}`;
      else if (p.readOnly) yield `${path}.params.${key} is not a parameter that a preset can set`;
      else yield* valueProblems(`${path}.params.${key}`, p, value);
    }
    yield* fieldProblems(`${path}.state`, preset.state, config);
  }
}

/**
 * What users have saved says nothing of the release that wrote it, so a name must mean one thing for good. That rules
 * out swaps, and an old name for a new thing.
 */
function* nameProblems(
  pathOf: (name: string) => string,
  names: readonly string[],
  renamedFrom: readonly [string, FormerNames | undefined][],
  dropped: readonly string[] = [],
): Generator<string> {
  const current = new Set(names);
  const heirs = new Map<string, string>();
  for (const [name, former] of renamedFrom) {
    if (!current.has(name)) yield `${pathOf(name)} is said to be renamed, but there is none`;
    for (const old of formerNames(former)) {
      const start = `${pathOf(name)} is renamed from ${show(old)}`;
      const heir = heirs.get(old) ?? name;
      if (old !== name && current.has(old)) {
        yield `${start}, which is still in use, so a saved value could be either's: give ${pathOf(old)} a name that has never shipped`;
      } else if (heir !== name) yield `${start}, and so is ${pathOf(heir)}: only one can take its place`;
      else if (dropped.includes(old))
        yield `${start}, which is also dropped: to keep its value, do not drop it`;
      heirs.set(old, name);
    }
  }
  for (const name of dropped.filter((old) => current.has(old))) {
    yield `${pathOf(name)} is dropped, but also in use: if it is back, do not drop it; a new one needs a name that has never shipped`;
  }
}

function* renameProblems(config: PluginConfig): Generator<string> {
  const { fields = {}, renamedFrom = {}, dropped } = config.state ?? {};
  const params = Object.entries(config.params ?? {});
  const infos = describeParams(config);
  // One that has become read-only is no longer saved.
  const readOnly = new Set(infos.filter((info) => info.readOnly).map(({ key }) => key));
  yield* nameProblems(
    (key) => `params.${key}`,
    infos.map(({ key }) => key),
    params.map(([key, p]) => [key, p.renamedFrom]),
    dropped?.params?.filter((key) => !readOnly.has(key)),
  );
  const fieldPath = (key: string): string => `state.fields.${key}`;
  yield* nameProblems(fieldPath, Object.keys(fields), Object.entries(renamedFrom), dropped?.fields);
  for (const [key, p] of params) {
    if (p.type !== "choice") continue;
    const choicePath = (text: string): string => `the choice ${show(text)} of params.${key}`;
    yield* nameProblems(choicePath, p.choices, Object.entries(p.choicesRenamedFrom ?? {}), p.droppedChoices);
  }
}

function* remoteProblems(config: PluginConfig): Generator<string> {
  for (const [name, keys] of Object.entries(config.remoteControls ?? {})) {
    for (const key of keys) {
      if (key === null || (key === "bypass" && hasBypass(config))) continue;
      const p = own(config.params, key);
      if (!p || p.readOnly)
        yield `remoteControls[${show(name)}] has ${show(key)}, not a parameter that can be set`;
    }
  }
}

function* editorProblems(editor: EditorOptions): Generator<string> {
  if (editor.entry && editor.dist) yield "editor has both entry and dist: keep one";
  if (editor.devUrl && !editor.dist) yield "editor.devUrl needs editor.dist, which a release build embeds";
  if (editor.buildCommand && !editor.dist)
    yield "editor.buildCommand needs editor.dist, the folder that it writes";
  if (editor.devCommand && !editor.devUrl)
    yield "editor.devCommand needs editor.devUrl, the address that it serves";
  const { min, max } = editorSizes(editor);
  for (const side of ["width", "height"] as const) {
    if (editor[side] < min[side] || editor[side] > max[side]) {
      yield `editor.${side} is ${editor[side]}, outside minSize…maxSize, ${min[side]}…${max[side]}`;
    }
  }
}

export function* ruleProblems(config: PluginConfig): Generator<string> {
  const params = Object.entries(config.params ?? {});
  if (params.length > limits.params) return yield `params has more than ${limits.params} entries`;
  for (const [key, p] of params) yield* paramProblems(key, p, config);
  const keys = params.map(([key]) => key);
  if (hasBypass(config) && keys.includes("bypass")) {
    yield "params.bypass is built in: remove it, or set bypass: false to keep your own";
  } else {
    const misnamed = [...renameProblems(config)];
    // A key that is used again also has its heir's id.
    yield* misnamed.length > 0 ? misnamed : idProblems("params", describeParams(config));
  }
  yield* audioProblems(config);
  for (const key of ["programChange", "mpe", "voices"] as const) {
    if (config.notes?.[key] && !notePorts(config).input) yield `notes.${key} needs notes.input`;
  }
  yield* remoteProblems(config);
  yield* fieldProblems("state.defaults", config.state?.defaults, config);
  yield* presetProblems(config);
  if (config.editor) yield* editorProblems(config.editor);
}
