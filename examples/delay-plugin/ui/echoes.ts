import { el, type Plugin } from "trimpot/ui";
import type config from "../plugin.config.js";

const beatsShown = 8;
const maxEchoes = 64;
const rangeDb = 48;

/** `1/8 D` is three quarters of a beat. */
function beatsOf(division: string): number {
  const stretch = division.endsWith("D") ? 3 / 2 : division.endsWith("T") ? 2 / 3 : 1;
  return (4 / Number.parseInt(division.slice(2), 10)) * stretch;
}

/** What one hit becomes: the dry sound and its echoes, over two bars of the host's tempo. */
export function echoes({ params, streams }: Plugin<typeof config>): HTMLElement {
  const { time, sync, division, feedback, tone, mix } = params;
  const bars = Array.from({ length: maxEchoes + 1 }, () => el("i"));
  const delayText = el("strong");
  const tempoText = el("span");
  let tempo = 120;
  let ducked = 1;

  function draw(): void {
    const beats = sync.value ? beatsOf(division.value) : (time.value * tempo) / 60_000;
    delayText.textContent = `${Math.round((beats * 60_000) / tempo)} ms`;
    tempoText.textContent = `${tempo.toFixed(1)} BPM`;
    for (const [n, { style }] of bars.entries()) {
      const gain = n === 0 ? 1 - mix.value : mix.value * ducked * feedback.value ** (n - 1);
      style.left = `${(100 * n * beats) / beatsShown}%`;
      style.height = `${100 * Math.max(0, 1 + (20 * Math.log10(gain)) / rangeDb)}%`;
      // Each repeat passes the tone filter once more, and is drawn that much darker.
      style.setProperty("--brightness", String((0.6 + 0.4 * tone.normalized) ** Math.max(0, n - 1)));
    }
  }

  for (const param of [time, sync, division, feedback, tone, mix]) param.subscribe(draw);
  const follow = ([, newTempo = tempo, newDucked = ducked]: Float32Array): void => {
    if (newTempo === tempo && Math.abs(newDucked - ducked) < 0.005) return;
    [tempo, ducked] = [newTempo, newDucked];
    draw();
  };
  streams.status.subscribe(follow, { changedOnly: true, rate: 24 });

  const beats = Array.from({ length: beatsShown }, (_, n) => el("span", `${(n >> 2) + 1}.${(n % 4) + 1}`));
  return el(
    "figure",
    el("div", { class: "beats", "aria-hidden": "true" }, ...beats),
    el("div", { class: "echoes" }, ...bars),
    el("figcaption", delayText, tempoText),
  );
}
