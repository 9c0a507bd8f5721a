import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { type RenderFileOptions, renderFile } from "../../cli/render/index.js";
import { writeState } from "../core/state-writer.js";
import { faultyFile } from "../host/fixtures.js";
import { awkwardName, temporaryFolder } from "../support/folders.js";
import { buildExample, buildFixture } from "../support/plugins.js";
import { chunk, ds64, factsOf, formatChunk, midiFile, riff, samplesOf, sox } from "./wav-files.js";

let folder: string;
beforeEach(() => {
  folder = temporaryFolder(awkwardName);
});

const at = (name: string) => join(folder, name);
function save(name: string, data: string | Buffer): string {
  writeFileSync(at(name), data);
  return at(name);
}
const tone = ["synth", "20001s", "sine", "440", "sine", "660", "vol", "0.5"];
function synthesize(name: string, ...format: string[]): string {
  sox("-r", "44100", "-c", "2", "-n", ...format, at(name), ...tone);
  return at(name);
}
const pcm = sox("-r", "44100", "-c", "2", "-n", "-t", "s16", "-", ...tone);
const data = chunk("data", pcm);
const render = (input: string, options: Partial<RenderFileOptions> = {}) =>
  renderFile({ plugin: faultyFile, input, output: at("out.wav"), ...options });

function expectSamples(path: string, expected: ArrayLike<number>): void {
  const audio = (samples: ArrayLike<number>) => ({
    sampleRate: 44100,
    channels: [Float32Array.from(samples)],
  });
  expect(audio(samplesOf(path))).toNullAgainst(audio(expected), { toleranceDb: -130 });
}

describe("reading", () => {
  test.each([
    ["8-bit.wav", "-b 8"],
    ["16-bit.WAV", "-b 16"],
    ["24-bit extensible.wav", "-b 24"],
    ["32-bit.wav", "-b 32 -e signed"],
    ["float.wav", "-b 32 -e float"],
    ["double.wav", "-b 64 -e float"],
    ["rifx.wav", "-b 16 -B"],
    ["apple.AIFF", "-b 24"],
    ["lossless.flac", "-b 24"],
    ["mono.wav", "-b 16 -c 1"],
  ])("%s gives the samples that sox reads", async (name, format) => {
    const input = synthesize(name, ...format.split(" "));
    await render(input);
    expectSamples(at("out.wav"), samplesOf(input));
    expect(factsOf(at("out.wav"))).toBe(`44100 ${name === "mono.wav" ? 1 : 2} 20001 32 Floating Point PCM`);
  });

  test.each(
    Object.entries({
      BWF: riff([chunk("bext", Buffer.alloc(603)), formatChunk, data]),
      "odd chunks on both sides": riff([
        chunk("JUNK", Buffer.alloc(3)),
        formatChunk,
        chunk("abcd", Buffer.alloc(5)),
        data,
        chunk("iXML", Buffer.from("<a/> ")),
      ]),
      RF64: riff(
        [ds64(pcm.length), formatChunk, chunk("data", pcm, { length: 2 ** 32 - 1 })],
        "RF64",
        2 ** 32 - 1,
      ),
      "lengths left at 0": riff([formatChunk, chunk("data", pcm, { length: 0 })], "RIFF", 0),
      "lengths left for no audio": riff([formatChunk, chunk("data", pcm, { length: 0 })], "RIFF", 36),
      "lengths left at their maximum": riff(
        [formatChunk, chunk("data", pcm, { length: 2 ** 32 - 1 })],
        "RIFF",
        2 ** 32 - 1,
      ),
    }),
  )("a WAV with %s is read whole", async (_, bytes) => {
    await render(save("in.wav", bytes));
    expectSamples(
      at("out.wav"),
      Array.from(new Int16Array(new Uint8Array(pcm).buffer), (sample) => sample / 32768),
    );
  });

  test.each(["wav", "aiff", "flac"])("a %s file that sox wrote to a pipe is read whole", async (type) => {
    await render(
      save(`piped.${type}`, sox("-r", "44100", "-c", "2", "-n", "-b", "16", "-t", type, "-", ...tone)),
    );
    expectSamples(at("out.wav"), samplesOf(synthesize("whole.wav", "-b", "16")));
  });

  test.each(["wav", "aiff", "flac"])("a cut %s file is refused, and the old output stays", async (type) => {
    const whole = readFileSync(synthesize(`in.${type}`, "-b", "16"));
    save("out.wav", "earlier work");
    await expect(render(save(`in.${type}`, whole.subarray(0, whole.length * 0.7)))).rejects.toThrow(
      /cut short/,
    );
    expect(readFileSync(at("out.wav"), "utf8")).toBe("earlier work");
    expect(readdirSync(folder).sort()).toEqual([`in.${type}`, "out.wav"]);
  });

  test("a file that is no audio is refused with the cause", async () => {
    await expect(render(save("notes.wav", "Buy strings. ".repeat(40)))).rejects.toThrow(/not an audio file/);
    await expect(render(save("empty.wav", ""))).rejects.toThrow(/it is empty/);
    await expect(render(save("header.wav", riff([formatChunk])))).rejects.toThrow(/ends before any audio/);
    await expect(render(at("gone.wav"))).rejects.toThrow(/no such file/);
    await expect(render(folder)).rejects.toThrow(/it is a folder/);
  });
});

describe("writing", () => {
  test("never goes over the input, under any of its names", async () => {
    const input = synthesize("in.wav");
    linkSync(input, at("alias.wav"));
    for (const output of [input, at("alias.wav")])
      await expect(render(input, { output })).rejects.toThrow(/overwrite the input/);
  });

  test.each([
    ["out.wav", "16", "16 Signed Integer PCM"],
    ["out.aiff", "24", "24 Signed Integer PCM"],
    ["out.FLAC", undefined, "24 FLAC"],
  ] as const)("%s holds 16-bit audio unchanged", async (name, bits, facts) => {
    const input = synthesize("in.wav", "-b", "16");
    await render(input, { output: at(name), bits });
    expect(factsOf(at(name))).toBe(`44100 2 20001 ${facts}`);
    expectSamples(at(name), samplesOf(input));
  });

  test("a float WAV of many batches is whole, and sox has no complaint about it", async () => {
    sox(
      "-R",
      "-r",
      "44100",
      "-c",
      "2",
      "-n",
      "-b",
      "16",
      at("in.wav"),
      "synth",
      "7",
      "whitenoise",
      "pinknoise",
    );
    await render(at("in.wav"));
    expectSamples(at("out.wav"), samplesOf(at("in.wav")));
    expect(spawnSync("soxi", [at("out.wav")], { encoding: "utf8" })).toMatchObject({ status: 0, stderr: "" });
  });

  test("warns when whole numbers clip", async () => {
    const { warnings } = await render(synthesize("in.wav"), { bits: "16", set: [["gain", "12"]] });
    expect(warnings).toEqual([expect.stringContaining("clipped")]);
    expect(Math.min(...samplesOf(at("out.wav")))).toBe(-1);
  });

  test("takes off the latency, unless told not to", async () => {
    const input = synthesize("in.wav", "-b", "16");
    await render(input, { id: "latent" });
    expectSamples(at("out.wav"), samplesOf(input));
    await render(input, { id: "latent", latencyCompensation: false, tail: 20000 / 44100 });
    expectSamples(at("out.wav"), [...new Float32Array(2 * 20000), ...samplesOf(input)]);
  });

  test("keeps a tail of unknown length until it has died away", async () => {
    const click = Buffer.from("00400040", "hex");
    const { frames } = await render(save("in.wav", riff([formatChunk, chunk("data", click)])), {
      id: "ringing",
      tail: true,
    });
    const untilSilent = Math.log(1e-6 / 0.5) / Math.log(0.9999);
    expect(frames).toBeGreaterThan(untilSilent);
    expect(frames).toBeLessThan(untilSilent + 2 * 44100);
  });

  test.each([
    ["gain", "13", /out of range. It takes -60.00 dB to 12.00 dB/],
    ["gain", "20 dB", /out of range/],
    ["gain", "loud", /does not understand/],
    ["gain", "-6,5", /decimal point/],
    ["volume", "0", /no parameter "volume". It has Gain/],
  ])("refuses to set %s to %s", async (name, value, message) => {
    await expect(render(synthesize("in.wav"), { set: [[name, value]] })).rejects.toThrow(message);
    expect(existsSync(at("out.wav"))).toBe(false);
  });
});

describe("automation files", () => {
  test("a point lands on its frame of the file", async () => {
    const input = synthesize("in.wav", "-b", "16");
    await render(input, { automation: save("auto.csv", "frame,param,value\n17001,gain,-20") });
    expectSamples(
      at("out.wav"),
      samplesOf(input).map((sample, i) => (i >= 2 * 17001 ? sample / 10 : sample)),
    );
  });

  test("a ramp passes through its middle, under the heading ramp", async () => {
    const half = Buffer.alloc(4 * 64000, "00400040", "hex");
    const automation = save("auto.csv", "frame,parameter,value,ramp\n0,Gain,-60\n64000,Gain,0,ramp\n");
    const { warnings } = await render(save("in.wav", riff([formatChunk, chunk("data", half)])), {
      automation,
    });
    expect(20 * Math.log10(samplesOf(at("out.wav"))[2 * 32000] / 0.5)).toBeCloseTo(-30, 3);
    expect(warnings).toEqual([]);
  });

  test("a point after the end gives a warning", async () => {
    const { warnings } = await render(synthesize("in.wav"), {
      automation: save("auto.csv", "0,Gain,-60\n1500,Gain,0"),
    });
    expect(warnings).toEqual([
      expect.stringContaining("line 2: this point is at 1500 s, after the render's end at 0.454 s"),
    ]);
  });
});

describe("MIDI files", () => {
  // One beat at 120, then one at 60.
  const song = midiFile("60 ff5103 0f4240", "00 903c64 60 3c00 60 c105");
  const play = (input: string, options: Partial<RenderFileOptions> = {}) =>
    render(input, { id: "listening", tail: 0, rate: 8000, ...options });

  test("set the length and the tempo of a render", async () => {
    const done = await play(save("SONG.MID", song));
    expect(done).toMatchObject({ frames: 12001, sampleRate: 8000 });
    const file = readFileSync(at("out.wav"));
    const tempoAt = (frame: number) => file.readFloatLE(file.length - 8 * (12001 - frame) + 4);
    expect([tempoAt(3999), tempoAt(4000)]).toEqual([120, 60]);
  });

  test("that give no tempo are played at --tempo", async () => {
    const fourBeats = midiFile("00 903c64 8300 3c00");
    expect(await play(save("song.mid", fourBeats), { tempo: 60 })).toMatchObject({ frames: 4 * 8000 + 1 });
  });

  test.each(["song.kar", "song", "song.wav"])("are known by their contents, as %s", async (name) => {
    expect(await play(save(name, song))).toMatchObject({ frames: 12001, warnings: [] });
  });

  test("bring each note on its frame, however far into the file", async () => {
    const plugin = (await buildExample("synth")).clap;
    const onset = async (delay: string) => {
      await render(save("song.mid", midiFile(`${delay} 903c64 60 3c00`)), { plugin, tail: 0, channels: 1 });
      return samplesOf(at("out.wav")).findIndex((sample) => sample !== 0);
    };
    expect((await onset("8301")) - (await onset("00"))).toBe((385 / 96) * 24000);
  });

  test("with more events at once than a block holds are refused", async () => {
    const crowd = midiFile(`00 c000 ${"0000".repeat(20000)}`);
    await expect(play(save("song.mid", crowd))).rejects.toThrow(
      /more than 16384 events in one block, at frame 0/,
    );
  });

  test("that outlast the audio give a warning", async () => {
    const midi = save("song.mid", midiFile("8140 903c64"));
    const { warnings } = await render(synthesize("in.wav"), { id: "listening", midi });
    expect(warnings).toEqual([expect.stringContaining("its last note is at 1 s, after the render's end")]);
  });
});

describe("further inputs", () => {
  const probe = async () => (await buildFixture("tests/core/plugins/probe")).clap;
  const mono = (name: string) => synthesize(name, "-c", "1");

  test("a sidechain file reaches the sidechain, and --channels widens the output", async () => {
    const sidechain = mono("side.wav");
    sox(sidechain, at("quiet.wav"), "vol", "0");
    await render(at("quiet.wav"), {
      plugin: await probe(),
      sidechain,
      channels: 2,
      set: [["show", "Sidechain"]],
    });
    expectSamples(
      at("out.wav"),
      [...samplesOf(sidechain)].flatMap((sample) => [sample, sample]),
    );
  });

  test("saved state is loaded, and the tempo is told", async () => {
    const state = save("state.bin", writeState({ choices: { show: "Tempo" } }));
    await render(mono("in.wav"), { plugin: await probe(), state, tempo: 0.5 });
    expectSamples(at("out.wav"), new Float32Array(20001).fill(0.5));
  });

  test("a MIDI file plays along with an audio input", async () => {
    const midi = save("song.mid", midiFile("00 ff5103 0f4240", "00 903c64 10 3c00"));
    await render(synthesize("in.wav"), { id: "listening", midi });
    const file = readFileSync(at("out.wav"));
    expect(file.readFloatLE(file.length - 4)).toBe(60);
  });
});
