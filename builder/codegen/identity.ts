/** How each format names and files a plugin. */
import { createHash } from "node:crypto";
import type { PluginConfig } from "../../config/index.js";
import type { categories } from "../../config/plugin.js";
import { layoutsOf } from "../config/defaults.js";

/** 32 hex digits: the start of the SHA-256 of "trimpot:" and the id. Saved projects rely on it for good. */
export function vst3ClassId({ id }: Pick<PluginConfig, "id">): string {
  return createHash("sha256").update(`trimpot:${id}`).digest("hex").slice(0, 32).toUpperCase();
}

const vst3Names: Record<(typeof categories)[number], string> = {
  analyzer: "Analyzer",
  compressor: "Dynamics",
  delay: "Delay",
  distortion: "Distortion",
  drum: "Drum",
  equalizer: "EQ",
  filter: "Filter",
  mastering: "Mastering",
  modulation: "Modulation",
  "pitch-shifter": "Pitch Shift",
  reverb: "Reverb",
  sampler: "Sampler",
  synthesizer: "Synth",
  utility: "Tools",
};

/** VST3 has no note effects; hosts route notes only to an instrument. */
export function vst3Categories({ kind = "effect", categories = [] }: PluginConfig): string[] {
  return [kind === "effect" ? "Fx" : "Instrument", ...new Set(categories.map((name) => vst3Names[name]))];
}

export function clapFeatures(config: PluginConfig): string[] {
  const { kind = "effect", categories = [] } = config;
  const widths = layoutsOf(config).flatMap(({ outputs }) => ["mono", "stereo"][outputs - 1] ?? []);
  return [...new Set([kind === "effect" ? "audio-effect" : kind, ...categories, ...widths])];
}
