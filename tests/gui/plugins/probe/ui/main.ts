import { connect, field, knob, meter, mountEditor, select, slider, spectrum, toggle } from "trimpot/ui";
import config from "../plugin.config.js";
import { samplePanel } from "./samples.js";

const plugin = await connect(config);
const { gain, mix, voices, shape, legato } = plugin.params;

mountEditor(
  plugin,
  knob(gain),
  slider(mix),
  field(voices),
  select(shape),
  toggle(legato),
  spectrum(plugin.streams.counter, { min: 0, max: 100_000 }),
  meter(plugin.streams.levels),
);
Object.assign(globalThis, {
  plugin,
  showSamples: () => document.querySelector("main")?.prepend(samplePanel(plugin)),
});
