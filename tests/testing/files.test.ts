import { execFileSync } from "node:child_process";
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { readAudio, writeAudio } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/folders.js";
import { readWithSox, sineWave, worstErrorDb, writeWithSox } from "../support/sox.js";

const folder = temporaryFolder();
const tones = (frames: number) => [sineWave(440, frames), sineWave(1000, frames)];

describe.each(["wav", "aiff", "flac"])("%s", (extension) => {
  test.each([1, 65536, 140001])("%i frames that SoX wrote are read", async (frames) => {
    const audio = await readAudio(writeWithSox(join(folder, `in.${extension}`), tones(frames), 44100));
    expect(audio.sampleRate).toBe(44100);
    expect(worstErrorDb(audio.channels, tones(frames))).toBeLessThan(-130);
  });

  test.each([Float32Array, Float64Array])("SoX reads what is written from a %o", async (Samples) => {
    const path = join(folder, `out.${extension}`);
    await writeAudio(path, { sampleRate: 44100, channels: tones(140001).map((tone) => Samples.from(tone)) });
    expect(execFileSync("soxi", ["-r", path], { encoding: "utf8" })).toBe("44100\n");
    expect(worstErrorDb(readWithSox(path), tones(140001))).toBeLessThan(-130);
  });
});

test("a file that is missing or cut short is refused, by name", async () => {
  const path = join(folder, "cut.wav");
  await expect(readAudio(path)).rejects.toThrow(/cut\.wav: there is no such file/);
  truncateSync(writeWithSox(path, tones(1000)), 4000);
  await expect(readAudio(path)).rejects.toThrow(/cut\.wav: it is cut short/);
});

test.each([
  ["out.mp3", tones(10), /must end in \.wav, \.aiff or \.flac/],
  ["out.flac", Array.from({ length: 9 }, () => sineWave(440, 10)), /Cannot write 9 channels/],
  ["out.wav", [sineWave(440, 10), sineWave(440, 9)], /differ in length/],
])("a refused write to %s says why and leaves no file (%#)", async (name, channels, cause) => {
  const empty = temporaryFolder();
  await expect(writeAudio(join(empty, name), { sampleRate: 48000, channels })).rejects.toThrow(cause);
  expect(readdirSync(empty)).toEqual([]);
});
