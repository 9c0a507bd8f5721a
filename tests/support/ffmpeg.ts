/** FFmpeg as a writer and a judge of audio files. It is slow to start, so each call does many files. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";

const run = (folder: string, args: string[]) =>
  execFileSync("ffmpeg", ["-v", "fatal", "-y", ...args], { cwd: folder });

/** Writes each file with its options, from the inputs that `source` names. */
export function writeWithFfmpeg(folder: string, source: string, files: Record<string, string>): void {
  const outputs = Object.entries(files).flatMap(([name, options]) => [...options.split(" "), name]);
  run(folder, [...source.split(" "), ...outputs.filter(Boolean)]);
}

/** Where FFmpeg's usual decoder is not its most exact. */
const decoders: Record<string, string[]> = {
  ".opus": ["-c:a", "libopus", "-request_sample_fmt", "flt"],
  ".mp2": ["-c:a", "mp2float"],
};

/** Each file's samples, interleaved. */
export function readWithFfmpeg(folder: string, names: readonly string[]): Record<string, Float32Array> {
  run(folder, [
    ...names.flatMap((name) => [...(decoders[extname(name)] ?? []), "-i", name]),
    ...names.flatMap((name, i) => ["-map", `${i}:a:0`, "-f", "f32le", `${name}.f32`]),
  ]);
  const samplesOf = (name: string) =>
    new Float32Array(new Uint8Array(readFileSync(join(folder, `${name}.f32`))).buffer);
  return Object.fromEntries(names.map((name) => [name, samplesOf(name)]));
}
