import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { readAudio } from "trimpot/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readWithFfmpeg, writeWithFfmpeg } from "../support/ffmpeg.js";
import { temporaryFolder } from "../support/folders.js";
import { worstErrorDb } from "../support/sox.js";
import { flacFile } from "./flac-file.js";

const folder = temporaryFolder();
const bytesOf = (name: string) => readFileSync(join(folder, name));
const joined = (...parts: (Buffer | string)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? bytesOf(part) : part)));
const raw = (text: string) => Buffer.from(text, "latin1");

const surround = "-af pan=5.1|c0=c0|c1=c1|c2=0.5*c0|c3=0*c0|c4=0.2*c0|c5=0.3*c1";
// FFmpeg misjudges the length of Vorbis that is all on one page.
const pages = "-page_duration 100000";
const measured = {
  "a.wav": "",
  "rf64.wav": "-rf64 always",
  "adpcm.wav": "-c:a adpcm_ms",
  "mp3.wav": "-c:a libmp3lame -q:a 2",
  "a.w64": "",
  "float.w64": "-c:a pcm_f32le",
  "double.w64": "-c:a pcm_f64le",
  "a.aiff": "",
  "a.caf": "",
  "a.au": "",
  "a.flac": "",
  "24.flac": "-sample_fmt s32",
  "a.mp3": "",
  "vbr.mp3": "-q:a 2",
  "no-xing.mp3": "-q:a 2 -write_xing 0",
  "mono.mp3": "-ac 1 -ar 22050",
  "a.mp2": "",
  "a.ogg": pages,
  "a.opus": `${pages} -ar 48000`,
  "surround.ogg": `${surround} ${pages}`,
  "surround.opus": `${surround} -ar 48000`,
  "video.ogv": `-map 1 -map 0 -c:a libvorbis ${pages}`,
};
const piped = Object.fromEntries(
  ["wav", "w64", "aiff", "caf", "au", "flac"].map((type) => [`piped.${type}`, "-seekable 0"]),
);
const unread = {
  "a.m4a": /MP4/,
  "a.aac": /AAC/,
  "a.wv": /WavPack/,
  "flac.oga": /FLAC in Ogg/,
  "a.voc": /VOC/,
};
const onlyAudio = (files: Record<string, string>) =>
  Object.fromEntries(
    Object.entries(files).map(([name, options]) => [
      name,
      options.includes("-map") ? options : `-map 0 ${options}`,
    ]),
  );

// The noise makes the first frames of a variable bitrate the largest.
const signal = "aevalsrc=0.4*sin(2000*t)|0.4*sin(3000*t)+0.2*random(0)*lt(t\\,0.1):d=0.5:s=44100";
writeWithFfmpeg(
  folder,
  `-f lavfi -i ${signal} -f lavfi -i testsrc=d=0.5:s=32x32`,
  onlyAudio({
    ...measured,
    ...piped,
    ...Object.fromEntries(Object.keys(unread).map((name) => [name, ""])),
    "piped-rf64.wav": "-seekable 0 -rf64 always",
    "48k.ogg": "-ar 48000",
    "48k.mp3": "-ar 48000 -write_xing 0 -id3v2_version 0",
    "yamaha.wav": "-c:a adpcm_yamaha",
  }),
);
writeFileSync(join(folder, "joined.mp3"), joined("a.mp3", "a.mp3"));
const expected = readWithFfmpeg(folder, [...Object.keys(measured), "joined.mp3", "48k.mp3"]);

/** Interleaved, from a file whose name says nothing. */
async function read(bytes: Buffer): Promise<Float32Array> {
  writeFileSync(join(folder, "input"), bytes);
  const { channels } = await readAudio(join(folder, "input"));
  const { length } = channels;
  return new Float32Array(length * channels[0].length).map(
    (_, i) => channels[i % length][Math.floor(i / length)],
  );
}

async function expectAudio(bytes: Buffer, ...names: string[]): Promise<void> {
  const ideal = Float32Array.from(names.flatMap((name) => [...expected[name]]));
  expect(worstErrorDb([await read(bytes)], [ideal])).toBeLessThan(-100);
}

function watchWarnings() {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy;
}

const id3v1 = Buffer.concat([raw("TAG"), Buffer.alloc(125, " ")]);
const id3v2 = Buffer.concat([raw("ID3\x03\0\0\0\0\x01\0TIT2\0\0\0\x03\0\0\0hi"), Buffer.alloc(115)]);
const apeEnd = (flags: string) =>
  raw(`APETAGEX\xd0\x07\0\0\x30\0\0\0\x01\0\0\0\0\0\0${flags}${"\0".repeat(8)}`);
const ape = joined(apeEnd("\xa0"), raw("\x02\0\0\0\0\0\0\0Title\0hi"), apeEnd("\x80"));
const tagged = (name: string) => [joined(name, id3v1), joined(id3v2, name, ape, id3v1), joined(name, id3v2)];

function edited(name: string, edit: (bytes: Buffer) => unknown): Buffer {
  const bytes = bytesOf(name);
  edit(bytes);
  return bytes;
}

describe.each(Object.keys(measured))("%s", (name) => {
  test("gives what FFmpeg reads, with or without tags", async () => {
    const warnings = watchWarnings();
    for (const bytes of [bytesOf(name), ...tagged(name)]) await expectAudio(bytes, name);
    expect(warnings).not.toHaveBeenCalled();
  });

  test("is refused when it is cut, or has lost its middle", async () => {
    const bytes = bytesOf(name);
    const most = bytes.subarray(0, Math.floor(bytes.length * 0.87));
    const holed = joined(most.subarray(0, -500), bytes.subarray(most.length));
    for (const damaged of [bytes.subarray(0, 50), most, joined(most, id3v1), bytes.subarray(0, -19), holed])
      expect(await read(damaged).then(({ length }) => `${length} samples`, String)).toMatch(/cut short/);
  });
});

test.each([...Object.keys(piped), "piped-rf64.wav"])(
  "%s, with no length, is read to its tags",
  async (name) => {
    const source = name.endsWith("flac") ? "24.flac" : "a.wav";
    for (const bytes of [bytesOf(name), ...tagged(name)]) await expectAudio(bytes, source);
  },
);

test.each(["sph", "avr", "mat4", "mat5", "voc"])(
  "a .%s file is read whole, and refused when cut",
  async (type) => {
    execFileSync("sox", ["-V1", "a.wav", `sox.${type}`], { cwd: folder });
    await expectAudio(joined(`sox.${type}`, id3v1), "a.wav");
    await expect(read(bytesOf(`sox.${type}`).subarray(0, -100))).rejects.toThrow(/cut short/);
  },
);

describe("files that were joined end to end", () => {
  test("give what FFmpeg reads, if they are MP3", async () => {
    await expectAudio(bytesOf("joined.mp3"), "joined.mp3");
    await expectAudio(joined("a.mp3", ape, id3v1, "a.mp3"), "joined.mp3");
  });

  test.each([
    ["a.ogg", "a.ogg"],
    ["a.opus", "a.opus"],
    ["a.flac", "24.flac"],
  ])("play in turn, if they are %s and %s", (first, second) =>
    expectAudio(joined(first, id3v1, second), first, second),
  );

  test.each([
    ["a.wav", "a.wav", /several files joined/],
    ["a.w64", "a.w64", /several files joined/],
    ["a.aiff", "a.aiff", /several files joined/],
    ["a.au", "a.au", /several files joined/],
    ["piped.wav", "piped.wav", /files were joined/],
    ["a.ogg", "48k.ogg", /changes from stereo at 44100 Hz to stereo at 48000 Hz/],
    ["a.mp3", "mono.mp3", /changes from stereo MP3 at 44100 Hz to mono MP3 at 22050 Hz/],
  ])("are refused, if they are %s and %s", (first, second, cause) =>
    expect(read(joined(first, second))).rejects.toThrow(cause),
  );
});

describe("a wrong length", () => {
  const flacOf = (frames: number) => edited("a.flac", (bytes) => bytes.writeUInt32BE(frames, 22));
  const mp3Of = (frames: number) =>
    edited("a.mp3", (bytes) => bytes.writeUInt32BE(frames, bytes.indexOf("Info") + 8));

  test("that is too short loses nothing of FLAC or MP3", async () => {
    await expectAudio(flacOf(1000), "a.flac");
    const samples = await read(mp3Of(5));
    expect(worstErrorDb([samples.subarray(0, 44100)], [expected["a.mp3"]])).toBeLessThan(-100);
  });

  test("that is too long is refused", async () => {
    await expect(read(flacOf(30000))).rejects.toThrow(/ends after 22050 of 30000 frames/);
    await expect(read(mp3Of(50))).rejects.toThrow(/promises 50 MPEG frames/);
  });

  test.each([
    ["a.wav", (bytes: Buffer) => bytes.writeUInt32LE(4000, bytes.indexOf("data") + 4)],
    ["a.w64", (bytes: Buffer) => bytes.writeUInt32LE(4024, bytes.indexOf("data") + 16)],
    ["a.aiff", (bytes: Buffer) => bytes.writeUInt32BE(4008, bytes.indexOf("SSND") + 4)],
    ["a.caf", (bytes: Buffer) => bytes.writeUInt32BE(4004, bytes.indexOf("data") + 8)],
    ["a.au", (bytes: Buffer) => bytes.writeUInt32BE(4000, 8)],
  ])("that leaves out most of %s is refused", (name, edit) =>
    expect(read(edited(name, edit))).rejects.toThrow(/does not account for its last 84200 bytes/),
  );
});

test.each(["a.wav", "a.w64", "a.aiff", "a.au", "no-xing.mp3"])(
  "a little junk after %s is left out, with a warning",
  async (name) => {
    const warnings = watchWarnings();
    await expectAudio(joined(name, Buffer.alloc(300, 0xee)), name);
    expect(warnings).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("last 300 bytes"));
  },
);

test.each(["a.flac", "a.mp3", "a.ogg"])("junk after %s changes nothing", (name) =>
  expectAudio(joined(name, Buffer.alloc(300, 0xee)), name),
);

test("an Ogg file that lacks a whole page is refused", async () => {
  const bytes = bytesOf("a.ogg");
  const last = bytes.lastIndexOf("OggS");
  const before = bytes.lastIndexOf("OggS", last - 1);
  await expect(read(bytes.subarray(0, last))).rejects.toThrow(/cut short/);
  await expect(read(joined(bytes.subarray(0, last), "a.ogg"))).rejects.toThrow(/cut short/);
  await expect(read(joined(bytes.subarray(0, before), bytes.subarray(last)))).rejects.toThrow(
    /audio is missing/,
  );
});

test("an MP3 file in the free format, whose frames state no bitrate, is read", () => {
  const free = edited("48k.mp3", (bytes) => {
    for (let frame = 0; frame < bytes.length; frame += (144 * 128000) / 48000) bytes[frame + 2] &= 0x0f;
  });
  return expectAudio(free, "48k.mp3");
});

test.each([12, 20, 32])("FLAC of %i bits gives its samples", async (depth) => {
  const ideal = Float32Array.from({ length: 256 }, (_, i) => i / 128 - 1);
  const samples = Array.from(ideal, (sample) => sample * 2 ** (depth - 1));
  expect(await read(flacFile(samples, depth))).toEqual(ideal);
});

test.each([
  ...Object.entries(unread).map(([name, cause]) => [name, bytesOf(name), cause] as const),
  ["FLAC of a depth that its frames cannot state", flacFile(new Array(16).fill(0), 10), /FLAC of 10 bits/],
  ["WAV in another encoding", bytesOf("yamaha.wav"), /its encoding is not one that is read/],
  ["text in UTF-16", Buffer.from(`\ufeff${"time,param,value\n".repeat(50)}`, "utf16le"), /not an audio file/],
] as const)("%s is refused as what it is", (_, bytes, cause) => expect(read(bytes)).rejects.toThrow(cause));

test("a damaged header gives audio or a message, and never another error", async () => {
  watchWarnings();
  const changes = fc.array(fc.tuple(fc.nat(120), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const names = fc.constantFrom("a.wav", "float.w64", "a.aiff", "a.caf", "a.au", "a.flac", "a.ogg");
  const property = fc.asyncProperty(names, changes, async (name, list) => {
    writeFileSync(
      join(folder, "input"),
      edited(name, (bytes) => list.map(([at, value]) => bytes.writeUInt8(value, at))),
    );
    await readAudio(join(folder, "input")).catch((error) =>
      expect(error.message).toMatch(/^Cannot read \S+ its? /),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
