import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readMidiFile } from "../../cli/render/midi-file.js";
import { UserError } from "../../common/errors.js";
import { temporaryFolder } from "../support/folders.js";
import { chunk, midiFile } from "./wav-files.js";

const path = join(temporaryFolder(), "song.mid");

function open(bytes: Buffer) {
  writeFileSync(path, bytes);
  const warnings: string[] = [];
  return { ...readMidiFile(path, { sampleRate: 1000, warn: (text) => warnings.push(text) }), warnings };
}

function read(bytes: Buffer) {
  const { items, frames, warnings } = open(bytes);
  const listed = Array.from(items, (item) =>
    "bytes" in item ? { ...item, bytes: Array.from(item.bytes) } : item,
  );
  return { items: listed, frames, warnings };
}

// One beat at 120, then 60. The notes use running status, and the SysEx comes in two packets.
const [tempoTrack, noteTrack] = ["60 ff5103 0f4240", "00 903c7f 60 3c00 00 f0024142 30 f70243f7 30 c105"];
const song = midiFile(tempoTrack, noteTrack);
const played = {
  items: [
    { type: "midi", frame: 0, bytes: [0x90, 60, 127] },
    { frame: 500, tempo: 60 },
    { type: "midi", frame: 500, bytes: [0x90, 60, 0] },
    { type: "sysex", frame: 1000, bytes: [0xf0, 0x41, 0x42, 0x43, 0xf7] },
    { type: "midi", frame: 1500, bytes: [0xc1, 5] },
  ],
  frames: 1500,
};

const secondTrack = song.lastIndexOf("MTrk");
const [trackCountAt, firstLengthAt, secondLengthAt] = [11, 21, secondTrack + 7];
const withByte = (offset: number, value: number) => Buffer.from(song).fill(value, offset, offset + 1);
const between = (bytes: Buffer) =>
  Buffer.concat([song.subarray(0, secondTrack), bytes, song.subarray(secondTrack)]);

test.each(
  Object.entries({
    "as the specification says": song,
    "with a chunk of another kind": between(Buffer.from("XFIH\0\0\0\x04MTrk")),
    "padded with Ctrl-Z": Buffer.concat([song, Buffer.alloc(50, 0x1a)]),
    "in a RIFF wrapper": chunk(
      "RIFF",
      Buffer.concat([Buffer.from("RMID"), chunk("data", song), chunk("DISP", song)]),
    ),
    "in a MacBinary wrapper": Buffer.concat([Buffer.alloc(128), song]),
  }),
)("a file %s follows the tempo map across tracks", (_, bytes) => {
  expect(read(bytes)).toEqual({ ...played, warnings: [] });
});

test.each([
  ["counts too few tracks", withByte(trackCountAt, 1), /counts 1 of its 2 tracks/],
  ["lacks its last byte", song.subarray(0, -1), /last byte is missing/],
  ["gives a track no length", withByte(firstLengthAt, 0), /length is wrong/],
  ["gives a track too long a length", withByte(firstLengthAt, 200), /length is wrong/],
  ["gives its last track too short a length", withByte(secondLengthAt, 4), /length is wrong/],
  [
    "has no end mark",
    withByte(secondLengthAt, song[secondLengthAt] - 4).fill(0, song.length - 4),
    /no end mark/,
  ],
  ["has junk between its tracks", between(Buffer.from([1, 2, 3])), /bytes outside its tracks/],
  ["has a velocity above 127", midiFile(tempoTrack, noteTrack.replace("7f", "90")), /played as 127/],
  ["has a tempo of 0", midiFile(`00 ff5103 000000 ${tempoTrack}`, noteTrack), /not valid/],
  ["has a SysEx message with no end", midiFile(`00 f00141 ${tempoTrack}`, noteTrack), /has no end/],
])("a file that %s plays, with a warning", (_, bytes, warning) => {
  expect(read(bytes)).toEqual({ ...played, warnings: [expect.stringMatching(warning)] });
});

test.each([
  ["is cut in a track", song.subarray(0, -6), /cut short/],
  ["is cut between tracks", song.subarray(0, secondTrack), /promises 2 tracks, and only 1 follow/],
  ["is two files", Buffer.concat([song, song]), /several files joined/],
  ["has separate songs", withByte(9, 2), /format 2/],
  ["lasts for weeks", midiFile("ffffff7f 903c64"), /lasts 389 hours, and the limit is 24/],
  ["is too large", Buffer.concat([song, Buffer.alloc(2 ** 23)]), /limit of 8 MB/],
])("a file that %s is refused", (_, bytes, cause) => {
  expect(() => read(bytes)).toThrow(cause);
});

test("a SysEx message in 100,000 packets is one message", () => {
  const [item] = open(midiFile(`00 f00101 ${"00 f708 0102030405060708".repeat(1e5)} 00 f701f7`)).items;
  expect("bytes" in item && item.bytes.length).toBe(8e5 + 3);
});

test("a million events are held in under 100 bytes each", () => {
  const bytes = midiFile(`00 c000 ${"0100".repeat(1e6)}`);
  const used = () => process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  const before = used();
  const { frames } = open(bytes);
  expect(used() - before).toBeLessThan(100e6);
  expect(frames).toBe(Math.round((1e6 / 96) * 500));
});

test("a damaged file gives a song or a message, and never another error", () => {
  const damage = fc.array(fc.tuple(fc.nat(song.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.property(damage, (changes) => {
    const bytes = Buffer.from(song);
    for (const [index, value] of changes) bytes[index] = value;
    try {
      return Number.isSafeInteger(read(bytes).frames);
    } catch (error) {
      return error instanceof UserError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
