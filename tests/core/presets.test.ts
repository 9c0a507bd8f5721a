import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { temporaryFolder } from "../support/folders.js";
import { useHome } from "./home.js";
import { loadProbe, probeConfig, types } from "./support.js";

const [factoryName] = Object.keys(probeConfig.presets);
let folder = "";

beforeEach(() => {
  const home = temporaryFolder();
  useHome(home);
  folder = join(home, "data", "trimpot", "presets", probeConfig.id);
});
afterEach(() => vi.unstubAllEnvs());

async function open(files: Record<string, string | Buffer> = {}) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const plugin = await loadProbe();
  const editor = await plugin.openEditor();
  return { plugin, editor, bridge: editor.bridge };
}

const preset = (rest: object) =>
  JSON.stringify({ format: 1, plugin: probeConfig.id, version: 2, ...rest }, null, 2);

test("a factory preset sets the sound, resets what it leaves out, and keeps the bypass", async () => {
  const { plugin, editor, bridge } = await open();
  plugin.setParams({ mix: 1, bypass: true });
  await bridge.loadPreset(factoryName);
  const keys = ["level", "mode", "flag", "mix", "bypass"] as const;
  expect(keys.map((key) => plugin.getParam(key))).toEqual([2, 3, 1, 0.5, 1]);
  expect(await editor.call("getFields")).toMatchObject(probeConfig.presets[factoryName].state);
  expect(types(plugin.takeRequests())).toEqual(expect.arrayContaining(["rescanValues", "dirty"]));
  expect(await bridge.listPresets()).toEqual({
    presets: [{ name: factoryName, factory: true }],
    current: factoryName,
  });
});

test("a user's preset is one readable file, which loads again and can be deleted", async () => {
  const { plugin, bridge } = await open();
  plugin.setParams({ level: 0.1, mode: "1", flag: true, steps: 3 });
  await bridge.savePreset("Mine");
  expect(readdirSync(folder)).toEqual(["Mine.json"]);
  expect(JSON.parse(readFileSync(join(folder, "Mine.json"), "utf8"))).toMatchObject({
    format: 1,
    plugin: probeConfig.id,
    params: { level: 0.1, mode: "1", flag: true, steps: 3 },
  });
  const saved = plugin.saveState();
  await bridge.loadPreset(factoryName);
  await bridge.loadPreset("Mine");
  expect(plugin.saveState()).toEqual(saved);
  await bridge.deletePreset("Mine");
  expect(readdirSync(folder)).toEqual([]);
});

test("any name stays a name, inside the folder", async () => {
  const { bridge } = await open();
  const names = ["../up", "100%25", "A/B: <x>?", "con", "é 音"];
  for (const name of names) await bridge.savePreset(name);
  expect((await bridge.listPresets()).presets.slice(1).map(({ name }) => name)).toEqual(names);
  expect(readdirSync(folder)).toHaveLength(names.length);
  for (const name of ["", " ", "a\nb", "x".repeat(81)])
    await expect(bridge.savePreset(name)).rejects.toThrow(/1 to 80/);
  await expect(bridge.savePreset(factoryName)).rejects.toThrow(/factory/);
  await expect(bridge.deletePreset(factoryName)).rejects.toThrow(/factory/);
});

test.each([
  ["no home", undefined, /Neither XDG_DATA_HOME nor HOME is set/],
  ["a relative home", "home", /Neither XDG_DATA_HOME nor HOME is set/],
  ["a home that is no folder", "/dev/null", /Not a directory/],
])("with %s, factory presets are listed and load, and saving says why not", async (_, home, cause) => {
  const { plugin, bridge } = await open();
  vi.stubEnv("XDG_DATA_HOME", undefined);
  vi.stubEnv("HOME", home);
  expect((await bridge.listPresets()).presets).toEqual([{ name: factoryName, factory: true }]);
  await bridge.loadPreset(factoryName);
  expect(plugin.getParam("level")).toBe(2);
  await expect(bridge.savePreset("Mine")).rejects.toThrow(cause);
  await expect(bridge.loadPreset("Mine")).rejects.toThrow(/no such preset/);
  await expect(bridge.deletePreset("Mine")).rejects.toThrow(/no such preset/);
});

test("what is no preset file is neither listed nor saved over", async () => {
  const { bridge } = await open({ "Mine.json": preset({}), "notes.txt": "" });
  mkdirSync(join(folder, "Folder.json"));
  symlinkSync("Loop.json", join(folder, "Loop.json"));
  expect((await bridge.listPresets()).presets.map(({ name }) => name)).toEqual([factoryName, "Mine"]);
  await expect(bridge.savePreset("Folder")).rejects.toThrow(/another file has that name/);
});

test("a preset saved in format 1 opens whole", async () => {
  const { plugin, editor, bridge } = await open();
  copyFileSync(new URL("fixtures/preset-format-1.json", import.meta.url), join(folder, "Old.json"));
  await bridge.loadPreset("Old");
  expect((["level", "mode", "flag", "steps"] as const).map((key) => plugin.getParam(key))).toEqual([
    0.25, 3, 1, -7,
  ]);
  expect(await editor.call("getFields")).toMatchObject({
    amount: 0.1,
    on: true,
    title: "é 音",
    blob: Uint8Array.of(0, 255),
    curve: Float32Array.of(-0.5),
  });
});

const edited = preset({ params: { level: 3 }, state: { title: "é 🎛" } });
test.each([
  ["a byte-order mark", `\ufeff${edited}`],
  ["CRLF", edited.replaceAll("\n", "\r\n")],
  ["UTF-16", Buffer.from(`\ufeff${edited}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${edited}`, "utf16le").swap16()],
  ["UTF-16 and no mark", Buffer.from(edited, "utf16le")],
  ["a comment", `// louder\n${edited}`],
])("a file with %s loads", async (_, content) => {
  const { plugin, editor, bridge } = await open({ "Edited.JSON": content });
  await bridge.loadPreset("Edited");
  expect([plugin.getParam("level"), (await editor.call("getFields")).title]).toEqual([3, "é 🎛"]);
});

test("a preset leaves alone the fields that it lacks", async () => {
  const { editor, bridge } = await open({ "Bare.json": preset({ state: { amount: 1 } }) });
  await bridge.loadPreset(factoryName);
  await bridge.loadPreset("Bare");
  expect(await editor.call("getFields")).toMatchObject({ amount: 1, blob: Uint8Array.of(1, 255) });
});

test("an older preset goes through the engine's migration", async () => {
  const { plugin, bridge } = await open({
    "Old.json": preset({ version: 1, params: { percent: 50, mode: "old" } }),
  });
  await bridge.loadPreset("Old");
  expect([plugin.getParam("level"), plugin.getParam("mode")]).toEqual([0.5, 3]);
});

test.each([
  [/line 3/, '{\n"format": 1,\n}'],
  [/save it as UTF-8/, Buffer.from(preset({ state: { title: "é" } }), "latin1")],
  [/"level" is there twice/, preset({ params: { level: 2, x: 1 } }).replace('"x"', '"level"')],
  [/no parameter "levl"/, preset({ params: { levl: 2 } })],
  [/params.level is outside -4.00 to 4.00/, preset({ params: { mix: 1, level: 5 } })],
  [/params.level is "2", not a number/, preset({ params: { level: "2" } })],
  [/params.mode is "b", not one of 2, 1, a, A/, preset({ params: { mode: "b" } })],
  [/state.title must be text/, preset({ state: { title: 1 } })],
  [/state.blob must hold whole numbers/, preset({ state: { blob: [256] } })],
  [/"plugin" is "other"/, preset({ plugin: "other" })],
  [/newer format/, preset({ format: 2 })],
  [/newer version/, preset({ version: 3 })],
  [/nested more than 8/, "[".repeat(1e6)],
  [/larger than 16 MiB/, " ".repeat(2 ** 24 + 1)],
])("a bad file is refused with %s, and nothing changes", async (message, content) => {
  const { plugin, bridge } = await open({ "Bad.json": content });
  const before = plugin.saveState();
  await expect(bridge.loadPreset("Bad")).rejects.toThrow(message);
  expect(plugin.saveState()).toEqual(before);
});
