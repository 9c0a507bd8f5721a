/**
 * A state and a preset with every value off its default. They come from the config alone, so they are the same for
 * every target, and the plugin need not run here.
 */
import type { Fields, PluginConfig } from "../../config/index.js";
import { describeParams, fromNormalized, type ParamInfo, paramId } from "../../config/param-info.js";
import { presetJson } from "../codegen/source.js";
import { encodeState, type FieldValue, type Saved } from "./saved-state.js";

export interface Sample {
  readonly state: Uint8Array;
  readonly preset: string;
}

export const sampleFiles = { state: "state.bin", preset: "preset.json" } as const;

/** Values go with the id, so that two parameters which get each other's show it. */
function paramValue(info: ParamInfo): Saved["params"][string] {
  if (info.type === "bool") return info.default === 0;
  // Any choice that is inserted moves the last.
  if (info.type === "choice") return info.labels.findLast(({ value }) => value !== info.default)?.text ?? "";
  // Near the ends, which a narrower range cuts off.
  const near = 0.05 + (info.id % 101) / 500;
  const values = [1 - near, near].map((normalized) => fromNormalized(info, normalized));
  const short = info.type === "float" ? values.map((value) => Number(value.toPrecision(3))) : [];
  const isFree = (value: number): boolean => value !== info.default && value >= info.min && value <= info.max;
  return [...short, ...values].find(isFree) ?? info.min;
}

/** A list keeps the length of its default, which an engine may count on. */
const fieldValues: Record<Fields[string], (key: string, initial: FieldValue | undefined) => FieldValue> = {
  number: (key, initial) => (initial ? Number(initial) / 2 : 1 + (paramId(key) % 7)),
  boolean: (_, initial) => !initial,
  string: (key, initial) => `${initial ?? key} (shipped)`,
  bytes: (_, initial) =>
    initial instanceof Uint8Array && initial.length > 0 ? initial.map((x) => x ^ 1) : Uint8Array.of(1, 2, 3),
  floats: (_, initial) =>
    initial instanceof Float32Array && initial.length > 0
      ? initial.map((x) => x / 2 || 0.25)
      : Float32Array.of(0.25, 0.5),
};

export function sampleOf(config: PluginConfig): Sample {
  const saved = describeParams(config).filter(({ readOnly }) => !readOnly);
  const valuesOf = (infos: readonly ParamInfo[]): Saved["params"] =>
    Object.fromEntries(infos.map((info) => [info.key, paramValue(info)]));
  const defaults = new Map(Object.entries(config.state?.defaults ?? {}));
  const state = Object.fromEntries(
    Object.entries(config.state?.fields ?? {}).map(([key, type]) => [
      key,
      fieldValues[type](key, defaults.get(key)),
    ]),
  );
  const preset = presetJson(config, { params: valuesOf(saved.filter(({ isBypass }) => !isBypass)), state });
  return {
    state: encodeState(config, { params: valuesOf(saved), state, uiState: '{"shipped":true}' }),
    preset: `${JSON.stringify(JSON.parse(preset), null, 2)}\n`,
  };
}
