import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type PluginConfig, param, paramId } from "trimpot";
import { describe, expect, test } from "vitest";
import { remotePages } from "../../builder/codegen/remote-pages.js";
import { checkConfig } from "../../builder/config/check.js";
import { checkLock, recordLock } from "../../builder/config/lock.js";
import { ship } from "../../builder/shipping/index.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

const range = { name: "Gain", min: -60, max: 12, default: 0 };
const gain = param.float(range);
const cutoff = param.float({ name: "Cutoff", min: 20, max: 20000, default: 1000, skew: "log" });
const wave = param.choice({ name: "Wave", choices: ["Saw", "Sine"], default: "Saw" });
const base: PluginConfig = {
  id: "com.example.filter",
  name: "Test",
  vendor: "Example",
  version: "1.0.0",
  params: { gain, wave },
  state: { fields: { title: "string" } },
};

interface Change {
  readonly state?: object;
  readonly [key: string]: unknown;
}
const changed = (change: Change) =>
  checkConfig({ ...base, ...change, state: { ...base.state, ...change.state } });
const atVersion = (version: number, change: Change): Change => ({
  ...change,
  state: { ...change.state, version },
});
const fixture = (format: number) =>
  readFileSync(new URL(`../core/fixtures/lock-format-${format}.json`, import.meta.url), "utf8");

/** Stand-ins for linked plugins. The test of three releases has real ones. */
const binaries = writeFiles(temporaryFolder(), {
  plain: "\0",
  migrating: "\0trimpot: this engine overrides migrate\0",
});

function project(lock?: string) {
  const dir = writeFiles(temporaryFolder(), lock ? { "plugin.lock.json": lock } : {});
  const path = join(dir, "plugin.lock.json");
  return {
    dir,
    path,
    read: () => readFileSync(path, "utf8"),
    /** Gives the warnings. */
    async build(change: Change = {}, engine: "plain" | "migrating" = "plain") {
      const config = changed(change);
      await (await checkLock({ dir, config })).checkEngine(join(binaries, engine));
      return (await recordLock({ dir, config }, "provisional")).join("\n");
    },
    ship: (change: Change = {}) => ship({ dir, config: changed(change) }),
    normalized: async (change: Change) => [
      ...(await checkLock({ dir, config: changed(change) })).normalizedInClap,
    ],
  };
}

async function shippedProject(change: Change = {}) {
  const made = project();
  await made.ship(change);
  return made;
}

test("another unit stops the build, and says that only a migrate converts the saved numbers", async () => {
  const inUnit = (unit: string) => ({ params: { gain: { ...gain, unit }, wave } });
  const { build } = await shippedProject(inUnit("ms"));
  expect(await build(inUnit("Ms"))).toBe("");
  await expect(build(inUnit("s"))).rejects.toThrow(/5 ms opens as 5 s.*migrate/);
  expect(await build(atVersion(2, inUnit("s")))).toContain("5 ms opens as 5 s");
});

describe("what has not shipped", () => {
  test("is not recorded by a check", async () => {
    const { normalized, path } = project();
    expect([await normalized({ params: { cutoff } }), existsSync(path)]).toEqual([["cutoff"], false]);
  });

  test.each([
    ["params.gain is gone", { params: { wave } }],
    ["params.gain: max was 12, and is now 6", { params: { wave, gain: { ...gain, max: 6 } } }],
    ['id was "com.example.filter"', { id: "com.example.other" }],
  ])("changes with one warning: %s", async (message, change) => {
    const { build } = project();
    expect(await build()).toBe("");
    expect(await build(change)).toContain(message);
    expect(await build(change)).toBe("");
  });

  test("leaves no trace beside what has, not even its state version or its range in CLAP", async () => {
    const { build, read, normalized } = await shippedProject();
    const before = read();
    await build(atVersion(2, { params: { gain, wave, cutoff: { ...cutoff, skew: 1 } } }));
    expect(await normalized({ params: { gain, wave, cutoff } })).toEqual(["cutoff"]);
    expect(await build()).toMatch(/has not shipped.*\n.*params\.cutoff is gone/);
    expect(read()).toBe(before);
  });
});

describe("what has shipped", () => {
  test("takes new and reordered parameters, and new names and defaults", async () => {
    const { build } = await shippedProject();
    expect(await build({ params: { mix: gain, wave, gain: { ...gain, name: "Level", default: -6 } } })).toBe(
      "",
    );
  });

  const waves = (...choices: string[]) => ({ ...wave, choices });
  test.each([
    ["params.gain is gone", { params: { wave, level: gain } }],
    ["params.gain is gone", { params: { wave, gain: { ...gain, readOnly: true } } }],
    ["params.bypass is gone", { bypass: false }],
    ["state.fields.title is gone", { state: { fields: {} } }],
    ['state.fields.title: type was "string"', { state: { fields: { title: "bytes" } } }],
    ['params.wave: the choice "Sine" is gone', { params: { gain, wave: waves("Saw", "Tri", "Sin") } }],
    [
      "params.gain: max was 12, and is now 6, which not every",
      { params: { wave, gain: { ...gain, max: 6 } } },
    ],
    ['type was "float", and is now "int", which not every', { params: { wave, gain: param.int(range) } }],
    ['type was "choice", and is now "int", which not every', { params: { gain, wave: param.int(range) } }],
  ])("needs a higher version and a migrate, for good, at: %s", async (message, change) => {
    const { build, ship, read } = await shippedProject();
    const before = read();
    await expect(build(change, "migrating")).rejects.toThrow(message);
    await expect(build(atVersion(2, change))).rejects.toThrow(message);
    expect(read()).toBe(before);
    expect(await build(atVersion(2, change), "migrating")).toContain(message);

    await ship(atVersion(2, change));
    expect(await build(atVersion(2, change), "migrating")).toBe("");
    await expect(build(atVersion(3, change))).rejects.toThrow(message);
  });

  test.each([
    [/max was 12, and is now 24.\n.*Automation/, { params: { wave, gain: { ...gain, max: 24 } } }],
    [/skew was 1, and is now 0.5/, { params: { wave, gain: { ...gain, skew: 0.5 } } }],
    [/choices was.*\n.*automation by position/, { params: { gain, wave: waves("Saw", "Sine", "Tri") } }],
    [/choices was/, { params: { gain, wave: { ...waves("Saw", "Tri"), droppedChoices: ["Sine"] } } }],
    [/params.gain is dropped/, { params: { wave }, state: { dropped: { params: ["gain"] } } }],
    [/title is dropped/, { state: { fields: {}, dropped: { fields: ["title"] } } }],
    [/1in1out is gone/, { audio: { layouts: [{ inputs: 2, outputs: 2 }] } }],
  ])("needs only a higher version, and warns until that ships, at: %s", async (message, change) => {
    const { build, ship } = await shippedProject();
    await expect(build(change)).rejects.toThrow(message);
    await expect(build(change)).rejects.toThrow("set state.version to 2");
    expect(await build(atVersion(2, change))).toMatch(message);
    await ship(atVersion(2, change));
    expect(await build(atVersion(2, change))).toBe("");
    await expect(build(change)).rejects.toThrow("state.version was 2, and is now 1");
  });

  test("never lets the plugin's id change, and does not offer to delete the lock file", async () => {
    const error = await (await shippedProject())
      .build(atVersion(2, { id: "com.example.other" }))
      .catch(String);
    expect(error).toContain("hosts find the plugin by it");
    expect(error).not.toContain("delete");
  });

  test("keeps its id from a new key with the same hash", async () => {
    const { build } = await shippedProject({ params: { costarring: gain } });
    const change = { params: { liquid: gain }, state: { version: 2, dropped: { params: ["costarring"] } } };
    await expect(build(change)).rejects.toThrow("params.liquid has the id of params.costarring");
  });

  test("is remembered when a dropped key comes back", async () => {
    const { build, ship } = await shippedProject();
    await ship({ params: { wave }, state: { version: 2, dropped: { params: ["gain"] } } });
    expect(await build(atVersion(2, {}))).toContain("params.gain was in an earlier release");
  });
});

describe("renames", () => {
  const renamed = (key: string, renamedFrom: string | string[]) => ({
    params: { wave, [key]: { ...gain, renamedFrom } },
  });

  test.each([
    ["a parameter", renamed("level", "gain"), { params: { wave, level: gain } }],
    [
      "a field",
      { state: { fields: { name: "string" }, renamedFrom: { name: "title" } } },
      { state: { fields: { name: "string" } } },
    ],
    [
      "a choice",
      { params: { gain, wave: { ...wave, choices: ["Saw", "Sin"], choicesRenamedFrom: { Sin: "Sine" } } } },
      { params: { gain, wave: { ...wave, choices: ["Saw", "Sin"] } } },
    ],
  ])("%s needs nothing more, and its old name must stay in the config", async (_, change, forgotten) => {
    const { build, ship } = await shippedProject();
    expect(await build(change)).toBe("");
    await ship(change);
    await expect(build(atVersion(2, forgotten))).rejects.toThrow(/is gone|no longer has the id/);
  });

  test("a chain must be whole and start with the oldest key, also when it leads back there", async () => {
    const { build, ship } = await shippedProject();
    await ship(renamed("level", "gain"));
    await expect(build(renamed("trim", "level"))).rejects.toThrow('gives the id: make it "gain"');
    await expect(build(renamed("trim", ["level", "gain"]))).rejects.toThrow('make it "gain"');
    await expect(build(renamed("trim", "gain"))).rejects.toThrow('put "level" at the end of its renamedFrom');
    expect(await build(renamed("trim", ["gain", "level"]))).toBe("");
    await ship(renamed("trim", ["gain", "level"]));
    expect(await build(renamed("gain", ["gain", "level", "trim"]))).toBe("");
  });

  test("two parameters of one release cannot become one", async () => {
    const { build } = await shippedProject({ params: { wave, gain, trim: gain } });
    await expect(build(renamed("gain", ["gain", "trim"]))).rejects.toThrow("can take only one's value");
  });

  test("a hardware controller's knob keeps the id", () => {
    expect(remotePages(changed(renamed("level", "gain")))[0]?.params).toContain(paramId("gain"));
  });

  const from = (renamedFrom: unknown) => ({ ...gain, renamedFrom });
  const choices = (more: object) => ({ params: { wave: { ...wave, ...more } } });
  test.each([
    ['params.a is renamed from "b", which is still in use', { params: { a: from("b"), b: from("a") } }],
    ['params.c is renamed from "b", which is still in use', { params: { c: from(["a", "b"]), b: gain } }],
    ['params.a is renamed from "bypass", which is still in use', { params: { a: from("bypass") } }],
    ['params.b is renamed from "old", and so is params.a', { params: { a: from("old"), b: from("old") } }],
    ["params.liquid and params.a get the same id", { params: { a: from("costarring"), liquid: gain } }],
    ["params.a.renamedFrom must be the earlier name", { params: { a: from(1) } }],
    ["which is also dropped", { params: { a: from("b") }, state: { dropped: { params: ["b"] } } }],
    ["params.gain is dropped, but also in use", { state: { dropped: { params: ["gain"] } } }],
    ["state.fields.name is said to be renamed, but there is none", { state: { renamedFrom: { name: "a" } } }],
    ['"Saw" of params.wave is renamed from "Sine", which', choices({ choicesRenamedFrom: { Saw: "Sine" } })],
    ["params.gain is now level", { ...renamed("level", "gain"), presets: { A: { params: { gain: 1 } } } }],
    [
      'default is "Ramp", which is now "Saw"',
      choices({ default: "Ramp", choicesRenamedFrom: { Saw: "Ramp" } }),
    ],
    ["state.defaults.a is now title", { state: { renamedFrom: { title: "a" }, defaults: { a: "" } } }],
  ])("a config is refused with: %s", (message, change) => {
    expect(() => changed(change)).toThrow(message);
  });
});

describe("a lock file of an earlier format", () => {
  const filter = (params: object, version = 1) => ({ params, state: { fields: {}, version } });

  test.each([1, 2])("%i is binding, and is left alone while it matches", async (format) => {
    const { build, ship, read } = project(fixture(format));
    await expect(build(filter({}, 2))).rejects.toThrow("params.cutoff is gone");
    expect(await build(filter({ cutoff }))).toBe("");
    await ship(filter({ cutoff }));
    expect(read()).toBe(fixture(format));
    await build(filter({ cutoff, gain }));
    await expect(build(filter({ gain }, 2))).rejects.toThrow("params.cutoff is gone");
  });

  test("1 stays plain in CLAP, through the upgrade, a new range and a rename", async () => {
    const { build, ship, normalized } = project(fixture(1));
    await build(filter({ cutoff, added: cutoff }));
    const next = filter({ tone: { ...cutoff, max: 22000, renamedFrom: "cutoff" }, added: cutoff }, 2);
    expect(await normalized(next)).toEqual(["added"]);
    await ship(next);
    expect(await normalized(next)).toEqual(["added"]);
  });

  test("1 stops a config that asks for another range in CLAP", async () => {
    await expect(
      project(fixture(1)).build(filter({ cutoff: { ...cutoff, clapRange: "normalized" } })),
    ).rejects.toThrow('params.cutoff: clapRange was "plain", and is now "normalized"');
  });

  test("2 keeps its range in CLAP, also once the parameter is modulated", async () => {
    const modulated = { ...cutoff, modulation: "mono" };
    const params = {
      cutoff: modulated,
      added: modulated,
      optedIn: { ...modulated, clapRange: "normalized" },
      gain,
    };
    expect(await project(fixture(2)).normalized(filter(params))).toEqual(["cutoff", "optedIn"]);
  });

  test("2 becomes the fixture of format 3, which is read whole", async () => {
    const tone = { ...cutoff, renamedFrom: "cutoff" };
    const upgraded = project(fixture(2));
    await upgraded.ship(filter({ tone }));
    await upgraded.build(filter({ tone, wave }));
    expect(upgraded.read()).toBe(fixture(3));
    const { build } = project(fixture(3));
    await expect(build(filter({ tone: { ...tone, max: 10000 } }))).rejects.toThrow("max was 20000");
    expect(await build(filter({ tone }))).toMatch(/has not shipped.*\n.*params\.wave is gone/);
  });
});

describe("a lock file that has been handled", () => {
  test.each(["utf8", "utf16le"] as const)(
    "is left alone after an editor has reformatted it as %s",
    async (encoding) => {
      const { path, build, read } = await shippedProject();
      const text = `\ufeff${JSON.stringify(JSON.parse(read()), null, 4).replaceAll("\n", "\r\n")}`;
      writeFileSync(path, text, encoding);
      await build();
      expect(readFileSync(path, encoding)).toBe(text);
    },
  );

  test.each([
    [/is not valid JSON.*version control/, "{", "<<<<<<< HEAD"],
    [/newer Trimpot/, '"format": 2', '"format": 4'],
    [/damaged at "entries.params.cutoff.max"/, "20000", '"20000"'],
    [/damaged at "entries.params.cutoff.claprange"/, "clapRange", "claprange"],
    [/"params.cutoff" has no min/, '"min":20,', ""],
    [/"params.bypass" has the type "Bool"/, "bool", "Bool"],
    [/has "params.bypass" twice/, "params.cutoff", "params.bypass"],
  ])("is refused with %s", async (message, from, to) => {
    await expect(project(fixture(2).replace(from, to)).build()).rejects.toThrow(message);
  });

  test("is missed when there are releases", async () => {
    const { dir, build } = project();
    mkdirSync(join(dir, "shipped"));
    expect(await build()).toContain("Restore it from version control");
  });
});

describe("shipping", () => {
  test("a version again changes nothing, and with other settings keeps both and says so", async () => {
    const { dir, ship } = await shippedProject({ version: "1.0 a/b." });
    const kept = () => readFileSync(join(dir, "shipped", "1.0 a_b", "state.bin"));
    const before = kept();
    expect((await ship({ version: "1.0 a/b." })).warnings).toEqual([]);
    const more = { version: "1.0 a/b.", params: { gain, wave, cutoff } };
    expect((await ship(more)).warnings).toEqual([expect.stringContaining("has shipped before")]);
    await ship(more);
    expect([kept(), readdirSync(join(dir, "shipped"))]).toEqual([before, ["1.0 a_b", "1.0 a_b (2)"]]);
  });

  test("that fails makes nothing binding, and keeps nothing", async () => {
    const { dir, build, ship, read } = project();
    await build();
    const before = read();
    writeFiles(dir, { shipped: "a file in the folder's place" });
    await expect(ship()).rejects.toThrow(/Cannot write .*shipped/);
    expect(read()).toBe(before);

    const broken = project(fixture(2));
    await expect(broken.ship()).rejects.toThrow("params.cutoff is gone");
    expect(readdirSync(broken.dir)).toEqual(["plugin.lock.json"]);
  });
});
