import { formats, loadPlugin, peak, slice, spectrum } from "trimpot/testing";
import { expect, test } from "vitest";
import config from "./plugin.config.js";

for (const format of formats) {
  // This builds the project, and loads the real binary.
  const plugin = await loadPlugin(import.meta.url, { config, format });

  test(`${format}: A4 sounds at 440 Hz`, () => {
    const output = plugin.render({ seconds: 1, notes: [{ key: 69 }] });
    expect(spectrum(output).peakFrequency).toBeCloseTo(440, 0);
    expect(output.realtimeViolations).toEqual([]);
  });

  test(`${format}: the pitch wheel bends by two semitones`, () => {
    const output = plugin.render({
      seconds: 1,
      notes: [{ key: 71 }],
      events: [{ type: "midi", bytes: [0xe0, 0, 0], frame: 1 }],
    });
    expect(spectrum(output).peakFrequency).toBeCloseTo(440, 0);
  });

  test(`${format}: an MPE controller bends one note, and a panic ends it`, () => {
    const output = plugin.render({
      seconds: 2,
      notes: [{ key: 69, channel: 1 }],
      events: [
        { type: "midi", bytes: [0xe1, 0, 80] }, // A quarter of the way up 48 semitones.
        { type: "midi", bytes: [0xb1, 120, 0], frame: 48000 },
      ],
    });
    expect(spectrum(slice(output, 0, 48000)).peakFrequency).toBeCloseTo(880, 0);
    expect(peak(slice(output, 48000))).toBe(0);
  });

  test(`${format}: a note dies away in its release time`, () => {
    const notes = [{ key: 60, frames: 4800 }];
    const output = plugin.render({ seconds: 1, sampleRate: 48000, notes, params: { release: 100 } });
    expect(peak(slice(output, 4800, 9600))).toBeGreaterThan(0);
    expect(peak(slice(output, 9610))).toBe(0);
  });

  test(`${format}: opens the projects and presets of past releases`, () => {
    expect(plugin).toOpenPastReleases();
  });
}
