/** The plots of a failure report. */
import { type Audio, frameCount, type Samples } from "../audio.js";
import type { Mismatch } from "../compare.js";
import { peak, spectrum, toDb } from "../measures.js";
import { type Axis, Plot, type Point, plotWidth, roundTicks } from "./plot.js";

/** With no sample that is not finite. */
export interface Signals {
  readonly expected: Audio;
  readonly actual: Audio;
  readonly difference: Audio;
}

const columns = plotWidth / 2;
const floorDb = -160;
const closeUpFrames = 64;

const linearAxis = (min: number, max: number, about: number, unit = ""): Axis => ({
  min,
  max,
  ticks: roundTicks(min, max, about),
  label: (value) => `${value}${unit}`.replace(/^-/, "−"),
});

function timeAxis({ expected, actual }: Signals): Axis {
  return linearAxis(0, Math.max(frameCount(expected), frameCount(actual), 1) / actual.sampleRate, 10, " s");
}

/** One point for each column of pixels. */
function overTime(samples: Samples, sampleRate: number, reduce: (part: Samples) => number): Point[] {
  const step = Math.ceil(samples.length / columns);
  // Columns that are shorter than a cycle would beat with it, so long audio gets overlapping ones.
  const overlap = step > 16 ? step : 0;
  return Array.from({ length: Math.ceil(samples.length / step) || 0 }, (_, i) => [
    (i * step) / sampleRate,
    reduce(samples.subarray(Math.max(0, i * step - overlap), (i + 1) * step + overlap)),
  ]);
}

function extreme(pick: (a: number, b: number) => number): (part: Samples) => number {
  return (part) => (part as Float32Array).reduce((a, b) => pick(a, b));
}

export function waveformFigure(signals: Signals, { first }: Mismatch, channel: number): string {
  const { sampleRate } = signals.actual;
  const top = 1.1 * Math.max(peak(signals.expected), peak(signals.actual)) || 1;
  const plot = new Plot(timeAxis(signals), linearAxis(-top, top, 5), 150);
  for (const name of ["expected", "actual"] as const) {
    const samples = signals[name].channels[channel];
    if (!samples) continue;
    plot.area(
      overTime(samples, sampleRate, extreme(Math.max)),
      overTime(samples, sampleRate, extreme(Math.min)),
      name,
    );
  }
  if (first) plot.marker(first.frame / sampleRate, "mark");
  return plot.toSvg(`Waveforms of channel ${channel}`);
}

export function errorFigure(signals: Signals, { toleranceDb }: Mismatch): string {
  const { sampleRate, channels } = signals.difference;
  const bottom = Math.min(floorDb, Number.isFinite(toleranceDb) ? toleranceDb - 20 : 0);
  const plot = new Plot(timeAxis(signals), linearAxis(bottom, 0, 4, " dB"), 190);
  for (const samples of channels) {
    const levels = overTime(samples, sampleRate, (part) => toDb(peak(part)));
    plot.area(
      levels,
      levels.map(([x]) => [x, bottom]),
      "difference",
    );
  }
  return plot.level(toleranceDb, "mark").toSvg("The level of the error over time");
}

export function closeUpFigure(signals: Signals, frame: number, channel: number): string {
  const start = Math.max(0, frame - closeUpFrames / 4);
  const near = (name: keyof Signals): Point[] =>
    Array.from(signals[name].channels[channel]?.subarray(start, start + closeUpFrames + 1) ?? [], (y, i) => [
      start + i,
      y,
    ]);
  const [expected, actual] = [near("expected"), near("actual")];
  const values = [...expected, ...actual].map(([, y]) => y);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low) / 10 || 0.1;
  return new Plot(linearAxis(start, start + closeUpFrames, 8), linearAxis(low - room, high + room, 5), 210)
    .marker(frame, "mark")
    .line(expected, "expected")
    .dots(expected, "expected", 4)
    .line(actual, "actual")
    .dots(actual, "actual", 2)
    .toSvg("Single samples around the first bad frame");
}

export function spectrumFigure(signals: Signals, channel: number): string {
  const nyquist = signals.actual.sampleRate / 2;
  const ticks = [20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4].filter((hz) => hz <= nyquist);
  const label = (hz: number): string => (hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`);
  const plot = new Plot(
    { min: 20, max: nyquist, log: true, ticks, label },
    linearAxis(floorDb, 0, 8, " dB"),
    280,
  );
  for (const name of ["expected", "actual", "difference"] as const) {
    const audio = signals[name];
    if (frameCount(audio) < 4 || channel >= audio.channels.length) continue;
    const { binHz, db } = spectrum(audio, { channel });
    // The highest bin of each column, so that no peak is lost.
    const highest = new Map<number, Point>();
    db.forEach((level, k) => {
      const column = Math.floor((columns * Math.log((k * binHz) / 20)) / Math.log(nyquist / 20));
      if (column >= 0 && level >= (highest.get(column)?.[1] ?? -Infinity))
        highest.set(column, [k * binHz, level]);
    });
    plot.line([...highest.values()], name);
  }
  return plot.toSvg("Spectra");
}
