import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { PluginConfig } from "trimpot";
import { formats, loadPlugin } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { ship } from "../../builder/shipping/index.js";
import { sampleOf } from "../../builder/shipping/sample.js";
import { decodeState, wrapPreset } from "../../builder/shipping/saved-state.js";
import { restoreValues } from "../../web-ui/dev/page/stored-values.js";
import { writeState } from "../core/state-writer.js";
import { loadProbe, probeConfig } from "../core/support.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import tone from "./tone/3/plugin.config.js";

const oldPreset = (params: object) =>
  wrapPreset("", "Old", JSON.stringify({ format: 1, plugin: probeConfig.id, version: 1, params }));
// The probe's migrate reads this key, and leaves it there.
const percent = "params.percent, which was 0: no parameter takes it";

describe.each(formats)("%s", (format) => {
  test("a choice that is gone gives the default, not what has its position now", async () => {
    const plugin = await loadProbe(format);
    const state = writeState({ params: { show: 1, steps: 1 }, choices: { show: "Gone", steps: "Two" } });
    expect(plugin.loadState(state)).toEqual([
      'params.show, which was "Gone": there is no such choice',
      'params.steps, which was "Two": there is no such choice',
    ]);
    expect([plugin.getParam("show"), plugin.getParam("steps")]).toEqual([0, 0]);
  });

  test("a number that was saved before the parameter became a choice stays its value", async () => {
    const plugin = await loadProbe(format);
    for (const old of [writeState({ version: 1, params: { mode: 1 } }), oldPreset({ mode: 1 })]) {
      plugin.loadState(writeState({}));
      expect(plugin.loadState(old)).toEqual([percent]);
      expect(plugin.getParam("mode")).toBe(1);
    }
  });

  test("an older version's choice that has become a number keeps its number", async () => {
    const plugin = await loadProbe(format);
    plugin.loadState(writeState({ version: 1, params: { steps: 1 }, choices: { steps: "Two" } }));
    expect(plugin.getParam("steps")).toBe(1);
  });

  test("a load reports each value that it cannot keep", async () => {
    const plugin = await loadProbe(format);
    const params = { volume: 20, steps: 1.5, peak: 1, gone: 0.25 };
    expect(plugin.loadState(writeState({ version: 1, params, fields: { amount: "1", old: 1 } }))).toEqual([
      "params.volume, which was 20: the nearest that it can be is 12.0 dB",
      'params.steps, which was 1.5: the nearest that it can be is 2 µ"',
      "state.amount: it must be a number",
      "params.gone, which was 0.25: no parameter takes it",
      "params.peak, which was 1: no parameter takes it",
      percent,
      "state.old: no field takes it",
    ]);
  });

  test("a report stops at 100 lines, and counts the rest", async () => {
    const params = Object.fromEntries(Array.from({ length: 103 }, (_, i) => [`gone${i}`, 0]));
    expect((await loadProbe(format)).loadState(writeState({ params })).slice(100)).toEqual(["3 more"]);
  });

  test("what shipping keeps is what the plugin would save, with every value off its default", async () => {
    const plugin = await loadProbe(format);
    const initial = decodeState(plugin.saveState());
    const { state } = sampleOf(probeConfig);
    expect(plugin.loadState(state)).toEqual([]);
    expect(Buffer.from(plugin.saveState())).toEqual(state);
    const kept = decodeState(state);
    for (const section of ["params", "state"] as const) {
      for (const [key, value] of Object.entries(initial[section]))
        expect(kept[section][key]).not.toEqual(value);
    }
  });
});

describe("toOpenPastReleases", () => {
  /** The probe, in a project whose release had another config. */
  async function probeAfter(change: Partial<PluginConfig>) {
    const { path } = await loadProbe();
    const dir = writeFiles(temporaryFolder(), { "plugin.config.ts": "", "probe.clap": readFileSync(path) });
    await ship({ dir, config: { ...probeConfig, ...change } as PluginConfig });
    return { dir, plugin: await loadPlugin(join(dir, "probe.clap"), { config: probeConfig }) };
  }
  const { params, state } = probeConfig;

  test("passes when every value arrives, and leaves the plugin as it was", async () => {
    const { plugin } = await probeAfter({});
    plugin.setParam("level", 3);
    expect(plugin).toOpenPastReleases();
    expect(plugin.getParam("level")).toBe(3);
    expect(() => expect(plugin).toOpenPastReleases(["2.0.0: x"])).toThrow("did not happen:\n  2.0.0: x");
  });

  test("before the first release, opens what shipping would keep", async () => {
    const { path } = await loadProbe();
    expect(await loadPlugin(path, { config: probeConfig })).toOpenPastReleases();
    const config = { ...probeConfig, id: "dev.trimpot.test.other" };
    const other = await loadPlugin(path, { config });
    expect(() => expect(other).toOpenPastReleases()).toThrow("refused");
  });

  test("says what changed, in which release", async () => {
    const { plugin } = await probeAfter({
      version: "1.5.0",
      params: { ...params, mode: { ...params.mode, choices: ["a", "z"] } },
      state: { ...state, fields: { ...state.fields, old: "boolean" } },
    });
    expect(plugin).toOpenPastReleases([
      '1.5.0: params.mode was "z", and is now "a" (state only)',
      "1.5.0: state.old was true, and is gone (state only)",
      "1.5.0: the plugin refuses it (preset only)",
    ]);
    expect(() => expect(plugin).toOpenPastReleases()).toThrow("The plugin dropped:\n  1.5.0: params.mode");
  });

  test("names a kept file that is damaged", async () => {
    const { dir, plugin } = await probeAfter({});
    writeFiles(dir, { "shipped/2.0.0/state.bin": writeState({}).subarray(0, 30) });
    expect(() => expect(plugin).toOpenPastReleases()).toThrow(/state\.bin \(it is damaged/);
  });
});

test("the preview's reference engine follows renames, and takes a choice by its text", () => {
  const stored = { values: { drive: 4, shape: 1, hiss: 1 }, choices: { shape: "HP" } };
  expect(restoreValues(tone, stored)).toEqual({
    values: new Map(Object.entries({ heat: 4, shape: 2 })),
    dropped: ["hiss"],
  });
  expect(restoreValues(tone, { values: { shape: 1 }, choices: { shape: "Notch" } })).toEqual({
    values: new Map(),
    dropped: ["shape"],
  });
});
