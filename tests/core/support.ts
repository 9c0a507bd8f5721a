import type { PluginConfig } from "trimpot";
import { type Format, type LoadOptions, loadPlugin } from "trimpot/testing";
import { onTestFinished } from "vitest";
import delay from "../../examples/delay-plugin/plugin.config.js";
import gain from "../../examples/gain-plugin/plugin.config.js";
import synth from "../../examples/synth-plugin/plugin.config.js";
import { buildFixture } from "../support/plugins.js";
import habits from "./plugins/habits/plugin.config.js";
import latency from "./plugins/latency/plugin.config.js";
import notes from "./plugins/notes/plugin.config.js";
import probe from "./plugins/probe/plugin.config.js";
import transpose from "./plugins/transpose/plugin.config.js";

/** Builds once for a test file, and closes each instance when its test ends. */
function loader<const C extends PluginConfig>(folder: string, config: C) {
  let built: ReturnType<typeof buildFixture> | undefined;
  return async (format: Format = "clap", options: LoadOptions<C> = {}) => {
    built ??= buildFixture(folder);
    const plugin = await loadPlugin((await built)[format], { config, ...options });
    onTestFinished(() => plugin.close());
    return plugin;
  };
}

export const loadProbe = loader("tests/core/plugins/probe", probe);
export const loadNotes = loader("tests/core/plugins/notes", notes);
export const loadLatency = loader("tests/core/plugins/latency", latency);
export const loadHabits = loader("tests/core/plugins/habits", habits);
export const loadTranspose = loader("tests/core/plugins/transpose", transpose);
export const loadGain = loader("examples/gain-plugin", gain);
export const loadDelay = loader("examples/delay-plugin", delay);
export const loadSynth = loader("examples/synth-plugin", synth);
export { probe as probeConfig };

export const types = (items: readonly { type: string }[]) => items.map(({ type }) => type);

/** Where two signals first differ, or −1. Far quicker than `toEqual`, and NaN never matches. */
export function firstDifference(a: ArrayLike<number>, b: ArrayLike<number>, tolerance = 0): number {
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    if (!(Math.abs(a[i] - b[i]) <= tolerance)) return i;
  }
  return -1;
}

/** The frames at which a signal takes a new value, with that value. */
export function steps(samples: Float32Array | Float64Array): [number, number][] {
  return [...samples].flatMap((value, i) => (value === samples[i - 1] ? [] : [[i, value]]));
}
