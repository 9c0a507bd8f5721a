import { param, paramId } from "trimpot";
import { describe, expect, test } from "vitest";
import { enumeratorNames } from "../../builder/codegen/cpp.js";
import { hostNames } from "../../builder/codegen/host-names.js";
import { remotePages } from "../../builder/codegen/remote-pages.js";
import { checkConfig } from "../../builder/config/check.js";
import { loadProject } from "../../builder/config/load.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

const range = { name: "Gain", min: -60, max: 12, default: 0 };
const gain = param.float(range);
const wave = param.choice({ name: "Wave", choices: ["Saw", "Sine"], default: "Saw" });
const base = {
  id: "com.example.test",
  name: "Test",
  vendor: "Example",
  version: "1.0.0",
  params: { gain, wave },
};
const withGain = (change: object) => ({ params: { gain: { ...gain, ...change } } });

describe("a config's error names the key and the cause", () => {
  test.each([
    ["params.gain.default is 20, outside -60…12", withGain({ default: 20 })],
    ["params.gain.min is 12, not below max", withGain({ min: 12 })],
    ["params.gain.max is NaN, not a finite number", withGain({ max: Number.NaN })],
    ["params.gain.name is missing", withGain({ name: undefined })],
    ["params.gain.unti is not an option", withGain({ unti: "dB" })],
    ['params.gain.skew is "log", which needs a min above 0', withGain({ skew: "log" })],
    ["params.gain.skew.center is 12, not between", withGain({ skew: { center: 12 } })],
    ["A key of params.gain.labels is 99, outside", withGain({ labels: { 99: "Loud" } })],
    ['params.gain.modulation is "note", which needs notes.input', withGain({ modulation: "note" })],
    ["params.gain must be made with param.float", { params: { gain: range } }],
    ["params.steps.max is 1.5, not a whole number", { params: { steps: param.int({ ...range, max: 1.5 }) } }],
    [
      'params.wave.default is "Tri", not one of "Saw", "Sine"',
      { params: { wave: { ...wave, default: "Tri" } } },
    ],
    ['params.wave has "Saw" twice', { params: { wave: { ...wave, choices: ["Saw", "Saw"] } } }],
    ["The key of params.default is reserved in C++", { params: { default: gain } }],
    ['The key of params["low cut"] must be a lower-case letter', { params: { "low cut": gain } }],
    ["params.bypass is built in", { params: { bypass: gain } }],
    ["id must be reverse-DNS", { id: "gain" }],
    ["name is longer than 63 bytes", { name: "é".repeat(32) }],
    ["vendor has a control character", { vendor: "a\0b" }],
    ['kind is "synth", not one of "effect"', { kind: "synth" }],
    [
      "streams.scope.length is 0, and must be at least 1",
      { streams: { scope: { type: "float32", length: 0 } } },
    ],
    ['presets["Loud"].params.gain is 13, outside', { presets: { Loud: { params: { gain: 13 } } } }],
    [
      'presets["Loud"].params.toString is not a parameter',
      { presets: { Loud: { params: { toString: 1 } } } },
    ],
    [
      "audio.layouts must all have inputs",
      { audio: { layouts: [0, 2].map((inputs) => ({ inputs, outputs: 2 })) } },
    ],
    [
      "editor.allowedOrigins[0] must be an origin",
      { editor: { width: 99, height: 99, allowedOrigins: ["https://a.b/c"] } },
    ],
    [
      "editor.width is 99, outside minSize…maxSize",
      { editor: { width: 99, height: 99, minSize: { width: 100, height: 50 } } },
    ],
  ])("%s", (message, change) => {
    expect(() => checkConfig({ ...base, ...change })).toThrow(`plugin.config.ts: ${message}`);
  });

  test("two keys with one id", () => {
    expect(paramId("costarring")).toBe(paramId("liquid"));
    expect(() => checkConfig({ ...base, params: { costarring: gain, liquid: gain } })).toThrow(
      /params.liquid and params.costarring get the same id/,
    );
  });

  test.each([
    [/does not compile[\s\S]*plugin.config.ts:1/, "export default {"],
    [/Duplicate key "a"/, "export default { params: { a: 1, a: 2 } };"],
    [/threw Error: no/, 'throw new Error("no");'],
    [/must end in: export default/, "export const config = {};"],
  ])("a file that gives %s", async (message, source) => {
    await expect(loadProject(writeFiles(temporaryFolder(), { "plugin.config.ts": source }))).rejects.toThrow(
      message,
    );
  });
});

test("any choice gets a C++ name of its own", () => {
  expect(
    enumeratorNames(["Low pass", "lowPass", "LP 24", "1/8", "1/8.", "音", "Été", "NULL", "Choice1"]),
  ).toEqual(["LowPass", "Choice1", "Lp24", "Is1_8", "Choice4", "Choice5", "Ete", "Null", "Choice8"]);
});

test.each([
  [
    ["Amp/Attack", "Filter/Attack", "Filter/Cutoff"],
    ["Amp Attack", "Filter Attack", "Cutoff"],
  ],
  [
    ["A/Env/Rise", "B/Env/Rise", "B/Lfo/rise"],
    ["A Env Rise", "B Env Rise", "Lfo rise"],
  ],
  [
    ["Bypass", "EQ/Bypass"],
    ["Bypass", "EQ Bypass"],
  ],
  [
    ["Gain", "Gain", "Gain 2"],
    ["Gain", "Gain 3", "Gain 2"],
  ],
  [
    ["é".repeat(63), "é".repeat(63)],
    ["é".repeat(63), `${"é".repeat(62)} 2`],
  ],
])("hosts can tell %j apart", (paths, names) => {
  const params = paths.map((path) => ({
    name: path.split("/").at(-1),
    group: path.split("/").slice(0, -1).join("/"),
  }));
  expect(hostNames(params as never)).toEqual(names);
});

test("a group of more than eight parameters gets further pages for hardware controllers", () => {
  const params = Object.fromEntries(
    Array.from({ length: 9 }, (_, i) => [`band${i}`, { ...gain, group: "EQ" }]),
  );
  const pages = remotePages({ ...base, params });
  expect(pages.map(({ name, params }) => [name, params.filter(Boolean).length])).toEqual([
    ["EQ", 8],
    ["EQ 2", 1],
  ]);
  expect(remotePages({ ...base, params, remoteControls: {} })).toEqual([]);
});

test.each([
  ['remoteControls["Main"] has "gian"', { remoteControls: { Main: ["gian"] } }],
  ["remoteControls.Main", { remoteControls: { Main: Array(9).fill("gain") } }],
  ["notes.mpe needs notes.input", { notes: { mpe: true } }],
  ["must be a key from 0 to 127", { notes: { input: true, names: { 128: "High" } } }],
])("a config is refused with: %s", (message, change) => {
  expect(() => checkConfig({ ...base, ...change })).toThrow(message);
});
