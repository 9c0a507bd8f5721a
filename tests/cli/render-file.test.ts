import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { readAutomationFile } from "../../cli/render/automation-file.js";
import { type RenderFileOptions, renderFile } from "../../cli/render/index.js";
import { readMidiFile } from "../../cli/render/midi-file.js";
import { UserError } from "../../common/errors.js";
import { writeState } from "../core/state-writer.js";
import { faultyFile, loadFaulty } from "../host/fixtures.js";
import { awkwardName, temporaryFolder } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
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

describe("automation files", async () => {
  const plugin = await loadFaulty("exact");
  const read = (content: string | Buffer) => readAutomationFile(save("auto.csv", content), plugin, 1000);
  const plain = "seconds,parameter,value,shape\n0.5,gain,-6.5,\n90,Gain,12 dB,ramp\n";

  test.each(
    Object.entries({
      plain,
      "with no header, out of order": "1:30,gain,12,ramp\n500ms,gain,-6.5",
      "from a German spreadsheet":
        "\ufeffTitel;;;\r\nTime;Parameter;Value;Shape\r\n0,5;gain;\u22126,5;\r\n;;;\r\n90;gain;12;RAMP\r\n",
      "in UTF-16 with tabs": Buffer.from(`\ufeff${plain.replaceAll(",", "\t")}`, "utf16le"),
      "in frames, quoted and reordered":
        '# fade\n"value","frame","param","curve"\n"-6.5","500","gain","step"\n12, 90000, gain, ramp',
    }),
  )("a table that is %s gives the same points", (_, content) => {
    expect(read(content)).toMatchObject([
      { param: 7, frame: 500, value: -6.5 },
      { param: 7, frame: 500, frames: 89500, from: -6.5, to: 12 },
    ]);
  });

  test.each([
    ["0,gain,0\n1,gain,99", /line 2: Gain cannot be "99"/],
    ["0,gain,0\n#REF!,gain,0", /line 2: "#REF!" is not a time/],
    ["soon,gain,0", /line 1: "soon" is not a time/],
    ["0,gain,-6,5", /line 1: "5" is neither/],
    ["time,param,value\n0,gain,-6,5", /line 2: it has too many columns/],
    ["0,5;gain;0\n1.000;gain;0", /line 2: "1.000" is ambiguous/],
    [Buffer.from("0,H\xf6he,0", "latin1"), /line 1: the text is not UTF-8/],
    ["time,param,value\n", /has no automation/],
  ])("a bad table names its line and the cause (%#)", (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  test("a point lands on its frame of the file", async () => {
    const input = synthesize("in.wav", "-b", "16");
    await render(input, { automation: save("auto.csv", "frame,param,value\n17001,gain,-20") });
    expectSamples(
      at("out.wav"),
      samplesOf(input).map((sample, i) => (i >= 2 * 17001 ? sample / 10 : sample)),
    );
  });
});

describe("MIDI files", () => {
  // One beat at 120, then 60. The notes use running status, and the SysEx comes in two packets.
  const song = midiFile("60 ff5103 0f4240", "00 903c64 60 3c00 00 f0024142 30 f70243f7 30 c105");

  test("follow the tempo map across tracks", () => {
    expect(readMidiFile(save("song.mid", song), 1000)).toEqual({
      events: [
        { type: "midi", frame: 0, bytes: [0x90, 60, 100] },
        { type: "midi", frame: 500, bytes: [0x90, 60, 0] },
        { type: "sysex", frame: 1000, bytes: [0xf0, 0x41, 0x42, 0x43, 0xf7] },
        { type: "midi", frame: 1500, bytes: [0xc1, 5] },
      ],
      transport: [{ frame: 500, tempo: 60 }],
      frames: 1500,
    });
  });

  test("set the length and the tempo of a render", async () => {
    const done = await render(save("SONG.MID", song), { id: "listening", tail: 0, rate: 8000 });
    expect(done).toMatchObject({ frames: 12001, sampleRate: 8000 });
    const file = readFileSync(at("out.wav"));
    const tempoAt = (frame: number) => file.readFloatLE(file.length - 8 * (12001 - frame) + 4);
    expect([tempoAt(3999), tempoAt(4000)]).toEqual([120, 60]);
  });

  test("that are cut or damaged give a message, and never another error", () => {
    expect(() => readMidiFile(save("song.mid", song.subarray(0, -3)), 1000)).toThrow(/cut short/);
    const damage = fc.array(fc.tuple(fc.nat(song.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(damage, (changes) => {
        const bytes = Buffer.from(song);
        for (const [index, value] of changes) bytes[index] = value;
        try {
          return Number.isSafeInteger(readMidiFile(save("song.mid", bytes), 1000).frames);
        } catch (error) {
          return error instanceof UserError;
        }
      }),
      { seed: 1, numRuns: 300 },
    );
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
