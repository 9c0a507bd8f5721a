import {
  channel,
  frequencyResponse,
  impulse,
  noise,
  peak,
  peakDb,
  rms,
  signal,
  silence,
  sine,
  slice,
  spectrum,
  sweep,
} from "trimpot/testing";
import { expect, test } from "vitest";

test("a sine has the peak and RMS of its formula, and NaN shows in both", () => {
  expect(peak(sine({ amplitude: 0.25 }))).toBe(0.25);
  expect(rms(sine({ amplitude: 0.25 }))).toBeCloseTo(0.25 / Math.SQRT2, 7);
  expect(peakDb(silence())).toBe(-Infinity);
  const spoilt = signal((i) => (i === 3 ? Number.NaN : 1), { frames: 9 });
  expect([peak(spoilt), rms(spoilt)]).toEqual([Number.NaN, Number.NaN]);
});

test.each([100, 440, 1001.3, 15000])("a spectrum finds a sine at %d Hz, at its level", (frequency) => {
  const found = spectrum(sine({ frequency, amplitude: 0.1 }));
  expect(Math.abs(found.peakFrequency - frequency)).toBeLessThan(0.05);
  expect(found.at(frequency)).toBeCloseTo(-20, 1);
  expect(found.at(frequency + 1000)).toBeLessThan(-110);
});

test("a sweep passes the geometric mean of its ends half way", () => {
  const middle = slice(sweep({ from: 100, to: 10000, seconds: 4 }), 96000 - 512, 96000 + 512);
  expect(spectrum(middle).peakFrequency / 1000).toBeCloseTo(1, 2);
});

test("noise is uniform, repeats for a seed, and differs between seeds and channels", () => {
  const audio = noise({ seed: 5, amplitude: 1 });
  expect(rms(audio)).toBeCloseTo(1 / Math.sqrt(3), 2);
  expect(audio).toNullAgainst(noise({ seed: 5, amplitude: 1 }), { toleranceDb: -Infinity });
  expect(audio).not.toNullAgainst(noise({ seed: 6, amplitude: 1 }));
  const [left, right] = [channel(audio, 0), channel(audio, 1)];
  expect(rms(left.map((sample, i) => sample - (right[i] ?? 0)))).toBeCloseTo(Math.sqrt(2 / 3), 1);
});

test.each([
  ["an impulse", impulse()],
  ["a sweep", sweep()],
])("the response of a two-point average, measured with %s, is its cosine", (_, input) => {
  const x = channel(input);
  const output = signal((i) => ((x[i] ?? 0) + (x[i - 1] ?? 0)) / 2, { frames: x.length + 1 });
  const response = frequencyResponse(input, output);
  for (const frequency of [100, 5000, 16000]) {
    const angle = (Math.PI * frequency) / 48000;
    expect(response.at(frequency)).toBeCloseTo(20 * Math.log10(Math.cos(angle)), 3);
    expect(response.phaseAt(frequency)).toBeCloseTo(-angle, 4);
  }
});
