import { type Audio, type Duration, defaultSampleRate, framesOf, requireWhole } from "./audio.js";
import { seededRandom } from "./random.js";

/** By default a signal is one second of stereo at 48 kHz. */
export interface SignalOptions extends Duration {
  readonly sampleRate?: number;
  readonly channels?: number;
}

export interface LevelOptions extends SignalOptions {
  /** The peak, where 1 is full scale. Default: 0.5, and 1 for an impulse. */
  readonly amplitude?: number;
}

function shapeOf(options: SignalOptions): { sampleRate: number; frames: number } {
  const { sampleRate = defaultSampleRate } = options;
  return { sampleRate, frames: framesOf(options, sampleRate) ?? Math.round(sampleRate) };
}

/** Any signal, from a function that is called in order of channel and then of frame. */
export function signal(
  sample: (frame: number, channel: number) => number,
  options: SignalOptions = {},
): Audio {
  const { sampleRate, frames } = shapeOf(options);
  const channels = Array.from({ length: requireWhole("channels", options.channels ?? 2, 1, 64) }, (_, c) => {
    const samples = new Float32Array(frames);
    for (let i = 0; i < frames; i++) samples[i] = sample(i, c);
    return samples;
  });
  return { sampleRate, channels };
}

export function silence(options: SignalOptions = {}): Audio {
  return signal(() => 0, options);
}

/** Starts at phase 0. Default: 1 kHz. */
export function sine(options: LevelOptions & { readonly frequency?: number } = {}): Audio {
  const { frequency = 1000, amplitude = 0.5 } = options;
  const step = (2 * Math.PI * frequency) / shapeOf(options).sampleRate;
  return signal((i) => amplitude * Math.sin(step * i), options);
}

/** A sine that spends the same time in each octave. Default: 20 Hz to 20 kHz, or to Nyquist if that is lower. */
export function sweep(options: LevelOptions & { readonly from?: number; readonly to?: number } = {}): Audio {
  const { sampleRate, frames } = shapeOf(options);
  const { from = 20, to = Math.min(20000, sampleRate / 2), amplitude = 0.5 } = options;
  if (!(from > 0 && to > 0)) throw new RangeError("A sweep's frequencies must be above 0");
  const growth = Math.log(to / from) / frames;
  const step = (2 * Math.PI * from) / sampleRate;
  return signal((i) => amplitude * Math.sin(step * (growth ? Math.expm1(growth * i) / growth : i)), options);
}

/** One sample, at frame `at` (default 0), in silence. */
export function impulse(options: LevelOptions & { readonly at?: number } = {}): Audio {
  const { at = 0, amplitude = 1 } = options;
  requireWhole("The impulse's frame", at, 0, shapeOf(options).frames - 1);
  return signal((i) => (i === at ? amplitude : 0), options);
}

/** Uniform white noise: different in each channel, and the same for the same seed (default 1). */
export function noise(options: LevelOptions & { readonly seed?: number } = {}): Audio {
  const { seed = 1, amplitude = 0.5 } = options;
  const random = seededRandom(seed);
  return signal(() => amplitude * (2 * random() - 1), options);
}
