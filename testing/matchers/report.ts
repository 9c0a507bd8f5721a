/** One HTML file that shows how two pieces of audio differ. It has no script, and loads nothing. */
import { type Audio, frameCount, type Samples, slice } from "../audio.js";
import { counted, formatSample, type Mismatch } from "../compare.js";
import { peak, toDb } from "../measures.js";
import { closeUpFigure, errorFigure, type Signals, spectrumFigure, waveformFigure } from "./figures.js";
import { encodeWav } from "./wav.js";

export interface ReportContent {
  readonly test: string;
  /** What the audio was compared with. */
  readonly against: string;
  readonly expected: Audio<Samples>;
  readonly actual: Audio<Samples>;
  readonly difference: Audio<Samples>;
  readonly mismatch: Mismatch;
}

/** Plots cover everything, but players and spectra only this much, from a little before the first fault. */
const excerptSeconds = 20;
const maxWaveforms = 8;

const css = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --text: #1b1f27; --soft: #5b6472; --rule: #e1e4ea;
  --expected: #2f6fde; --actual: #d9730d; --difference: #c9304f }
@media (prefers-color-scheme: dark) { :root { --page: #111318; --card: #1a1d24; --text: #e8eaef; --soft: #9aa3b2;
  --rule: #2b303a; --expected: #6ea2ff; --actual: #ffae57; --difference: #ff6b87 } }
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif }
main { max-width: 1040px; margin: auto; padding: 32px 20px 48px; display: grid; gap: 14px }
h1 { margin: 4px 0; font-size: 26px; line-height: 1.2 } h2 { margin: 0; font-size: 15px }
p { margin: 0; color: var(--soft); overflow-wrap: anywhere } header { margin-bottom: 6px }
header b { color: var(--difference) }
section, .row > div { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; padding: 14px 16px }
.row { display: grid; gap: 14px; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)) }
.row strong { display: block; font-size: 22px; font-variant-numeric: tabular-nums } .row p, .key { font-size: 13px }
.title { display: flex; flex-wrap: wrap; gap: 4px 16px; align-items: baseline; margin-bottom: 6px }
.title h2 { margin-right: auto }
.expected { --ink: var(--expected) } .actual { --ink: var(--actual) } .difference { --ink: var(--difference) }
.key::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 3px;
  background: var(--ink) }
.key.mark::before { height: 0; width: 14px; border-top: 2px dashed var(--text); border-radius: 0; vertical-align: middle }
h2.key { font-size: 15px } audio { width: 100%; height: 36px; margin-top: 8px }
svg { display: block; width: 100% } text { fill: var(--soft); font-size: 11px }
polyline { fill: none; stroke: var(--ink); stroke-width: 1.25; stroke-linejoin: round } circle { fill: var(--ink) }
polyline.expected { stroke-width: 3.5; opacity: .6 }
polygon { fill: var(--ink); fill-opacity: .3; stroke: var(--ink); stroke-linejoin: round }
polygon.expected { stroke-width: 3; stroke-opacity: .6 }
polyline.grid { stroke: var(--rule); stroke-width: 1 } polyline.mark { stroke: var(--text); stroke-dasharray: 4 4 }`;

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
const decibels = (level: number): string => `${Number(level.toFixed(1))} dB`.replace("-", "−");

function mapSamples({ sampleRate, channels }: Audio<Samples>, change: (sample: number) => number): Audio {
  return { sampleRate, channels: channels.map((samples) => new Float32Array(samples).map(change)) };
}

const tile = (label: string, value: string, note: string): string =>
  `<div><p>${label}</p><strong>${value}</strong><p>${note}</p></div>`;

function section(title: string, keys: Readonly<Record<string, string>>, body: string): string {
  const legend = Object.entries(keys).map(([className, text]) => `<p class="key ${className}">${text}</p>`);
  return `<section><div class="title"><h2>${title}</h2>${legend.join("")}</div>${body}</section>`;
}

function player(name: keyof Signals, title: string, audio: Audio, note: string): string {
  const source = `data:audio/wav;base64,${encodeWav(audio).toString("base64")}`;
  return `<div><h2 class="key ${name}">${title}</h2><p>${note}</p><audio controls aria-label="${title}" src="${source}"></audio></div>`;
}

function facts({ mismatch, actual }: ReportContent): string {
  const { first, worst, badSamples, comparedSamples, toleranceDb } = mismatch;
  if (!first || !worst) return "";
  const share = (100 * badSamples) / comparedSamples;
  const tolerance =
    toleranceDb === -Infinity ? "None is allowed" : `The tolerance is ${decibels(toleranceDb)}`;
  return `<div class="row">${[
    tile(
      "Worst error",
      worst.errorDb === Infinity ? "Not finite" : decibels(worst.errorDb),
      `${tolerance}. At frame ${worst.frame}, channel ${worst.channel}.`,
    ),
    tile(
      "First bad frame",
      String(first.frame),
      `${(first.frame / actual.sampleRate).toFixed(4)} s, channel ${first.channel}: ${formatSample(first.actual)} in place of ${formatSample(first.expected)}.`,
    ),
    tile(
      "Bad samples",
      share < 0.1 ? String(badSamples) : `${share.toFixed(1)} %`,
      `${badSamples} of ${comparedSamples}.`,
    ),
  ].join("")}</div>`;
}

export function createReport(content: ReportContent): string {
  const { test, against, mismatch } = content;
  const { first, worst, shape, explanation } = mismatch;
  const each = (make: (name: keyof Signals) => Audio): Signals => ({
    expected: make("expected"),
    actual: make("actual"),
    difference: make("difference"),
  });
  const signals = each((name) =>
    mapSamples(content[name], (sample) => (Number.isFinite(sample) ? sample : Number(name === "difference"))),
  );
  const { sampleRate } = signals.actual;
  const isLong =
    Math.max(frameCount(signals.actual), frameCount(signals.expected)) > excerptSeconds * sampleRate;
  const start = isLong ? Math.max(0, Math.round((first?.frame ?? 0) - sampleRate)) : 0;
  const excerpts = each((name) =>
    slice(signals[name], start, start + Math.round(excerptSeconds * sampleRate)),
  );
  const summary = (audio: Audio): string =>
    isLong
      ? `${excerptSeconds} s from ${(start / sampleRate).toFixed(1)} s`
      : `${(frameCount(audio) / audio.sampleRate).toFixed(2)} s, ${counted(audio.channels.length, "channel")}, ${audio.sampleRate} Hz`;
  // The difference is mostly too quiet to hear, so it plays at a fixed, moderate level.
  const boost = 0.25 / (peak(excerpts.difference) || 0.25);
  const both = { expected: "Expected", actual: "Actual" };
  const channelCount = Math.max(signals.actual.channels.length, signals.expected.channels.length);
  const headline =
    [...shape, explanation ?? []].flat().join(" ") ||
    (worst?.errorDb === Infinity ? "The audio is not finite." : "The audio has changed.");
  const shown = worst?.channel ?? 0;

  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escapeHtml(test)}</title><style>${css}</style></head><body><main>
<header><p><b>Failed</b> · ${escapeHtml(test)}</p><h1>${escapeHtml(headline)}</h1><p>Compared with ${escapeHtml(against)}</p></header>
${facts(content)}
<div class="row">${player("expected", "Expected", excerpts.expected, summary(signals.expected))}
${player("actual", "Actual", excerpts.actual, summary(signals.actual))}
${player(
  "difference",
  "Difference",
  mapSamples(excerpts.difference, (sample) => sample * boost),
  `Played ${decibels(Math.abs(toDb(boost)))} ${boost < 1 ? "quieter" : "louder"}`,
)}</div>
${section("Error over time", { difference: "Difference", mark: "Tolerance" }, errorFigure(signals, mismatch))}
${Array.from({ length: Math.min(channelCount, maxWaveforms) }, (_, c) => section(`Waveform, channel ${c}`, first ? { ...both, mark: "First bad frame" } : both, waveformFigure(signals, mismatch, c))).join("\n")}
${first ? section(`Around frame ${first.frame}, channel ${first.channel}`, both, closeUpFigure(signals, first.frame, first.channel)) : ""}
${section(`Spectrum, channel ${shown}`, { ...both, difference: "Difference" }, spectrumFigure(excerpts, shown))}
</main></body></html>
`;
}
