import { connect, el, group, knob, mountEditor, select, slider } from "trimpot/ui";
import config from "../plugin.config.js";
import { envelopePlot, filterPlot, scopePlot } from "./plots.js";
import "./style.css";

const plugin = await connect(config);
const { wave, tune, cutoff, resonance, attack, decay, sustain, release, level, voices } = plugin.params;

const lamps = Array.from({ length: voices.info.max }, () => el("i"));
const voiceLamps = el("div", { class: "lamps", role: "img" }, ...lamps);
voices.subscribe((count) => {
  voiceLamps.ariaLabel = `${count} voices sound`;
  for (const [index, lamp] of lamps.entries()) lamp.classList.toggle("lit", index < count);
});

mountEditor(
  plugin,
  group("Oscillator", scopePlot(plugin), select(wave, { inline: true, label: "" }), slider(tune)),
  group("Filter", filterPlot(plugin), knob(cutoff), knob(resonance)),
  group("Envelope", envelopePlot(plugin), ...[attack, decay, sustain, release].map((param) => knob(param))),
  el("footer", "Voices", voiceLamps, slider(level)),
);
