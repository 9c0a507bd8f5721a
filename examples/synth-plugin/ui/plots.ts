import { el, type Plugin, svg } from "trimpot/ui";
import type config from "../plugin.config.js";

type Synth = Plugin<typeof config>;
type Curve = (x: number) => number;

const points = 256;

/** A display, and the function that draws a curve on it. Both axes run from 0 to 1. */
function plot(label: string): [display: HTMLElement, draw: (curve: Curve) => void] {
  const line = svg("polygon");
  const image = svg(
    "svg",
    { viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": label },
    line,
  );
  const draw = (curve: Curve): void => {
    const heights = Array.from({ length: points + 1 }, (_, i) => Math.max(-1, curve(i / points)));
    // The shape closes outside the view, so that only the curve shows a stroke.
    const outline = heights.map((y, i) => `${i / points},${(1 - y).toFixed(3)}`);
    line.setAttribute("points", `-1,2 -1,${1 - curve(0)} ${outline.join(" ")} 2,${1 - curve(1)} 2,2`);
  };
  return [el("div", { class: "plot" }, image), draw];
}

/** The output, magnified where it is quiet. */
export function scopePlot({ streams }: Synth): HTMLElement {
  const [display, draw] = plot("The output's waveform");
  draw(() => 0.5);
  const show = (samples: Float32Array): void => {
    const peak = samples.reduce((highest, sample) => Math.max(highest, Math.abs(sample)), 0);
    const scale = 0.4 / Math.max(peak, 0.1);
    draw((x) => 0.5 + scale * (samples[Math.round(x * (samples.length - 1))] ?? 0));
  };
  streams.scope.subscribe(show, { changedOnly: true, rate: 24 });
  return display;
}

/** The two-pole low-pass from 20 Hz to 20 kHz, between −36 and +24 dB. */
export function filterPlot({ params: { cutoff, resonance } }: Synth): HTMLElement {
  const [display, draw] = plot("The filter's response");
  const response: Curve = (x) => {
    const ratio = (20 * 1000 ** x) / cutoff.value;
    const damping = 2 - 1.9 * resonance.value;
    return (36 - 20 * Math.log10(Math.hypot(1 - ratio ** 2, damping * ratio))) / 60;
  };
  for (const param of [cutoff, resonance]) param.subscribe(() => draw(response));
  return display;
}

/** Each stage is as wide as its knob is turned, and the note is held for what is left. */
export function envelopePlot({ params: { attack, decay, sustain, release } }: Synth): HTMLElement {
  const [display, draw] = plot("The envelope");
  const width = ({ normalized }: typeof attack): number => 0.01 + 0.28 * normalized;
  const envelope: Curve = (x) => {
    const [rise, releaseAt] = [width(attack), 1 - width(release)];
    if (x < rise) return x / rise;
    if (x > releaseAt) return sustain.value * 0.01 ** ((x - releaseAt) / width(release));
    return sustain.value + (1 - sustain.value) * 0.01 ** ((x - rise) / width(decay));
  };
  for (const param of [attack, decay, sustain, release]) {
    param.subscribe(() => draw((x) => 0.05 + 0.83 * envelope(Math.max(0, x - 0.04) / 0.96)));
  }
  return display;
}
