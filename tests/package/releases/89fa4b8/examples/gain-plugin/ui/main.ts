import { connect, knob, meter, mountEditor, spectrum } from "trimpot/ui";
import config from "../plugin.config.js";
import "./style.css";

const plugin = await connect(config);

mountEditor(
  plugin,
  knob(plugin.params.gain, { marks: [-60, -48, -36, -24, -12, 0, 12] }),
  spectrum(plugin.streams.spectrum),
  meter(plugin.streams.levels, { rms: true, label: "Output level" }),
);
