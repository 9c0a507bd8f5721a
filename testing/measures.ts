import { FFT } from "../dsp/reference/fft.js";
import { type Audio, channel, frameCount, type Samples } from "./audio.js";

/** All channels of some audio, or a single one. */
export type Measurable = Audio<Samples> | Samples;

const channelsOf = (audio: Measurable): readonly Samples[] =>
  "channels" in audio ? audio.channels : [audio];

/** Decibels with no floor: silence is −Infinity. */
export const toDb = (amplitude: number): number => 20 * Math.log10(amplitude);

/** The largest magnitude, where 1 is full scale. NaN if any sample is. */
export function peak(audio: Measurable): number {
  let largest = 0;
  for (const samples of channelsOf(audio)) {
    for (let i = 0; i < samples.length; i++) largest = Math.max(largest, Math.abs(samples[i] as number));
  }
  return largest;
}

export function rms(audio: Measurable): number {
  let sum = 0;
  let count = 0;
  for (const samples of channelsOf(audio)) {
    for (const sample of samples) sum += sample * sample;
    count += samples.length;
  }
  return count === 0 ? 0 : Math.sqrt(sum / count);
}

export const peakDb = (audio: Measurable): number => toDb(peak(audio));
export const rmsDb = (audio: Measurable): number => toDb(rms(audio));

/** Levels at evenly spaced frequencies, from 0 Hz to Nyquist. */
export interface Curve {
  readonly binHz: number;
  readonly db: Float64Array;
  /** The level in dB at a frequency. */
  at(frequency: number): number;
}

export interface Spectrum extends Curve {
  /** Of the strongest component, interpolated between bins. */
  readonly peakFrequency: number;
}

export interface FrequencyResponse extends Curve {
  /** In radians, from −π to π. */
  phaseAt(frequency: number): number;
}

function transform(fft: FFT, samples: ArrayLike<number>): { re: Float64Array; im: Float64Array } {
  const bins = fft.forward(samples);
  return { re: bins.filter((_, i) => i % 2 === 0), im: bins.filter((_, i) => i % 2 === 1) };
}

function binOf(frequency: number, binHz: number, count: number): number {
  if (frequency >= 0 && frequency <= binHz * (count - 1)) return frequency / binHz;
  throw new RangeError(`${frequency} Hz is outside 0…${binHz * (count - 1)} Hz`);
}

/** The top of the parabola through a bin and its neighbours, if that bin is a summit. */
function summit(db: Float64Array, bin: number): { bin: number; db: number } {
  const [left = Number.NaN, top = Number.NaN, right = Number.NaN] = [db[bin - 1], db[bin], db[bin + 1]];
  const shift = (left - right) / (2 * (left - 2 * top + right));
  const found = top >= left && top >= right && Number.isFinite(shift);
  return found ? { bin: bin + shift, db: top - ((left - right) * shift) / 4 } : { bin, db: top };
}

/**
 * The average spectrum of one channel, in dBFS: a full-scale sine reads 0 dB at its frequency. `size` is the
 * window's length, a power of two (default: the largest that fits, up to 16384).
 */
export function spectrum(
  audio: Audio<Samples>,
  options: { readonly channel?: number; readonly size?: number } = {},
): Spectrum {
  const samples = channel(audio, options.channel);
  const { size = 2 ** Math.min(14, Math.floor(Math.log2(samples.length))) } = options;
  if (size < 4 || size > samples.length || !Number.isInteger(Math.log2(size))) {
    throw new RangeError(`A spectrum's size must be a power of two from 4 to the length, ${samples.length}`);
  }
  // Four-term Blackman-Harris: its leakage is under −92 dB, and its main lobe is nearly a parabola in dB.
  const window = Float64Array.from({ length: size }, (_, i) => {
    const x = (2 * Math.PI * i) / size;
    return 0.35875 - 0.48829 * Math.cos(x) + 0.14128 * Math.cos(2 * x) - 0.01168 * Math.cos(3 * x);
  });
  const fft = new FFT(Math.log2(size));
  const power = new Float64Array(size / 2 + 1);
  const count = Math.ceil((samples.length - size) / (size / 4)) + 1;
  for (let n = 0; n < count; n++) {
    const start = Math.min((n * size) / 4, samples.length - size);
    const bins = fft.forward(window.map((weight, i) => weight * (samples[start + i] as number)));
    power.forEach((sum, k) => {
      power[k] = sum + (bins[2 * k] as number) ** 2 + (bins[2 * k + 1] as number) ** 2;
    });
  }
  const db = power.map((sum, k) =>
    toDb((Math.sqrt(sum / count) * (k % (size / 2) ? 2 : 1)) / (0.35875 * size)),
  );
  const binHz = audio.sampleRate / size;
  const strongest = db.reduce((best, level, k) => (level > (db[best] as number) ? k : best), 0);
  return {
    binHz,
    db,
    peakFrequency: summit(db, strongest).bin * binHz,
    at: (frequency) => summit(db, Math.round(binOf(frequency, binHz, db.length))).db,
  };
}

/** By their memory, which a slice shares. */
const leads = new WeakMap<ArrayBufferLike, Samples>();

/** Cuts a plugin's latency off a channel. A linear-phase filter rings in there, so it is kept for `frequencyResponse`. */
export function dropLatency<S extends Samples>(samples: S, frames: number): S {
  leads.set(samples.buffer, samples.subarray(0, frames));
  return samples.subarray(frames) as S;
}

/** What `dropLatency` cut from just before these samples. */
function leadOf(samples: Samples): Samples {
  const lead = leads.get(samples.buffer);
  return lead?.byteLength === samples.byteOffset ? lead : new Float32Array();
}

/**
 * What a linear plugin did to `input`, which should be an impulse or a sweep. The output must be long enough
 * to hold the whole response.
 */
export function frequencyResponse(
  input: Audio<Samples>,
  output: Audio<Samples>,
  options: { readonly channel?: number } = {},
): FrequencyResponse {
  if (input.sampleRate !== output.sampleRate) throw new RangeError("The two sample rates differ");
  const lengthOf = (audio: Audio<Samples>): number =>
    frameCount(audio) + leadOf(channel(audio, options.channel)).length;
  const order = Math.ceil(Math.log2(Math.max(lengthOf(input), lengthOf(output), 8192)));
  const fft = new FFT(order);
  const binsOf = (audio: Audio<Samples>): ReturnType<typeof transform> => {
    const padded = new Float64Array(2 ** order);
    const samples = channel(audio, options.channel);
    padded.set(samples);
    // The transform is circular, so what came before frame 0 belongs at the end.
    padded.set(leadOf(samples), padded.length - leadOf(samples).length);
    return transform(fft, padded);
  };
  const [x, y] = [binsOf(input), binsOf(output)];
  const magnitude = ({ re, im }: typeof x, k: number): number => Math.hypot(re[k] as number, im[k] as number);
  const angle = ({ re, im }: typeof x, k: number): number => Math.atan2(im[k] as number, re[k] as number);
  const db = x.re.map((_, k) => toDb(magnitude(y, k) / magnitude(x, k)));
  const binHz = input.sampleRate / 2 ** order;
  const wrap = (phase: number): number => Math.atan2(Math.sin(phase), Math.cos(phase));
  const between = (
    frequency: number,
    value: (k: number) => number,
    fold = (step: number) => step,
  ): number => {
    const bin = binOf(frequency, binHz, db.length);
    const [below, above] = [value(Math.floor(bin)), value(Math.ceil(bin))];
    return below === above ? below : below + fold(above - below) * (bin % 1);
  };
  return {
    binHz,
    db,
    at: (frequency) => between(frequency, (k) => db[k] as number),
    phaseAt: (frequency) => wrap(between(frequency, (k) => angle(y, k) - angle(x, k), wrap)),
  };
}
