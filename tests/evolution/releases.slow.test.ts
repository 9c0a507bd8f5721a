/** One project goes through three releases, by the real commands, and its users save things with each. */
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type PluginConfig, paramId } from "trimpot";
import { type Format, formats, loadPlugin, type Plugin } from "trimpot/testing";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { placeVst3Presets } from "../../builder/vst3-presets.js";
import { engineSource } from "../builder/project.js";
import { useHome } from "../core/home.js";
import { writeState } from "../core/state-writer.js";
import { readVstPreset } from "../core/vstpreset.js";
import { type CommandResult, trimpot } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import first from "./tone/1/plugin.config.js";
import second from "./tone/2/plugin.config.js";
import third from "./tone/3/plugin.config.js";

const dir = temporaryFolder(awkwardName);
const home = temporaryFolder();
const lockText = () => readFileSync(join(dir, "plugin.lock.json"), "utf8");
const checkOut = (release: number) =>
  cpSync(new URL(`tone/${release}`, import.meta.url), dir, {
    recursive: true,
    filter: (path) => !/(\.trimpot|dist)$/.test(path),
  });
const open = (format: Format, config: PluginConfig = third) =>
  loadPlugin(join(dir, "dist", `Tone.${format}`), { config });
const heard = (plugin: Plugin) => plugin.render({ frames: 1 }).channels[0]?.[0];
const droppedHiss = "params.hiss, which was 1: no parameter takes it";

/** A user's projects, by version and format. */
const projects = new Map<string, Uint8Array>();
let refused: CommandResult & { left: string[]; lockChanged: boolean };
let last: CommandResult;

/** Saves a project in each format, and a preset from the page. */
async function use(config: PluginConfig, params: Record<string, number | boolean | string>): Promise<void> {
  using clap = await open("clap", config);
  using vst3 = await open("vst3", config);
  const { bridge } = await clap.openEditor();
  await bridge.setUiState('{"tab":"more"}');
  vst3.loadState(clap.saveState());
  for (const plugin of [clap, vst3]) {
    plugin.setParams(params);
    projects.set(`${config.version} ${plugin.format}`, plugin.saveState());
  }
  await bridge.savePreset(config.version);
  await placeVst3Presets(config, "linux", join(home, config.version));
}

beforeAll(async () => {
  useHome(home);
  writeFiles(dir, { "src/engine.cpp": engineSource("0") });
  checkOut(1);
  expect(await trimpot(["build", dir, "--archive"])).toMatchObject({ code: 0 });
  await use(first, { drive: 4, shape: "HP", mix: 25, hiss: true });

  checkOut(2);
  expect(await trimpot(["ship", dir])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("hosts store automation by position"),
  });
  await use(second, { boost: 4, shape: "High-pass", mix: 25, hiss: true });

  checkOut(3);
  writeFiles(dir, { "src/engine.cpp": engineSource("0 /* void migrate(SavedState&) override */") });
  const before = lockText();
  const result = await trimpot(["build", dir, "--archive"]);
  const left = ["dist", "shipped"].flatMap((folder) => readdirSync(join(dir, folder)));
  refused = { ...result, left, lockChanged: lockText() !== before };

  checkOut(3);
  last = await trimpot(["ship", dir]);
  await use(third, { heat: 4, shape: "High-pass", wet: 0.25 });
});
afterAll(() => vi.unstubAllEnvs());

test("a key that is gone stops the release, though the state version has risen", () => {
  expect(refused).toMatchObject({ code: 1, lockChanged: false });
  expect(refused.stderr).toMatch(/params\.mix is gone[\s\S]*override migrate\(\)/);
  expect(refused.left.filter((name) => name.includes("3.0.0"))).toEqual([]);
});

test("it only warns once the engine overrides migrate", () => {
  expect(last.code).toBe(0);
  expect(last.stderr).toMatch(/unless the engine's migrate\(\) converts them:\n {2}- params\.mix is gone/);
  expect(readdirSync(join(dir, "shipped"))).toEqual(["1.0.0", "2.0.0", "3.0.0"]);
});

describe.each(formats)("the last release's %s", (format) => {
  describe.each(["1.0.0", "2.0.0", "3.0.0"])("opens from %s", (version) => {
    const dropped = version === "3.0.0" ? [] : [droppedHiss];

    test.each(formats)("a project that was saved as %s", async (savedAs) => {
      using plugin = await open(format);
      expect(plugin.loadState(projects.get(`${version} ${savedAs}`) ?? Buffer.of())).toEqual(dropped);
      expect(heard(plugin)).toBeCloseTo(-4 * 0.25, 6);
      const tab = version === "3.0.0" ? "more" : "filter";
      expect(Buffer.from(plugin.saveState()).includes(`{"tab":"${tab}"}`)).toBe(true);
    });

    test("the user's .vstpreset", async () => {
      using plugin = await open(format);
      const file = join(home, ".vst3", "presets", "Trimpot", "Tone", `${version}.vstpreset`);
      expect(plugin.loadState(readVstPreset(file).component)).toEqual(dropped);
      expect(heard(plugin)).toBeCloseTo(-4 * 0.25, 6);
    });
  });

  test.each(["1.0.0", "2.0.0"])(
    "opens the factory preset that %s installed, with its fields",
    async (version) => {
      using plugin = await open(format);
      plugin.loadState(readVstPreset(join(home, version, "Trimpot", "Tone", "Thin.vstpreset")).component);
      expect(Buffer.from(plugin.saveState())).toEqual(
        writeState({
          id: third.id,
          version: 3,
          params: { heat: 2, shape: 2, wet: 0.5, bypass: 0 },
          choices: { shape: "High-pass" },
          fields: { title: "", curve: Uint8Array.of(7, 200) },
          preset: "Thin",
        }),
      );
    },
  );

  test("plays the automation that a host stored for the first", async () => {
    using plugin = await open(format);
    plugin.setParam(paramId("drive"), 8);
    expect([heard(plugin), plugin.getParam("heat")]).toEqual([8, 8].map((value) => expect.closeTo(value, 5)));
    // Half way between 1 and 16 on a log scale, in the range that the first release published.
    expect(plugin.toRawValue("heat", 4)).toBeCloseTo(0.5, 9);
  });

  test("takes an old key in state of the current version too, and prefers the newest of several", async () => {
    using plugin = await open(format);
    const params = { drive: 2, boost: 3 };
    expect(plugin.loadState(writeState({ id: third.id, version: 3, params }))).toEqual([
      "params.drive, which was 2: no parameter takes it",
    ]);
    expect(heard(plugin)).toBe(3);
  });

  test("passes the matcher with the changes that migrate makes, and fails it without", async () => {
    using plugin = await open(format);
    expect(plugin).toOpenPastReleases([
      "1.0.0: params.mix was 84.6, and is gone",
      "1.0.0: params.wet is new, and is 0.846",
      "2.0.0: params.mix was 84.6, and is gone",
      "2.0.0: params.wet is new, and is 0.846",
    ]);
    expect(() => expect(plugin).toOpenPastReleases()).toThrow(
      /opens differently:\n {2}1\.0\.0: params\.mix was[\s\S]*2\.0\.0: params\.hiss, which was 1/,
    );
  });
});

test.each(["1.0.0", "2.0.0", "3.0.0"])(
  "the page and a CLAP host's browser load the preset of %s",
  async (name) => {
    using plugin = await open("clap");
    await (await plugin.openEditor()).bridge.loadPreset(name);
    expect(heard(plugin)).toBeCloseTo(-4 * 0.25, 6);

    const file = join(home, "data", "trimpot", "presets", third.id, `${name}.json`);
    const { stdout, stderr } = spawnSync(await buildTool("trimpot_preset_host"), [plugin.path], {
      input: `${JSON.stringify(["load", [0, file, null]])}\n`,
      encoding: "utf8",
    });
    expect(stdout).toContain('["done",true]');
    expect(stderr).toBe(name === "3.0.0" ? "" : `[Tone] the load dropped ${droppedHiss}\n`);
  },
);

test("a failed build and a test leave the lock file alone, and a plain build adds to it", async () => {
  const before = lockText();
  const config = readFileSync(join(dir, "plugin.config.ts"), "utf8");
  const trial = 'params: { trial: param.bool({ name: "Trial", default: false }),';
  writeFileSync(join(dir, "plugin.config.ts"), config.replace("params: {", trial));
  const engine = readFileSync(join(dir, "src", "engine.cpp"));
  writeFiles(dir, { "src/engine.cpp": "#error no" });
  expect((await trimpot(["build", dir])).code).toBe(1);
  writeFiles(dir, { "src/engine.cpp": engine });
  (await loadPlugin(dir)).close();
  expect(lockText()).toBe(before);

  expect((await trimpot(["build", dir])).code).toBe(0);
  expect(JSON.parse(lockText()).entries["params.trial"]).toMatchObject({ provisional: true });
});

test("an archive goes again if the release cannot be recorded", async () => {
  const before = lockText();
  rmSync(join(dir, "shipped"), { recursive: true });
  writeFiles(dir, { shipped: "a file in the folder's place" });
  const { code, stderr } = await trimpot(["build", dir, "--archive"]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write .*shipped/)]);
  expect(readdirSync(join(dir, "dist")).filter((name) => name.includes("3.0.0"))).toEqual([]);
  expect(lockText()).toBe(before);
});
