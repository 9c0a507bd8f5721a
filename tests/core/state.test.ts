import { readFileSync } from "node:fs";
import fc from "fast-check";
import { formats } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { vst3ClassId } from "../../builder/codegen/identity.js";
import { writeState } from "./state-writer.js";
import { loadGain, loadProbe, probeConfig, types } from "./support.js";

const fields = {
  amount: 0.1,
  on: true,
  title: "é 音",
  blob: Uint8Array.of(0, 255),
  curve: Float32Array.of(-0.5),
};
const params = {
  show: 1,
  level: 0.1 + 0.2,
  volume: -6,
  cutoff: 440,
  attack: 12.345,
  mix: -0.25,
  steps: -7,
  flag: 1,
  mode: 3,
  pan: 20,
  tail: 5,
  load: 0,
  bypass: 0,
};
const full = {
  params,
  choices: { show: "Level", mode: "A" },
  fields,
  uiState: '{"tab":2}',
  size: [500, 400],
  preset: "Mine",
};

describe.each(formats)("%s", (format) => {
  test("state is the documented bytes, so each format loads the other's", async () => {
    const plugin = await loadProbe(format);
    plugin.loadState(writeState(full));
    expect(Buffer.from(plugin.saveState())).toEqual(writeState(full));
  });

  test("a project saved in format 1 opens whole", async () => {
    const plugin = await loadProbe(format);
    plugin.loadState(readFileSync(new URL("fixtures/state-format-1.bin", import.meta.url)));
    for (const [key, value] of Object.entries(params))
      expect(plugin.getParam(key as "level")).toBeCloseTo(value, 9);
    expect(Buffer.from(plugin.saveState())).toEqual(writeState(full));
  });

  test("a load takes effect in the next block, parameters and fields together", async () => {
    const plugin = await loadProbe(format);
    plugin.render({ frames: 64 });
    plugin.takeRequests();
    plugin.loadState(writeState({ choices: { show: "Field" }, fields: { amount: 3 } }));
    expect(plugin.render({ frames: 1, continue: true }).channels[0][0]).toBe(3);
    expect(plugin.realtimeViolations).toEqual([]);
    if (format === "clap") expect(types(plugin.takeRequests())).toContain("rescanValues");
  });

  test("streams that move a few bytes a call give the same state, and failing ones a clean failure", async () => {
    const plugin = await loadProbe(format);
    const state = writeState(full);
    plugin.loadState(state, { maxBytesPerCall: 23 });
    expect(Buffer.from(plugin.saveState({ maxBytesPerCall: 23 }))).toEqual(state);
    expect(() => plugin.saveState({ failAfter: 40 })).toThrow();
    expect(() => plugin.loadState(writeState({}), { failAfter: 40 })).toThrow();
    expect(Buffer.from(plugin.saveState())).toEqual(state);
  });

  test("10 MB of state survives", async () => {
    const plugin = await loadProbe(format);
    const state = writeState({
      ...full,
      fields: { ...fields, blob: new Uint8Array(1e7).map((_, i) => i % 251) },
    });
    plugin.loadState(state);
    expect(state.equals(plugin.saveState())).toBe(true);
  });

  test("bad state is refused, and nothing changes", async () => {
    const plugin = await loadProbe(format);
    plugin.loadState(writeState(full));
    const other = { params: { level: 2 } };
    const good = writeState(other);
    const huge = Buffer.from(good).fill(0xff, 8, 12);
    const bad = [
      ...[0, 3, 16, good.length - 1].map((length) => good.subarray(0, length)),
      ...[20, good.length - 1].map((at) => good.map((byte, i) => (i === at ? byte ^ 1 : byte))),
      ...fc.sample(fc.uint8Array({ minLength: 64, maxLength: 200 }), { seed: 1, numRuns: 2 }),
      huge,
      writeState({ ...other, format: 2 }),
      writeState({ ...other, version: 3 }),
      writeState({ ...other, id: "dev.trimpot.gain" }),
      writeState({ params: { level: 2, volume: Number.NaN } }),
      writeState({ ...other, fields: { title: 5 } }),
      writeState({ params: { percent: 5, refuse: 1 }, version: 1 }),
    ];
    for (const state of bad) expect(() => plugin.loadState(state)).toThrow();
    expect(Buffer.from(plugin.saveState())).toEqual(writeState(full));
  });

  test("state from before parameters were added, moved or removed keeps what it has", async () => {
    const plugin = await loadProbe(format);
    plugin.setParams({ level: 3, mix: 1 });
    plugin.loadState(
      writeState({ params: { gone: 1, volume: -12, level: 99, mode: 0 }, choices: { mode: "A" } }),
    );
    const values = (["volume", "level", "mix", "mode"] as const).map((key) => plugin.getParam(key));
    expect(values).toEqual([-12, 4, 0.5, 3].map((value) => expect.closeTo(value, 9)));
  });

  test("older state goes through the engine's migration", async () => {
    const plugin = await loadProbe(format);
    plugin.loadState(
      writeState({ version: 1, params: { percent: 250, mode: 0 }, choices: { mode: "old", show: "Tempo" } }),
    );
    expect([plugin.getParam("level"), plugin.getParam("mode"), plugin.getParam("show")]).toEqual([2.5, 3, 6]);
    expect(Buffer.from(plugin.saveState()).includes("from version 1")).toBe(true);
  });
});

test("ids that hosts store stay as they are", async () => {
  const [clap, vst3] = [await loadGain("clap"), await loadGain("vst3")];
  expect(clap.identity.id).toBe("dev.trimpot.gain");
  // printf trimpot:dev.trimpot.gain | sha256sum
  expect(vst3.identity.id).toBe("A8806ED401D3DB89F1FF4FF8070D71BF");
  expect((await loadProbe("vst3")).identity.id).toBe(vst3ClassId(probeConfig));
  for (const plugin of [clap, vst3])
    expect(plugin.params.map(({ id }) => id)).toEqual([458499838, 1573592237]);
});
