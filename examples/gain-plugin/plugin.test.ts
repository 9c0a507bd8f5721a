import {
  formats,
  loadPlugin,
  noise,
  peakDb,
  type RenderOptions,
  renderReference,
  sine,
  sweep,
} from "trimpot/testing";
import { describe, expect, test } from "vitest";
import config from "./plugin.config.js";
import reference from "./reference.js";

describe.each(formats)("%s", (format) => {
  const load = () => loadPlugin(import.meta.url, { config, format });

  test("sounds as it did", async () => {
    const plugin = await load();
    const output = plugin.render({ input: sweep({ seconds: 0.25 }), params: { gain: -6 } });
    expect(output).toMatchGolden("sweep at -6 dB");
  });

  test("glides to an automated value as it did", async () => {
    const plugin = await load();
    const output = plugin.render({
      input: sine({ frequency: 220, seconds: 0.1, channels: 1 }),
      automation: [{ param: "gain", frame: 1000, value: -24 }],
    });
    expect(output).toMatchGolden("step to -24 dB");
  });

  test.each([-60, -6, 0, 12])("changes the level by %d dB", async (gain) => {
    const input = sine({ amplitude: 0.1 });
    const output = (await load()).render({ input, params: { gain } });
    expect(peakDb(output) - peakDb(input)).toBeCloseTo(gain, 4);
  });

  test("nulls against the reference engine, whatever the block size", async () => {
    const options: RenderOptions<typeof config> = {
      input: noise({ seed: 7 }),
      blockSize: { seed: 1, max: 700 },
      automation: [
        { param: "gain", frame: 4801, value: -18 },
        { param: "gain", frame: 12000, frames: 9600, from: -18, to: 6, step: 64 },
        { param: "bypass", frame: 36000, value: true },
      ],
    };
    const output = (await load()).render(options);
    expect(output).toNullAgainst(renderReference(reference, options), { toleranceDb: -120 });
    expect(output).toBeRealtimeSafe();
  });

  test("recalls its gain", async () => {
    const [first, second] = [await load(), await load()];
    first.setParam("gain", -7.5);
    second.loadState(first.saveState());
    expect(second.getParam("gain")).toBeCloseTo(-7.5, 9);
  });

  test("opens the projects and presets of past releases", async () => {
    expect(await load()).toOpenPastReleases();
  });
});

test("the editor's edits reach the host, and its meter reads the output", async () => {
  using plugin = await loadPlugin(import.meta.url, { config });
  const editor = await plugin.openEditor();
  await editor.setParam("gain", -12);
  expect(plugin.takeEdits()).toEqual([
    { type: "begin", param: "gain" },
    { type: "value", param: "gain", value: -12 },
    { type: "end", param: "gain" },
  ]);

  const levels = await editor.readStream("levels", () => plugin.render({ input: sine({ amplitude: 1 }) }));
  expect(levels[0]).toBeCloseTo(-12, 1);
  expect(plugin).toBeRealtimeSafe();
});
