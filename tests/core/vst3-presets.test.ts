import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { writeArchive } from "../../builder/archive.js";
import { installBuild } from "../../builder/install.js";
import { placeVst3Presets } from "../../builder/vst3-presets.js";
import { listFiles } from "../../common/files.js";
import type { PluginConfig } from "../../config/index.js";
import { outputOf } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import { useHome } from "./home.js";
import { writeState } from "./state-writer.js";
import { loadProbe, probeConfig } from "./support.js";
import { readVstPreset } from "./vstpreset.js";

const [factoryName] = Object.keys(probeConfig.presets);
/** The probe's vendor and its preset's name, with `_` for each character that the specification lists. */
const awkward = "é _q_ _ __ ; ___ %s $x 音 🎛";
const probeFolder = join(awkward, "Prøbe _q_ __ ; 音");
let root = "";
let folder = "";

beforeEach(() => {
  const home = temporaryFolder(awkwardName);
  useHome(home);
  root = join(home, ".vst3", "presets");
  folder = join(root, probeFolder);
});
afterEach(() => vi.unstubAllEnvs());

const place = (names: string[], config: Partial<PluginConfig> = {}) =>
  placeVst3Presets(
    { ...probeConfig, presets: Object.fromEntries(names.map((name) => [name, {}])), ...config },
    "linux",
    root,
  );
const stems = () =>
  readdirSync(folder)
    .map((file) => file.replace(/\.vstpreset$/, ""))
    .sort();
const pathOf = (stem: string) => join(folder, `${stem}.vstpreset`);

/** The name that a plugin takes from a file. Only the CLAP's editor can be opened without a display. */
async function nameIn(stem: string): Promise<string> {
  const plugin = await loadProbe("clap");
  plugin.loadState(readVstPreset(pathOf(stem)).component);
  return (await (await plugin.openEditor()).bridge.listPresets()).current;
}

describe("a factory preset's file", () => {
  test("is installed, acts as a preset, and leaves a project that stands alone", async () => {
    expect((await installBuild(await buildFixture("tests/core/plugins/probe"))).vst3Presets).toBe(folder);
    const { classId, component } = readVstPreset(pathOf(awkward));
    const plugin = await loadProbe("vst3");
    expect(classId).toBe(plugin.identity.id);
    const editor = { uiState: '{"tab":2}', size: [500, 400] };
    plugin.loadState(writeState({ params: { mix: 1, bypass: 1 }, fields: { on: true }, ...editor }));
    plugin.loadState(component, { maxBytesPerCall: 7 });

    const keys = ["level", "mode", "mix", "bypass"] as const;
    expect(keys.map((key) => plugin.getParam(key))).toEqual([2, 3, 0.5, 1].map((x) => expect.closeTo(x, 9)));
    const project = Buffer.from(plugin.saveState());
    // A state ends with the UI state, the editor's size and the preset's name.
    const ending = writeState({ ...editor, preset: factoryName }).subarray(writeState({}).length - 16);
    expect(project.subarray(-ending.length)).toEqual(ending);
    const reopened = await loadProbe("clap");
    reopened.loadState(project);
    expect([reopened.getParam("level"), reopened.getParam("bypass")]).toEqual([2, 1]);
    expect(await (await reopened.openEditor()).call("getFields")).toMatchObject({ amount: 3, on: true });
  });

  test("is refused when damaged or another plugin's, and nothing changes", async () => {
    await place(["Good"]);
    await place(["Foreign"], { id: "dev.trimpot.other" });
    const good = readVstPreset(pathOf("Good")).component;
    const plugin = await loadProbe("vst3");
    plugin.setParam("level", 3);
    const before = plugin.saveState();
    const renamed = Buffer.from(good.toString("latin1").replaceAll("Good", "Food"), "latin1");
    for (const bad of [good.subarray(0, -1), renamed, readVstPreset(pathOf("Foreign")).component])
      expect(() => plugin.loadState(bad)).toThrow();
    expect(plugin.saveState()).toEqual(before);
  });

  test("has a name that every system can hold, and gives the plugin the true one", async () => {
    const files = {
      "../up": "_._up",
      "A/B": "A_B",
      "A:B": "A_B (2)",
      Pad: "Pad",
      PAD: "PAD (2)",
      con: "con_",
      "<R&B>.": "_R&B_.",
    };
    await place(Object.keys(files));
    expect(stems()).toEqual(Object.values(files).sort());
    for (const [name, stem] of Object.entries(files)) expect(await nameIn(stem)).toBe(name);
  });

  test.each([
    ["linux", "..", "Aux", "_/Aux"],
    ["linux", "Acme Inc.", ".Echo", "Acme Inc./.Echo"],
    ["windows", "Acme Inc.", "Aux", "Acme Inc/Aux_"],
  ] as const)("on %s, with the vendor %s and the name %s, is in %s", async (target, vendor, name, path) => {
    await placeVst3Presets({ ...probeConfig, vendor, name, presets: { A: {} } }, target, root);
    expect(await listFiles(root)).toEqual([`${path}/A.vstpreset`]);
  });

  test("goes when a later build drops it, and never takes a file of the user's", async () => {
    await place(["Kept", "Dropped", "Saved over"]);
    const kept = statSync(pathOf("Kept"));
    copyFileSync(pathOf("Dropped"), pathOf("Dropped (2)"));
    writeFiles(folder, { "Saved over.vstpreset": "mine", "new.vstpreset": "mine too" });
    await (await (await loadProbe()).openEditor()).bridge.savePreset("From the page");
    const theirs = ["Dropped (2)", "From the page", "Saved over", "new"];
    const contents = () => theirs.map((stem) => readFileSync(pathOf(stem)));
    const before = contents();

    await place(["Kept", "New", "Saved over"]);
    expect(stems()).toEqual([...theirs, "Kept", "New (2)", "Saved over (2)"].sort());
    expect(statSync(pathOf("Kept")).ino).toBe(kept.ino);
    expect(await place([])).toBeUndefined();
    expect(stems()).toEqual(theirs);
    expect(contents()).toEqual(before);
  });

  test("leaves no empty folder for a plugin without presets", async () => {
    await place([]);
    expect(existsSync(root)).toBe(false);
  });

  test("is in the archive, with instructions", async () => {
    const built = await buildFixture("tests/core/plugins/probe", { outDir: temporaryFolder() });
    const zip = await writeArchive(temporaryFolder(), built);
    const cwd = temporaryFolder();
    await outputOf("unzip", ["-q", zip], { cwd, env: { LC_ALL: "C.UTF-8" } });
    const unpacked = join(cwd, readdirSync(cwd)[0] ?? "");
    const plugin = await loadProbe("vst3");
    plugin.loadState(
      readVstPreset(join(unpacked, "VST3 Presets", probeFolder, `${awkward}.vstpreset`)).component,
    );
    expect(plugin.getParam("level")).toBeCloseTo(2, 9);
    expect(readFileSync(join(unpacked, "INSTALL.txt"), "utf8")).toContain("/usr/local/share/vst3/presets/");
  });
});

test("a file in format 1 opens", async () => {
  const plugin = await loadProbe("vst3");
  plugin.loadState(readVstPreset(join(import.meta.dirname, "fixtures/preset-format-1.vstpreset")).component);
  expect([plugin.getParam("level"), plugin.getParam("steps")]).toEqual([0.25, -7]);
});

describe("a preset that the page saves", () => {
  test("has a copy for VST3 hosts, which is replaced and deleted with it", async () => {
    const source = await loadProbe();
    const { bridge } = await source.openEditor();
    for (const level of [0.5, 3]) {
      source.setParam("level", level);
      await bridge.savePreset("Mine");
    }
    expect(stems()).toEqual(["Mine"]);
    const { classId, component } = readVstPreset(pathOf("Mine"));
    const plugin = await loadProbe("vst3");
    plugin.loadState(component);
    expect([classId, plugin.getParam("level")]).toEqual([plugin.identity.id, expect.closeTo(3, 9)]);
    await bridge.deletePreset("Mine");
    expect(stems()).toEqual([]);
  });

  test("takes no other file's place, whatever its name", async () => {
    await place(["A?B"]);
    writeFiles(folder, { "Host.vstpreset": "the host's" });
    mkdirSync(pathOf("Folder"));
    symlinkSync("nowhere", pathOf("Link"));
    const others = stems();
    const { bridge } = await (await loadProbe()).openEditor();
    const files = {
      "A/B": "A_B (2)",
      "A:B": "A_B (3)",
      Host: "Host (2)",
      Folder: "Folder (2)",
      Link: "Link (2)",
      "../up": "_._up",
      "nul.1": "nul_.1",
    };
    for (const name of Object.keys(files)) await bridge.savePreset(name);
    for (const [name, stem] of Object.entries(files)) expect(await nameIn(stem)).toBe(name);
    copyFileSync(pathOf("Host (2)"), pathOf("Host (3)"));
    writeFiles(folder, { "Host (2).vstpreset": "saved over" });
    for (const name of Object.keys(files)) await bridge.deletePreset(name);
    expect(stems()).toEqual([...others, "Host (2)", "Host (3)"].sort());
    expect(readFileSync(pathOf("Host"), "utf8")).toBe("the host's");
  });

  test("is saved and deleted even where no copy can be", async () => {
    vi.stubEnv("HOME", undefined);
    const { bridge } = await (await loadProbe()).openEditor();
    await bridge.savePreset("Mine");
    expect((await bridge.listPresets()).presets).toHaveLength(2);
    await bridge.deletePreset("Mine");
    expect((await bridge.listPresets()).presets).toHaveLength(1);
  });
});
