import { call, definePlugin, event, param, stream } from "trimpot";

/** A gain whose editor subclasses `WebviewEditor`, and takes orders from a test. */
export default definePlugin({
  id: "dev.trimpot.test.probe",
  name: "Probe",
  vendor: "Trimpot",
  version: "1.0.0",
  params: {
    gain: param.float({ name: "Gain", min: -60, max: 12, default: 0, unit: "dB" }),
    mix: param.float({ name: "Mix", min: 0, max: 1, default: 0.5, format: "percent", decimals: 0 }),
    voices: param.int({ name: "Voices", min: 1, max: 16, default: 8 }),
    shape: param.choice({ name: "Shape", choices: ["Sine", "Triangle", "Square"], default: "Sine" }),
    legato: param.bool({ name: "Legato", default: false }),
    /** The editor rounds what the page sets down to an even number. */
    even: param.int({ name: "Even", min: 0, max: 100, default: 0 }),
    /** How many frames `counter` has had. */
    reading: param.float({ name: "Reading", min: 0, max: 1e6, default: 0, readOnly: true }),
  },
  presets: { Quiet: { params: { gain: -30 } } },
  streams: {
    /** Element i of the nth frame is n + i. */
    counter: stream.float32(2048),
    levels: stream.float32(2),
  },
  calls: {
    /** Also sends `echoed`. */
    echo: call({ args: { text: "string" }, result: { text: "string" } }),
    setLater: call({ args: { gain: "number" } }),
    loadSample: call({ args: { sample: "file" }, result: { path: "string", size: "number" } }),
    /** Cuts the data, or pads it with zeros. */
    resize: call({ args: { data: "bytes", size: "number" }, result: { data: "bytes" } }),
  },
  events: { echoed: event({ text: "string" }) },
  editor: { entry: "ui/main.ts", width: 480, height: 320, background: "#203040" },
});
