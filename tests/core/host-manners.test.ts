import { formats, loadPlugin, type Plugin } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { describeParams, fromNormalized } from "../../config/param-info.js";
import { formatValue } from "../../config/param-text.js";
import habits from "./plugins/habits/plugin.config.js";
import { loadHabits, loadLatency, steps, types } from "./support.js";

describe("a CLAP that sleeps", () => {
  const sleeping = async () => {
    const plugin = await loadHabits();
    expect(plugin.render({ frames: 2048, transport: null }).blocks.at(-1)?.status).toBe("sleep");
    plugin.takeRequests();
    return plugin;
  };

  test("asks to be processed when a flush raises its level", async () => {
    const plugin = await sleeping();
    plugin.setParam("level", 0.5);
    expect(types(plugin.takeRequests())).toEqual(["process"]);
  });

  test("sleeps on after a flush that changes nothing", async () => {
    const plugin = await sleeping();
    plugin.setParam("level", 0);
    expect(plugin.takeRequests()).toEqual([]);
  });
});

describe("an active CLAP asks for a restart before it plays a block", () => {
  const stateWith = async (latency: number) => {
    const other = await loadLatency();
    other.setParam("latency", latency);
    return other.saveState();
  };

  test.each([
    ["state with another latency", 1, async (plugin: Plugin) => plugin.loadState(await stateWith(1000))],
    ["a flush of another latency", 1, async (plugin: Plugin) => plugin.setParam("latency", 1000)],
    ["state with the same latency", 0, async (plugin: Plugin) => plugin.loadState(await stateWith(480))],
  ])("after %s: %i times", async (_, restarts, change) => {
    const plugin = await loadLatency();
    plugin.render({ frames: 64 });
    plugin.takeRequests();
    await change(plugin as never);
    expect(types(plugin.takeRequests()).filter((type) => type === "restart")).toHaveLength(restarts);
  });
});

test("modulation of a normalized parameter is a share of its travel", async () => {
  const { channels } = (await loadHabits()).render({
    frames: 1,
    params: { show: "Sweep", sweep: 200 },
    events: [{ type: "modulation", param: "sweep", amount: 1 / 3 }],
  });
  expect(channels[0][0]).toBeCloseTo(2000, 2);
});

describe.each(formats)("%s", (format) => {
  test("the kit speaks plain values for a skewed parameter, also with no config", async () => {
    using plugin = await loadPlugin((await loadHabits(format)).path);
    expect(plugin.param("Cutoff")).toMatchObject({
      min: 20,
      max: 20000,
      default: expect.closeTo(1000, 9),
    });
    const { channels } = plugin.render({
      frames: 600,
      params: { Show: "Cutoff", Cutoff: 440 },
      automation: [100, 550].map((frame) => ({ param: "Cutoff", frame, value: `${frame / 50} kHz` })),
    });
    expect(steps(channels[0])).toEqual([
      [0, 440],
      [100, 2000],
      [550, 11000],
    ]);
    expect(plugin.getParam("Cutoff")).toBeCloseTo(11000, 9);
  });

  test("the kit's jumps stay jumps after a load", async () => {
    const plugin = await loadHabits(format);
    plugin.setParam("level", 0.25);
    const state = plugin.saveState();
    plugin.render({ frames: 64, params: { level: 1 } });
    plugin.loadState(state);
    const { channels } = plugin.render({
      continue: true,
      frames: 200,
      automation: [{ param: "level", frame: 150, value: 0.5 }],
    });
    expect(steps(channels[0])).toEqual([
      [0, 0.25],
      [150, 0.5],
    ]);
  });

  test("parameters of one name differ for the host, and the kit finds each by its group", async () => {
    using plugin = await loadPlugin((await loadHabits(format)).path);
    expect(plugin.param("Filter/Envelope/Attack").name).toBe("Filter Envelope Attack");
    expect(plugin.param("Amp Envelope Attack")).toEqual(plugin.param("ampAttack"));
    expect(() => plugin.param("Attack")).toThrow('Several parameters are named "Attack"');
  });

  test("a log parameter's text has three digits all along its travel, and reads back as itself", async () => {
    const plugin = await loadHabits(format);
    const info = describeParams(habits).find(({ key }) => key === "rate");
    expect(
      [0.01, 0.012345, 0.5, 1, 12.34].map((value) => plugin.paramToText("rate", value)?.replace(" Hz", "")),
    ).toEqual(["0.01", "0.0123", "0.5", "1.0", "12.3"]);
    for (let travel = 0; travel <= 1; travel += 0.001) {
      const value = fromNormalized(info, travel);
      const text = plugin.paramToText("rate", value);
      expect(Math.abs(Number.parseFloat(text) / value - 1)).toBeLessThan(0.005);
      expect(plugin.paramToText("rate", plugin.textToParam("rate", text))).toBe(text);
      expect(formatValue(info, value)).toContain(text);
    }
  });
});
