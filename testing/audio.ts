export type Samples = Float32Array | Float64Array;

/** Sound in memory: one array for each channel, all of one length. */
export interface Audio<S extends Samples = Float32Array> {
  readonly sampleRate: number;
  readonly channels: readonly S[];
}

/** Give one of the two. */
export interface Duration {
  readonly frames?: number;
  readonly seconds?: number;
}

export const defaultSampleRate = 48000;

export function frameCount(audio: Audio<Samples>): number {
  return audio.channels[0]?.length ?? 0;
}

/** One channel, or an error that says how many there are. */
export function channel<S extends Samples>(audio: Audio<S>, index = 0): S {
  const samples = audio.channels[index];
  if (!samples) throw new RangeError(`There is no channel ${index}: the audio has ${audio.channels.length}`);
  return samples;
}

/** Frames `start` up to `end`, sharing the original's memory. Negative positions count from the end. */
export function slice<S extends Samples>(audio: Audio<S>, start: number, end?: number): Audio<S> {
  return {
    sampleRate: audio.sampleRate,
    channels: audio.channels.map((samples) => samples.subarray(start, end) as S),
  };
}

export function requireWhole(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}

export function framesOf({ frames, seconds }: Duration, sampleRate: number): number | undefined {
  const count = frames ?? (seconds === undefined ? undefined : Math.round(seconds * sampleRate));
  return count === undefined ? undefined : requireWhole("The length in frames", count, 0, 2 ** 30);
}
