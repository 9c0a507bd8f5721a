import { call, definePlugin, event, param, stream } from "trimpot";

/** A plugin with one of everything that a page can show. */
export default definePlugin({
  id: "dev.trimpot.gallery",
  name: "Gallery",
  vendor: "Trimpot",
  version: "1.0.0",
  params: {
    gain: param.float({ name: "Gain", min: -60, max: 12, default: 0, unit: "dB" }),
    pan: param.float({ name: "Pan", min: -1, max: 1, default: 0, format: "percent", decimals: 0 }),
    mix: param.float({ name: "Mix", min: 0, max: 1, default: 0.5, format: "percent", decimals: 0 }),
    cutoff: param.float({
      name: "Cutoff",
      group: "Filter",
      min: 20,
      max: 20000,
      default: 1000,
      skew: "log",
      format: "frequency",
    }),
    mode: param.choice({ name: "Mode", group: "Filter", choices: ["Low", "Band", "High"], default: "Low" }),
    ratio: param.int({ name: "Ratio", group: "Dynamics", min: 1, max: 8, default: 2, format: "custom" }),
    reduction: param.float({
      name: "Reduction",
      group: "Dynamics",
      min: 0,
      max: 24,
      default: 0,
      unit: "dB",
      readOnly: true,
    }),
    voices: param.int({ name: "Voices", group: "Voice", min: 1, max: 16, default: 8 }),
    shape: param.choice({
      name: "Shape",
      group: "Voice",
      choices: ["Sine", "Triangle", "Sawtooth", "Square", "Noise"],
      default: "Sine",
    }),
    legato: param.bool({ name: "Legato", group: "Voice", default: false }),
    secret: param.bool({ name: "Secret", default: false, hidden: true }),
  },
  presets: {},
  streams: { spectrum: stream.float32(256), levels: stream.float32(4) },
  calls: {
    echo: call({ args: { path: "string", frames: "number" }, result: { path: "string", frames: "number" } }),
    refuse: call(),
  },
  events: { progress: event({ done: "boolean" }) },
  editor: { width: 860, height: 440 },
});
