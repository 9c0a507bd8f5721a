import { formats, loadPlugin, rmsDb, sine } from "trimpot/testing";
import { expect, test } from "vitest";
import config from "./plugin.config.js";

for (const format of formats) {
  // This builds the project, and loads the real binary.
  const plugin = await loadPlugin(import.meta.url, { config, format });

  test(`${format}: a gain of -6 dB takes 6 dB off`, () => {
    const input = sine({ frequency: 1000 });
    const output = plugin.render({ input, params: { gain: -6 } });
    expect(rmsDb(output) - rmsDb(input)).toBeCloseTo(-6, 3);
    expect(output.realtimeViolations).toEqual([]);
  });

  test(`${format}: opens the projects and presets of past releases`, () => {
    expect(plugin).toOpenPastReleases();
  });
}
