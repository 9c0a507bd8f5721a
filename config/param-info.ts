/** Parameters with every default filled in, and their range arithmetic. Twin of `core/src/param.cpp`. */
import { type Param, param } from "./params.js";
import type { PluginConfig } from "./plugin.js";
import { formerNames } from "./renames.js";

export interface ParamInfo {
  readonly id: number;
  readonly key: string;
  readonly type: Param["type"];
  readonly name: string;
  readonly group: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  /** A plain number, for bools and choices too. */
  readonly default: number;
  /** The exponent in normalized = proportion ^ skew, or `"log"`. */
  readonly skew: number | "log";
  readonly decimals: number;
  /** Text takes up to so many decimals, to give a small value three digits. */
  readonly maxDecimals?: number;
  readonly format: "plain" | "frequency" | "percent" | "custom";
  /** Text for particular values; every value of a bool or a choice has one. */
  readonly labels: readonly { readonly value: number; readonly text: string }[];
  readonly hidden: boolean;
  readonly readOnly: boolean;
  readonly automatable: boolean;
  readonly modulation: "none" | "mono" | "note";
  readonly isBypass: boolean;
}

/**
 * The id that hosts store: 32-bit FNV-1a of the key, less the top bit, which VST3 keeps for hosts. A renamed
 * parameter has that of its oldest key.
 */
export function paramId(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return hash & 0x7fffffff;
}

type Range = Pick<ParamInfo, "min" | "max" | "default" | "labels"> & Partial<ParamInfo>;

function rangeOf(p: Param): Range {
  if (p.type === "bool" || p.type === "choice") {
    const texts = p.type === "bool" ? (p.labels ?? ["Off", "On"]) : p.choices;
    return {
      min: 0,
      max: texts.length - 1,
      default: plainValue(p, p.default),
      labels: texts.map((text, value) => ({ value, text })),
    };
  }
  const range: Range = {
    min: p.min,
    max: p.max,
    default: p.default,
    unit: p.unit ?? { frequency: "Hz", percent: "%", custom: "", plain: "" }[p.format ?? "plain"],
    format: p.format ?? "plain",
    labels: Object.entries(p.labels ?? {}).map(([value, text]) => ({ value: Number(value), text })),
  };
  if (p.type === "int") return range;
  const span = (p.max - p.min) * (p.format === "percent" ? 100 : 1);
  const skew =
    typeof p.skew === "object"
      ? Math.log(0.5) / Math.log((p.skew.center - p.min) / (p.max - p.min))
      : (p.skew ?? 1);
  const decimals = p.decimals ?? (span <= 10 ? 2 : span <= 1000 ? 1 : 0);
  const fine = skew === "log" ? 6 : skew < 1 && p.min >= 0 ? decimals + 2 : decimals;
  const maxDecimals = p.decimals ?? Math.min(6, Math.max(fine, Math.ceil(Math.log10(50 / span))));
  return { ...range, skew, decimals, maxDecimals, modulation: p.modulation ?? "none" };
}

export function describeParam(key: string, p: Param): ParamInfo {
  return {
    id: paramId(formerNames(p.renamedFrom)[0] ?? key),
    key,
    type: p.type,
    name: p.name,
    group: p.group ?? "",
    unit: "",
    skew: 1,
    decimals: 0,
    format: "plain",
    hidden: p.hidden ?? false,
    readOnly: p.readOnly ?? false,
    automatable: p.automatable ?? !p.readOnly,
    modulation: "none",
    isBypass: false,
    ...rangeOf(p),
  };
}

export function hasBypass(config: PluginConfig): boolean {
  return config.bypass ?? (config.kind ?? "effect") === "effect";
}

/** Every parameter in the host's order: as declared, then the built-in bypass. */
export function describeParams(config: PluginConfig): ParamInfo[] {
  const infos = Object.entries(config.params ?? {}).map(([key, p]) => describeParam(key, p));
  if (hasBypass(config)) {
    infos.push({
      ...describeParam("bypass", param.bool({ name: "Bypass", default: false })),
      isBypass: true,
    });
  }
  return infos;
}

/** The number that stands for a value: 0 or 1 for a bool, the index for a choice (−1 if there is none). */
export function plainValue(p: Param, value: number | boolean | string): number {
  return p.type === "choice" && typeof value === "string" ? p.choices.indexOf(value) : Number(value);
}

/** The nearest value that the parameter can take. */
export function clampValue(info: ParamInfo, plain: number): number {
  if (Number.isNaN(plain)) return info.default;
  const value = Math.min(info.max, Math.max(info.min, plain));
  if (info.type !== "float") return Math.floor(value + 0.5);
  // Rounding in a host's normalized value must not turn 0 dB into 7e-15 dB.
  return info.min < 0 && info.max > 0 && Math.abs(value) < (info.max - info.min) * 1e-13 ? 0 : value;
}

export function toNormalized(info: ParamInfo, plain: number): number {
  const value = clampValue(info, plain);
  if (info.skew === "log") return Math.log(value / info.min) / Math.log(info.max / info.min);
  return ((value - info.min) / (info.max - info.min)) ** info.skew;
}

export function fromNormalized(info: ParamInfo, normalized: number): number {
  if (normalized >= 1) return info.max;
  const n = Math.max(0, normalized);
  const span = info.max - info.min;
  // Steps share the travel equally, as VST3 lays down.
  if (info.type !== "float") return clampValue(info, info.min + Math.floor(n * (span + 1)));
  if (info.skew === "log") return clampValue(info, info.min * (info.max / info.min) ** n);
  return clampValue(info, info.min + span * n ** (1 / info.skew));
}
