import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  channel,
  formats,
  impulse,
  loadPlugin,
  noise,
  PluginCrashError,
  signal,
  sine,
  slice,
} from "trimpot/testing";
import { describe, expect, expectTypeOf, test } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { libPath } from "../../common/package.js";
import gainConfig from "../../examples/gain-plugin/plugin.config.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { hangSeconds } from "../support/patience.js";
import { buildExample } from "../support/plugins.js";
import { faultyFile, loadFaulty } from "./fixtures.js";

const ones = (frames: number) => signal(() => 1, { frames });
const decibels = (samples: Float32Array) =>
  Array.from(samples, (x) => Math.round(20 * Math.log10(x) * 1e3) / 1e3 + 0);

describe("loading", () => {
  test("names the cause when a file is no plugin", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "text.clap"), "not a library, though long enough for a header ".repeat(4));
    await expect(loadPlugin(join(folder, "text.clap"))).rejects.toThrow(
      /not a library that this machine can load/,
    );
    writeFileSync(join(folder, "half.clap"), readFileSync(faultyFile).subarray(0, 9000));
    await expect(loadPlugin(join(folder, "half.clap"))).rejects.toThrow(/cut short/);
    await expect(loadPlugin(join(folder, "gone.vst3"))).rejects.toThrow(/no such file/);
    await expect(loadPlugin(folder)).rejects.toThrow(/ends in .clap or .vst3/);
    await expect(loadFaulty("other")).rejects.toThrow(/no plugin "other", only exact/);
  });

  test("works in plain Node, with no Vitest", async () => {
    const script = `const kit = await import(process.argv[1]);
      const plugin = await kit.loadPlugin(process.argv[2]);
      console.log(kit.peakDb(plugin.render({ input: kit.impulse(), params: { gain: -6 } })).toFixed(3));`;
    const args = ["--input-type=module", "-e", script, libPath("testing/index.js"), faultyFile];
    expect(await outputOf(process.execPath, args)).toBe("-6.000\n");
  });

  test.each(formats)("a config types the keys, and a name finds them without one (%s)", async (format) => {
    const file = (await buildExample("gain"))[format];
    const typed = await loadPlugin(file, { config: gainConfig });
    expectTypeOf(typed.getParam).parameter(0).toEqualTypeOf<"gain" | "bypass" | number>();
    // @ts-expect-error: there is no such key
    expect(() => typed.setParam("gian", 0)).toThrow('Did you mean "Gain"?');
    const plain = await loadPlugin(file);
    plain.setParam("GAIN", "-6 dB");
    expect(plain.getParam("gain")).toBeCloseTo(-6, 9);
  });
});

describe("scheduling", () => {
  test("points and ramps land on their frames, whatever the blocks", async () => {
    for (const blockSize of [1, 3, [0, 2, 5], { seed: 4, max: 7 }]) {
      const output = (await loadFaulty("exact")).render({
        input: ones(12),
        blockSize,
        automation: [
          { param: "gain", frame: 2, value: -3 },
          { param: "gain", frame: 4, frames: 5, from: -10, to: -20, step: 2 },
          { param: "gain", frame: 11, value: 6 },
        ],
      });
      expect(decibels(channel(output))).toEqual([0, 0, -3, -3, -10, -10, -14, -14, -18, -20, -20, 6]);
    }
  });

  test("a seed gives the same block sizes each time, within their bounds", async () => {
    const plugin = await loadFaulty("exact");
    const sizes = (seed: number) =>
      plugin
        .render({ frames: 5000, blockSize: { seed, min: 10, max: 99 } })
        .blocks.map(({ frames }) => frames);
    expect(sizes(1)).toEqual(sizes(1));
    expect(sizes(1)).not.toEqual(sizes(2));
    expect(
      sizes(1)
        .slice(0, -1)
        .filter((size) => size < 10 || size > 99),
    ).toEqual([]);
  });

  test("a continued render carries on, and plays the events that were left", async () => {
    const plugin = await loadFaulty("ringing");
    const input = noise({ frames: 2000 });
    const automation = [{ param: "gain", frame: 1500, value: -9 }];
    const whole = plugin.render({ input, automation });
    plugin.render({ input: slice(input, 0, 777), automation, params: { gain: 0 } });
    const rest = plugin.render({ input: slice(input, 777), continue: true });
    expect(rest).toNullAgainst(slice(whole, 777), { toleranceDb: -Infinity });
  });

  test("notes, expressions, MIDI and SysEx go in and come out on their frames", async () => {
    const { events } = (await loadFaulty("listening")).render({
      frames: 2000,
      notes: [{ key: 60, frame: 600, frames: 700, velocity: 0.5, noteId: 9, channel: 2 }],
      events: [
        { type: "expression", frame: 601, noteId: 9, expression: "tuning", value: -1.5 },
        { type: "midi", frame: 3, bytes: [0xb1, 7, 99] },
        { type: "sysex", frame: 1999, bytes: [0xf0, 1, 2, 0xf7] },
      ],
    });
    expect(events).toMatchObject([
      { type: "midi", frame: 3, bytes: [0xb1, 7, 99] },
      { type: "noteOn", frame: 600, key: 60, channel: 2, noteId: 9, velocity: 0.5 },
      { type: "expression", frame: 601, noteId: 9, key: -1, expression: "tuning", value: -1.5 },
      { type: "noteOff", frame: 1300, key: 60, channel: 2, noteId: 9 },
      { type: "sysex", frame: 1999, bytes: [0xf0, 1, 2, 0xf7] },
    ]);
  });

  test("the playhead follows tempo changes, loops and stops", async () => {
    const plugin = await loadFaulty("listening");
    const output = plugin.render({
      sampleRate: 1000,
      frames: 4000,
      blockSize: 4096,
      transport: [
        { tempo: 60, beats: 1, loop: { start: 0.5, end: 3 } },
        { frame: 1000, tempo: 120 },
        { frame: 3000, playing: false },
      ],
    });
    // One beat at 60, one at 120, a whole loop of 2.5 beats, and half a beat more.
    const starts = output.blocks.map(({ frame }) => [
      frame,
      channel(output, 0)[frame],
      channel(output, 1)[frame],
    ]);
    expect(starts).toEqual([
      [0, 1, 60],
      [1000, 2, 120],
      [1500, 0.5, 120],
      [2750, 0.5, 120],
      [3000, 1, 120],
    ]);
    expect(channel(plugin.render({ frames: 1, transport: null }))[0]).toBe(-1);
  });

  test("latency is reported, and taken off on request", async () => {
    const plugin = await loadFaulty("latent");
    const input = impulse({ at: 5 });
    expect(channel(plugin.render({ input })).indexOf(1)).toBe(5 + plugin.latency);
    expect(plugin.render({ input, compensateLatency: true })).toNullAgainst(input);
  });

  test("a render that makes no sense is refused", async () => {
    const plugin = await loadFaulty("exact");
    expect(() => plugin.render({})).toThrow(/needs an input, or a length/);
    expect(() => plugin.render({ input: sine(), sampleRate: 44100 })).toThrow(/input is at 48000 Hz/);
    expect(() => plugin.render({ input: sine({ channels: 6 }) })).toThrow(/takes 2 channels, and refuses 6/);
    expect(() => plugin.render({ input: sine(), sidechain: sine() })).toThrow(/has no sidechain/);
    expect(() => plugin.render({ frames: 9, precision: 64 })).toThrow(/does not take 64-bit/);
    expect(() => plugin.render({ frames: 9, blockSize: 0 })).toThrow(/above 0/);
  });
});

test("a VST3 plugin's separate controller is connected, kept in step and saved", async () => {
  const file = await buildTool("trimpot_split_plugin");
  const [first, second] = [await loadPlugin(file), await loadPlugin(file)];
  expect(first.buses.inputs).toEqual([{ name: "Mäin 🎛", channels: 1, main: true }]);
  expect([first.getParam("Level"), first.getParam("Greeting"), first.tail]).toEqual([1, 0.5, Infinity]);

  const input = impulse({ channels: 1, frames: 4 });
  expect(channel(first.render({ input, params: { Level: 0.25, Zoom: 1.5 } }))[0]).toBe(0.25);
  second.setParam("Level", 2);
  second.loadState(first.saveState());
  expect([second.getParam("Level"), second.getParam("Zoom")]).toEqual([0.25, 1.5]);
  expect(channel(second.render({ input }))[0]).toBe(0.25);
  expect(() => second.loadState(first.saveState().subarray(0, -1))).toThrow("controller refused the state");
});

test("state goes through streams that trickle, and a stream that fails is an error", async () => {
  const [first, second] = [await loadFaulty("exact"), await loadFaulty("exact")];
  first.setParam("gain", -7.25);
  const state = first.saveState({ maxBytesPerCall: 2 });
  expect(Buffer.from(state).readDoubleLE()).toBe(-7.25);
  expect(() => first.saveState({ failAfter: 3 })).toThrow(/failed to save/);
  expect(() => second.loadState(state, { failAfter: 7 })).toThrow(/refused the state/);
  second.loadState(state, { maxBytesPerCall: 3 });
  expect(second.getParam("gain")).toBe(-7.25);
});

describe("a plugin that fails", () => {
  test.each([
    ["crashing", /crashed \(SIGSEGV.*while processing audio\n.*writeThroughNull.*faulty\.cpp:\d+/],
    ["throwing", /crashed \(SIGABRT.*misbehave/s],
    ["recursing", /crashed \(SIGSEGV.*recurse/s],
    ["hanging", /hung while processing audio.*misbehave/s],
  ])("by %s fails only its own test, and says where", async (id, message) => {
    const plugin = await loadFaulty(id, id === "hanging" ? hangSeconds : undefined);
    const render = () => plugin.render({ frames: 64 });
    expect(render).toThrow(
      expect.objectContaining({ name: "PluginCrashError", message: expect.stringMatching(message) }),
    );
    expect(render).toThrow(/cannot be used: it (crashed|hung)/);
    plugin.close();
    expect((await loadFaulty("exact")).render({ input: sine() })).toNullAgainst(sine());
  });

  test("as it loads rejects the load", async () => {
    await expect(loadFaulty("crashOnLoad")).rejects.toThrow(PluginCrashError);
  });
});

describe("the realtime check", () => {
  test.each([
    [
      "allocating",
      /allocated memory \(malloc\) on the audio thread, 4 times.*allocateScratch.*faulty\.cpp:\d+.*freed memory/s,
    ],
    ["locking", /took a lock \(pthread_mutex_lock\).*misbehave.*faulty\.cpp:\d+/s],
    ["rounding", /floating-point mode changed, 4 times/],
  ])("fails the %s plugin, and says where", async (id, message) => {
    const output = (await loadFaulty(id)).render({ frames: 4 * 512 });
    expect(() => expect(output).toBeRealtimeSafe()).toThrow(message);
  });

  test("passes a plugin that allocates only while activating, and will not judge an unwatched one", async () => {
    expect((await loadFaulty("latent")).render({ input: sine() })).toBeRealtimeSafe();
    const unwatched = await loadPlugin(faultyFile, { id: "allocating", watchRealtime: false });
    expect(() => expect(unwatched.render({ frames: 9 })).toBeRealtimeSafe()).toThrow(/cannot judge/);
  });
});
