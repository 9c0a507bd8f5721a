import { createRequire } from "node:module";
import type { Samples } from "trimpot/dsp";
import { buildTool } from "../../builder/tools.js";

/** `reset`, then `setTargetValue`, then `fill`. */
export interface Move {
  steps: number;
  skipRemaining: boolean;
  target: number;
  ticks: number;
}

/** Gives each move's ticks followed by its `getRemainingSamples`. */
type Smooth = (moves: readonly Move[], precision: "float" | "double") => Float64Array;

type MeterOption =
  "sampleRate" | "order" | "window" | "overlap" | "bands" | "decaySeconds" | "peakHoldSeconds";

export interface DspAddon {
  /** The number of each available engine, by name. */
  engines(): Record<string, number>;
  /** In the precision of `source`. */
  transform(
    source: Samples,
    how: { size: number; engine: number; complex: boolean; inverse: boolean },
  ): Samples;
  linear: Smooth;
  exponential: Smooth;
  /** The analyzer on both channels, and the level meter on the left one. */
  meter(
    left: Float32Array,
    right: Float32Array,
    options: Record<MeterOption | "blockSize", number>,
  ): Record<"bands" | "peaks" | "frequencies", Float32Array> & { peakDb: number; rmsDb: number };
}

export async function loadAddon(): Promise<DspAddon> {
  return createRequire(import.meta.url)(await buildTool("trimpot_dsp_addon"));
}
