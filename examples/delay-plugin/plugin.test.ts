import { channel, formats, impulse, loadPlugin, peak, signal, slice, sweep } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import config from "./plugin.config.js";

const soundingFrames = (samples: Float32Array) => [...samples.keys()].filter((i) => samples[i] !== 0);

describe.each(formats)("%s", (format) => {
  const load = () => loadPlugin(import.meta.url, { config, format });

  test("sounds as it did, through a glide of the time", async () => {
    const output = (await load()).render({
      input: sweep({ seconds: 0.05, channels: 1 }),
      seconds: 0.4,
      blockSize: { seed: 1 },
      params: { time: 60, feedback: 0.7, tone: 2000 },
      automation: [{ param: "time", frame: 6000, value: 35 }],
    });
    expect(output).toMatchGolden("glide");
    expect(output).toBeRealtimeSafe();
  });

  test("has an audible echo by default", async () => {
    const left = channel((await load()).render({ input: impulse({ seconds: 0.5 }) }));
    expect(soundingFrames(left)).toEqual([0, 0.375 * 48000]);
    expect(left[0.375 * 48000]).toBeCloseTo(0.35, 6);
  });

  test("follows the tempo", async () => {
    const output = (await load()).render({
      input: impulse(),
      params: { sync: true, division: "1/8 D", feedback: 0 },
      transport: { tempo: 90 },
    });
    expect(soundingFrames(channel(output))).toEqual([0, (0.75 * 60 * 48000) / 90]);
  });

  test("ducks its echoes under the sidechain", async () => {
    const plugin = await load();
    const options = { input: impulse(), params: { duck: 0.75, mix: 1, feedback: 0 } };
    expect(peak(plugin.render(options))).toBe(1);
    expect(peak(plugin.render({ ...options, sidechain: signal(() => 0.5) }))).toBeCloseTo(0.25, 3);
  });

  test("has died away when its tail ends", async () => {
    const plugin = await load();
    const output = plugin.render({ input: impulse({ seconds: 3 }), params: { time: 50, feedback: 0.6 } });
    expect(plugin.tail).toBeLessThan(2 * 48000);
    expect(peak(slice(output, plugin.tail))).toBeLessThan(1e-5);
  });

  test("opens the projects and presets of past releases", async () => {
    expect(await load()).toOpenPastReleases();
  });
});

test("every factory preset loads", async () => {
  using plugin = await loadPlugin(import.meta.url, { config });
  const { bridge } = await plugin.openEditor();
  for (const [name, { params }] of Object.entries(config.presets)) {
    await bridge.loadPreset(name);
    expect(plugin.getParam("feedback")).toBe(params.feedback);
  }
});
