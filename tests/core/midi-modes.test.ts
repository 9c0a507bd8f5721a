import { type Format, formats, peak, slice, spectrum } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { loadSynth, loadTranspose } from "./support.js";

const midi = (frame: number, ...bytes: number[]) => ({ type: "midi" as const, frame, bytes });
const on = (frame: number, channel: number, key: number) => ({
  type: "noteOn" as const,
  frame,
  channel,
  key,
  noteId: key,
});
const off = (frame: number, channel: number, key: number) => ({
  ...on(frame, channel, key),
  type: "noteOff" as const,
});
/** Sets a registered parameter, a controller on each frame. */
const rpn = (frame: number, channel: number, number: number, value: number) =>
  [
    [101, 0],
    [100, number],
    [6, value],
  ].map(([controller, data], i) => midi(frame + i, 0xb0 + channel, controller, data));

/** What the note effect sends on, in short. */
async function heard(format: Format, events, options = {}) {
  const rendering = (await loadTranspose(format)).render({ frames: 200, events, ...options });
  expect(rendering).toBeRealtimeSafe();
  return rendering.events.map((event) => {
    if (event.type === "expression")
      return `${event.frame} ${event.expression} #${event.noteId} ${+event.value.toFixed(3)}`;
    if ("bytes" in event) return `${event.frame} ${Buffer.from(event.bytes as number[]).toString("hex")}`;
    return `${event.frame} ${event.type} ${event.channel}/${event.key}`;
  });
}

describe.each(formats)("%s", (format) => {
  describe("MPE", () => {
    test("a member channel's bend, pressure and timbre are expressions of its own note, until it ends", async () => {
      const events = [
        on(0, 1, 60),
        on(1, 2, 64),
        midi(2, 0xe1, 0, 80),
        midi(3, 0xd2, 127),
        midi(4, 0xb1, 74, 127),
        off(5, 1, 60),
        midi(6, 0xe1, 0, 0),
      ];
      expect(await heard(format, events)).toEqual([
        "0 noteOn 1/60",
        "1 noteOn 2/64",
        "2 tuning #60 12",
        "3 pressure #64 1",
        "4 brightness #60 1",
        "5 noteOff 1/60",
      ]);
    });

    test("a note starts with what its channel was sent before it", async () => {
      expect(await heard(format, [midi(0, 0xe3, 0, 48), on(1, 3, 60)])).toEqual([
        "1 noteOn 3/60",
        "1 tuning #60 -12",
      ]);
    });

    test("the zones and the bend range follow their registered parameters", async () => {
      const events = [
        ...rpn(0, 15, 6, 2), // An upper zone of channels 13 and 14, which leaves the lower one 1 to 12.
        ...rpn(10, 14, 0, 12),
        ...[12, 13].flatMap((channel) => [
          on(10 * channel, channel, channel),
          midi(10 * channel + 1, 0xe0 + channel, 0, 0),
        ]),
        midi(140, 0xbf, 64, 127),
      ];
      expect((await heard(format, events)).slice(6)).toEqual([
        "120 noteOn 12/12",
        "121 tuning #12 -48",
        "130 noteOn 13/13",
        "131 tuning #13 -12",
        "140 bf407f",
        "140 be407f",
        "140 bd407f",
      ]);
    });

    test("a controller that switches its zone off gets plain channels", async () => {
      expect((await heard(format, [...rpn(0, 0, 6, 0), midi(5, 0xe1, 0, 0)])).slice(3)).toEqual(["5 e10000"]);
    });

    test("a channel that enters a zone ends its notes and loses its bend", async () => {
      const events = [
        ...rpn(0, 0, 6, 0),
        midi(5, 0xe1, 0, 0),
        on(6, 1, 60),
        ...rpn(10, 0, 6, 1),
        on(20, 1, 62),
      ];
      expect((await heard(format, events)).slice(7)).toEqual([
        "12 noteOff 1/60",
        "12 e10040",
        "12 b00601",
        "20 noteOn 1/62",
      ]);
    });

    test("the synth adds a note's own bend to that of the zone", async () => {
      const output = (await loadSynth(format)).render({
        seconds: 1,
        events: [midi(0, 0x91, 69, 100), midi(1, 0xe1, 0, 80), midi(2, 0xe0, 0, 0)],
      });
      expect(spectrum(slice(output, 4800)).peakFrequency).toBeCloseTo(440 * 2 ** ((12 - 2) / 12), 0);
    });
  });

  describe("channel mode messages", () => {
    test.each([123, 124, 125, 126, 127])("controller %i releases its channel's notes", async (controller) => {
      const events = [on(0, 1, 60), on(1, 2, 64), midi(2, 0xb1, controller, 0)];
      expect((await heard(format, events)).slice(2)).toEqual([
        `2 b1${controller.toString(16)}00`,
        "2 noteOff 1/60",
      ]);
    });

    test("controller 120 silences the synth at once, a released note too", async () => {
      const output = (await loadSynth(format)).render({
        frames: 4000,
        notes: [{ key: 60 }, { key: 64, frames: 1000 }],
        events: [midi(2000, 0xb0, 120, 0)],
      });
      expect(peak(slice(output, 1900, 2000))).toBeGreaterThan(0.01);
      expect(peak(slice(output, 2000))).toBe(0);
    });

    test("controller 123 leaves a note to the pedal, and 121 centres the bend and lifts the pedal", async () => {
      const output = (await loadSynth(format)).render({
        seconds: 3,
        params: { release: 20 },
        notes: [{ key: 69 }],
        events: [
          midi(0, 0xe0, 0, 0),
          midi(1, 0xb0, 121, 0),
          midi(2, 0xb0, 64, 127),
          midi(3, 0xb0, 123, 0),
          midi(48000, 0xb0, 121, 1),
        ],
      });
      expect(spectrum(slice(output, 4800, 48000)).peakFrequency).toBeCloseTo(440, 0);
      expect(peak(slice(output, 52800))).toBe(0);
    });
  });

  test("a note id below −1 gets its own expressions, and no other note does", async () => {
    const output = (await loadSynth(format)).render({
      seconds: 1,
      notes: [-1000, -1001].map((noteId) => ({ key: 69, noteId })),
      events: [
        { type: "expression", noteId: -1000, expression: "pan", value: 0 },
        { type: "expression", noteId: -1001, expression: "pan", value: 1 },
        { type: "expression", noteId: -1001, expression: "tuning", value: 12 },
      ],
    });
    const pitches = [0, 1].map((channel) => spectrum(slice(output, 4800), { channel }).peakFrequency);
    expect(pitches.map(Math.round)).toEqual([440, 880]);
  });

  test("a bypassed note effect passes notes unchanged, and none hangs across the switch", async () => {
    const events = [
      on(0, 0, 60),
      on(20, 0, 62),
      midi(21, 0xb1, 64, 127),
      midi(22, 0xe1, 0, 0),
      off(25, 0, 60),
      on(40, 0, 64),
    ];
    const automation = [10, 30].map((frame) => ({ param: "bypass", frame, value: frame === 10 }));
    expect(await heard(format, events, { params: { shift: 12 }, automation })).toEqual([
      "0 noteOn 0/72",
      "10 noteOff 0/72",
      "20 noteOn 0/62",
      "21 b1407f",
      "22 e10000",
      "25 noteOff 0/60",
      "30 noteOff 0/62",
      "30 b14000",
      "40 noteOn 0/76",
    ]);
  });
});
