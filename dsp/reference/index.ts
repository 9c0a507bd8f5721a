/** Plain twins of `trimpot::dsp`. They run in Node, in a page and in an AudioWorklet. */
export { dbToGain, gainToDb } from "./decibels.js";
export type { FFTOptions } from "./fft.js";
export { FFT } from "./fft.js";
export type { LevelMeterOptions } from "./level-meter.js";
export { LevelMeter } from "./level-meter.js";
export type { Samples } from "./samples.js";
export type { SmoothedValueOptions, SmoothingType } from "./smoothed-value.js";
export { SmoothedValue } from "./smoothed-value.js";
export type { SpectrumAnalyzerOptions, WindowType } from "./spectrum-analyzer.js";
export { SpectrumAnalyzer } from "./spectrum-analyzer.js";
