/** The FFT's time as a share of FFTW's, and its error against FFTW's long double transform. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { buildTool } from "../builder/tools.js";
import type { Measurement } from "./measurement.js";

interface Timing {
  size: number;
  /** The name of the machine's widest engine. */
  best: string;
  error: number;
  /** By engine, and for `FFTW`, and for the best engine on buffers at an `offset` from a cache line. */
  nanoseconds: Record<string, number>;
}

const unit = "× FFTW";
const powersOfTwo = [256, 512, 1024, 2048, 4096, 8192, 16384];
const otherSizes = [64, 128, 480, 1000, 1009, 1920, 44100, 48000, 65521, 65536];

async function time(kind: string, sizes: readonly number[]): Promise<Timing[]> {
  const program = await buildTool("trimpot_fft_bench");
  const { stdout } = await promisify(execFile)(program, [...kind.split(" "), ...sizes.map(String)]);
  return stdout
    .trim()
    .split("\n")
    .map((line): Timing => JSON.parse(line));
}

function ratio({ nanoseconds, best }: Timing, engine = best): number {
  return (nanoseconds[engine] ?? Number.NaN) / (nanoseconds.FFTW ?? Number.NaN);
}

function meanRatio(timings: readonly Timing[], engine?: string): number {
  return Math.exp(timings.reduce((sum, timing) => sum + Math.log(ratio(timing, engine)), 0) / timings.length);
}

function ofSize(kind: string, timing: Timing): Measurement {
  const { size, best, nanoseconds, error } = timing;
  const detail = `${nanoseconds[best]} ns against ${nanoseconds.FFTW} ns, error ${error.toExponential(1)}`;
  return { name: `${kind}, ${size}`, value: ratio(timing), unit, detail };
}

function ofKind(kind: string, timings: readonly Timing[]): Measurement {
  const engines = Object.keys(timings[0]?.nanoseconds ?? {}).filter((name) => name !== "FFTW");
  const error = Math.max(...timings.map((timing) => timing.error));
  const parts = engines.map((engine) => `${engine} ${meanRatio(timings, engine).toFixed(2)}`);
  const detail = `${parts.join(", ")}; error up to ${error.toExponential(1)}`;
  return { name: `${kind}, mean of 256…16384`, value: meanRatio(timings), unit, detail };
}

export default async function bench(): Promise<Measurement[]> {
  const main = "real float forward";
  const timings = await time(main, powersOfTwo);
  const measurements: Measurement[] = [
    ...timings.map((timing) => ({ ...ofSize(main, timing), atMost: 1 })),
    { ...ofKind(main, timings), atMost: 0.8 },
  ];
  for (const type of ["real float", "complex float", "real double", "complex double"]) {
    for (const kind of [`${type} forward`, `${type} inverse`]) {
      if (kind !== main) measurements.push(ofKind(kind, await time(kind, powersOfTwo)));
    }
  }
  for (const timing of await time(main, otherSizes)) measurements.push(ofSize(main, timing));
  return measurements;
}
