import { beforeAll, expect, onTestFinished, test } from "vitest";
import { loadPlugin } from "../../testing/index.js";
import { buildFixture } from "../support/plugins.js";
import config from "./plugins/probe/plugin.config.js";

let built: { clap: string; vst3: string };
beforeAll(async () => {
  built = await buildFixture("tests/gui/plugins/probe");
});

async function load(path = built.clap) {
  const plugin = await loadPlugin(path, { config });
  onTestFinished(() => plugin.close());
  return plugin;
}

test("the page has the track and the indications when it connects, and asks for the host's menu", async () => {
  const plugin = await load();
  plugin.setTrack({ name: "Bass", color: "#3366cc" });
  plugin.setIndication("gain", { automation: { state: "playing" } });
  const editor = await plugin.openEditor();
  expect(editor.track).toEqual({ name: "Bass", color: "#3366cc" });
  expect(editor.getIndication("gain")).toEqual({ automation: { state: "playing" } });

  await editor.showMenu("gain", 40, 25);
  expect(plugin.takeMenuRequests()).toEqual([{ param: "gain", x: 40, y: 25 }]);
});

test("the page follows each change, and none of it is saved", async () => {
  const plugin = await load();
  const editor = await plugin.openEditor();
  const state = plugin.saveState();
  expect(editor.track).toEqual({});
  const indication = {
    automation: { state: "recording", color: "#ff0001" },
    mapping: { label: "K1", description: "<b>Knob</b> 1", color: "#000000" },
  } as const;
  plugin.setIndication("mix", indication);
  plugin.setTrack({ name: "音" });
  await editor.settle();
  expect([editor.track, editor.getIndication("mix"), editor.getIndication("gain")]).toEqual([
    { name: "音" },
    indication,
    {},
  ]);
  expect(plugin.saveState()).toEqual(state);

  plugin.setIndication("mix", {});
  await editor.settle();
  expect(editor.bridge.surroundings.indications.size).toBe(0);
});

test("a host with no menu is not asked for one", async () => {
  const plugin = await load();
  const editor = await plugin.openEditor({ hostMenu: false });
  expect([editor.bridge.surroundings.hasParamMenu, await editor.showMenu("gain")]).toEqual([false, false]);
  expect(plugin.takeMenuRequests()).toEqual([]);
});

test("a wrong parameter, position, colour or format is refused with the cause", async () => {
  const plugin = await load();
  const { bridge } = await plugin.openEditor();
  await expect(bridge.showParamMenu("gian", 0, 0)).rejects.toThrow('unknown parameter "gian"');
  await expect(bridge.showParamMenu("gain", Number.NaN, 0)).rejects.toThrow("x must be a finite number");
  expect(() => plugin.setTrack({ color: "red" })).toThrow('A colour is "#rrggbb", not "red"');
  const vst3 = await load(built.vst3);
  expect(() => vst3.setIndication("gain", {})).toThrow("VST3 has no indications");
});
