import {
  connect,
  field,
  group,
  knob,
  meter,
  mountEditor,
  select,
  slider,
  spectrum,
  toggle,
} from "trimpot/ui";
import config from "./config.js";

const plugin = await connect(config);
const { gain, pan, mix, cutoff, mode, ratio, reduction, voices, shape, legato } = plugin.params;

mountEditor(
  plugin,
  group("Knobs", knob(gain), knob(pan), knob(ratio)),
  group("Sliders", slider(mix), field(voices), field(reduction)),
  group("Choices", select(mode, { inline: true }), select(shape), toggle(legato)),
  slider(cutoff, { vertical: true }),
  spectrum(plugin.streams.spectrum),
  meter(plugin.streams.levels, { rms: true }),
);

Object.assign(globalThis, { plugin });
