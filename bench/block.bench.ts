/** What the framework adds to a block: the gain plugin against a bare multiply loop, and many parameters. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { buildProject } from "../builder/index.js";
import { buildTool } from "../builder/tools.js";
import { packagePath } from "../common/package.js";
import { type Format, impulse, loadPlugin, noise } from "../testing/index.js";
import { type Measurement, median } from "./measurement.js";

/** Nanoseconds for a block, the host's share included. */
interface Timing {
  gain: number;
  bare: number;
  steady: number;
  automated: number;
}

async function timeOnce(offset: number, ...plugins: string[]): Promise<Timing[]> {
  const program = await buildTool("trimpot_block_bench");
  const { stdout } = await promisify(execFile)(program, [String(offset), ...plugins]);
  const timings = stdout
    .trim()
    .split("\n")
    .map((line): Timing => JSON.parse(line));
  if (timings.some(({ gain }) => Math.abs(gain - 10 ** (-6 / 20)) > 1e-5))
    throw new Error("A plugin did not play at -6 dB");
  return timings;
}

/** Medians of five processes, since in about one of ten the addresses that it gets slow its stores. */
async function time(offset: number, ...plugins: string[]): Promise<Timing[]> {
  const runs: Timing[][] = [];
  for (let run = 0; run < 5; run++) runs.push(await timeOnce(offset, ...plugins));
  return plugins.map((_, i) => {
    const of = (key: keyof Timing): number => median(runs.map((timings) => timings[i]?.[key] ?? Number.NaN));
    return { gain: of("gain"), bare: of("bare"), steady: of("steady"), automated: of("automated") };
  });
}

function ratio(name: string, ours: number, peer: number, unit: string, atMost: number): Measurement {
  return {
    name,
    value: ours / peer,
    unit,
    atMost,
    detail: `${ours.toFixed(0)} ns against ${peer.toFixed(0)} ns`,
  };
}

/** A short delay with much feedback decays into denormals and stays there, unless they are flushed. */
async function timeDecay(format: Format): Promise<Measurement> {
  const plugin = await loadPlugin(packagePath("examples", "delay-plugin"), { format, watchRealtime: false });
  const inputs = [noise({ seconds: 20 }), impulse({ seconds: 20 })];
  const best = [Infinity, Infinity];
  for (let turn = 0; turn < 5; turn++) {
    for (const [i, input] of inputs.entries()) {
      const start = performance.now();
      plugin.render({ input, params: { time: 1, feedback: 0.95 } });
      best[i] = Math.min(best[i] ?? Infinity, performance.now() - start);
    }
  }
  plugin.close();
  const [usual = Number.NaN, decaying = Number.NaN] = best;
  return {
    name: `${format}: the delay after an impulse`,
    value: decaying / usual,
    unit: "× on noise",
    atMost: 2,
  };
}

export default async function measure(): Promise<Measurement[]> {
  const gain = await buildProject(packagePath("examples", "gain-plugin"));
  const many = await buildProject(packagePath("bench", "block", "many"));
  const results: Measurement[] = [];
  for (const format of ["clap", "vst3"] as const) {
    const [one, thousand] = await time(0, gain[format], many[format]);
    const [offset] = await time(4, gain[format]);
    if (!one || !thousand || !offset) throw new Error("A timing is missing");
    results.push(
      ratio(`${format}: steady stereo block of 512`, one.steady, one.bare, "× bare loop", 1.4),
      ratio(`${format}: the same, 16 bytes off a cache line`, offset.steady, offset.bare, "× bare loop", 2),
      // The margins are for timing noise, and for finding an id among a thousand.
      ratio(`${format}: 1000 parameters, steady`, thousand.steady, one.steady, "× the gain", 1.1),
      ratio(
        `${format}: 1000 parameters, one automated`,
        thousand.automated,
        one.automated,
        "× the gain",
        1.25,
      ),
      await timeDecay(format),
    );
  }
  return results;
}
