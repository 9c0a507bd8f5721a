import { type Audio, channel, frameCount, type Samples } from "./audio.js";
import { peak, toDb } from "./measures.js";

export const defaultToleranceDb = -100;

export interface Spot {
  readonly frame: number;
  readonly channel: number;
  readonly expected: number;
  readonly actual: number;
}

export interface Mismatch {
  readonly toleranceDb: number;
  /** How the rates, lengths or channel counts differ. */
  readonly shape: readonly string[];
  /** Within the part that both have. */
  readonly first?: Spot;
  readonly worst?: Spot & { readonly errorDb: number };
  readonly badSamples: number;
  readonly comparedSamples: number;
  /** A gain or a delay that would explain it all. */
  readonly explanation?: string;
}

const maxLag = 4096;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Whether `actual` is `expected` scaled and delayed. Scanning from a bad frame makes most guesses fail at once. */
function fits(
  actual: Audio<Samples>,
  expected: Audio<Samples>,
  gain: number,
  lag: number,
  limit: number,
  from: number,
): boolean {
  const length = Math.min(frameCount(actual), frameCount(expected));
  return actual.channels.every((samples, c) => {
    const wanted = channel(expected, c);
    for (let n = 0; n < length; n++) {
      const i = (from + n) % length;
      if (
        i - lag < wanted.length &&
        !(Math.abs((samples[i] as number) - gain * (wanted[i - lag] ?? 0)) <= limit)
      )
        return false;
    }
    return true;
  });
}

function explain(
  actual: Audio<Samples>,
  expected: Audio<Samples>,
  limit: number,
  from: number,
): string | undefined {
  if (peak(actual) === 0) return "It is silent.";
  if (actual.channels.length !== expected.channels.length) return undefined;
  let [product, energy] = [0, 0];
  expected.channels.forEach((wanted, c) => {
    channel(actual, c)
      .subarray(0, wanted.length)
      .forEach((sample, i) => {
        product += sample * (wanted[i] as number);
        energy += (wanted[i] as number) ** 2;
      });
  });
  const gain = product / energy;
  if (fits(actual, expected, gain, 0, Math.max(limit, 1e-6), from) && Math.abs(gain - 1) > 1e-6) {
    const level = toDb(Math.abs(gain));
    const change =
      Math.abs(level) < 1e-5
        ? []
        : [`${Number(Math.abs(level).toPrecision(3))} dB ${level > 0 ? "louder" : "quieter"}`];
    return `It is the same audio, ${[...change, ...(gain < 0 ? ["inverted"] : [])].join(" and ")}.`;
  }
  for (let lag = 1; lag <= Math.min(maxLag, frameCount(actual) / 2); lag++) {
    if (fits(actual, expected, 1, lag, limit, from))
      return `It is the same audio, ${counted(lag, "frame")} late.`;
    if (fits(actual, expected, 1, -lag, limit, from))
      return `It is the same audio, ${counted(lag, "frame")} early.`;
  }
  return undefined;
}

/** Undefined if no sample is further off than the tolerance, in dBFS. One that is not finite always is. */
export function compareAudio(
  actual: Audio<Samples>,
  expected: Audio<Samples>,
  toleranceDb = defaultToleranceDb,
): Mismatch | undefined {
  if (typeof toleranceDb !== "number" || !(toleranceDb < 0)) {
    throw new RangeError(`toleranceDb is a level below full scale, such as -100, not ${toleranceDb}`);
  }
  const limit = 10 ** (toleranceDb / 20);
  const shape = (
    [
      ["sample rate", Math.round(actual.sampleRate), Math.round(expected.sampleRate)],
      ["channel count", actual.channels.length, expected.channels.length],
      ["length in frames", frameCount(actual), frameCount(expected)],
    ] as const
  ).flatMap(([name, is, was]) => (is === was ? [] : `The ${name} is ${is}, not ${was}.`));

  let first: Spot | undefined;
  let worst: Mismatch["worst"];
  let [badSamples, comparedSamples, largest] = [0, 0, 0];
  for (const [c, samples] of actual.channels.slice(0, expected.channels.length).entries()) {
    const wanted = channel(expected, c);
    const length = Math.min(samples.length, wanted.length);
    comparedSamples += length;
    for (let frame = 0; frame < length; frame++) {
      const distance = Math.abs((samples[frame] as number) - (wanted[frame] as number));
      if (distance <= limit) continue;
      badSamples++;
      const error = Number.isNaN(distance) ? Infinity : distance;
      const spot = { frame, channel: c, expected: wanted[frame] as number, actual: samples[frame] as number };
      if (!first || frame < first.frame) first = spot;
      if (error <= largest) continue;
      largest = error;
      worst = { ...spot, errorDb: toDb(error) };
    }
  }
  if (!first && shape.length === 0) return undefined;
  const explanation = first && largest < Infinity ? explain(actual, expected, limit, first.frame) : undefined;
  return { toleranceDb, shape, first, worst, badSamples, comparedSamples, explanation };
}

export const formatSample = (value: number): string => String(Number(value.toPrecision(7)));

export function describeMismatch(
  { shape, first, worst, explanation, toleranceDb }: Mismatch,
  sampleRate: number,
): string[] {
  const lines = [...shape, ...(explanation ? [explanation] : [])];
  if (!first || !worst) return lines;
  const place = ({ frame, channel: c }: Spot): string =>
    `frame ${frame} (${(frame / sampleRate).toFixed(4)} s), channel ${c}`;
  const size = worst.errorDb === Infinity ? "a sample that is not finite" : `${worst.errorDb.toFixed(1)} dB`;
  const allowed = toleranceDb === -Infinity ? "none is allowed" : `the tolerance is ${toleranceDb} dB`;
  return [
    ...lines,
    `First bad sample: ${place(first)}: expected ${formatSample(first.expected)}, got ${formatSample(first.actual)}.`,
    `Worst error: ${size} at ${place(worst)}; ${allowed}.`,
  ];
}

/** Where the first NaN or infinity is. */
export function findNonFinite({ channels }: Audio<Samples>): string | undefined {
  const found = channels
    .map((samples, c) => ({ c, frame: samples.findIndex((sample) => !Number.isFinite(sample)) }))
    .filter(({ frame }) => frame >= 0)
    .sort((a, b) => a.frame - b.frame)[0];
  return found && `${channels[found.c]?.[found.frame]} at frame ${found.frame}, channel ${found.c}`;
}
