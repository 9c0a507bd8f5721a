import { type Audio, formats, loadPlugin, peak, slice, spectrum } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import config from "./plugin.config.js";

const a4 = { key: 69, noteId: 1 };
const pitch = (audio: Audio, channel = 0) => spectrum(slice(audio, 4800), { channel }).peakFrequency;

describe.each(formats)("%s", (format) => {
  const load = () => loadPlugin(import.meta.url, { config, format });

  test("plays a chord as it did", async () => {
    const output = (await load()).render({
      seconds: 0.25,
      blockSize: { seed: 1 },
      params: { release: 60 },
      notes: [48, 55, 64].map((key, i) => ({ key, frame: 701 * i, frames: 6000, velocity: 0.75 })),
      automation: [{ param: "cutoff", frame: 3000, value: 600 }],
    });
    expect(output).toMatchGolden("chord");
    expect(output).toBeRealtimeSafe();
  });

  test("is in tune at A4 = 440 Hz", async () => {
    const plugin = await load();
    for (const key of [45, 69, 84]) {
      expect(pitch(plugin.render({ seconds: 1, notes: [{ key }] }))).toBeCloseTo(
        440 * 2 ** ((key - 69) / 12),
        0,
      );
    }
  });

  test("bends two semitones", async () => {
    const output = (await load()).render({
      seconds: 1,
      notes: [a4],
      events: [{ type: "midi", bytes: [0xe0, 0, 0] }],
    });
    expect(pitch(output)).toBeCloseTo(440 * 2 ** (-2 / 12), 0);
  });

  test("tunes and pans each note by its id", async () => {
    const output = (await load()).render({
      seconds: 1,
      notes: [a4, { key: 69, noteId: 2 }],
      events: [
        { type: "expression", noteId: 1, expression: "pan", value: 0 },
        { type: "expression", noteId: 2, expression: "pan", value: 1 },
        { type: "expression", noteId: 2, expression: "tuning", value: 12 },
      ],
    });
    expect(pitch(output, 0)).toBeCloseTo(440, 0);
    expect(pitch(output, 1)).toBeCloseTo(880, 0);
  });

  test("holds a note for as long as the pedal is down", async () => {
    const output = (await load()).render({
      seconds: 1,
      params: { release: 20 },
      notes: [{ ...a4, frames: 100 }],
      events: [0, 24000].map((frame) => ({ type: "midi", frame, bytes: [0xb0, 64, frame === 0 ? 127 : 0] })),
    });
    expect(peak(slice(output, 23000, 24000))).toBeGreaterThan(0.05);
    expect(peak(slice(output, 28800))).toBe(0);
  });

  test("opens the projects and presets of past releases", async () => {
    expect(await load()).toOpenPastReleases();
  });
});

test("modulates one note and not the other", async () => {
  const output = (await loadPlugin(import.meta.url, { config })).render({
    seconds: 1,
    notes: [a4, { key: 69, noteId: 2 }],
    events: [
      { type: "expression", noteId: 1, expression: "pan", value: 0 },
      { type: "expression", noteId: 2, expression: "pan", value: 1 },
      { type: "modulation", noteId: 2, param: "tune", amount: -12 },
    ],
  });
  expect(pitch(output, 0)).toBeCloseTo(440, 0);
  expect(pitch(output, 1)).toBeCloseTo(220, 0);
});

test("tells the host of every voice that ends, stolen ones too", async () => {
  const notes = Array.from({ length: 20 }, (_, i) => ({ key: 40 + i, noteId: i, frame: i, frames: 1000 }));
  const { events } = (await loadPlugin(import.meta.url, { config })).render({ seconds: 1, notes });
  expect(events).toMatchObject(notes.map(({ key, noteId }) => ({ type: "noteEnd", key, noteId })));
});
