/** WAV and MIDI files put together by hand, and sox as the judge of what is in a file. */
import { execFileSync } from "node:child_process";

export const sox = (...args: string[]): Buffer =>
  execFileSync("sox", ["-V1", "-D", ...args], { maxBuffer: 2 ** 28 });

/** Interleaved. */
export function samplesOf(path: string): Float32Array {
  return new Float32Array(new Uint8Array(sox(path, "-t", "f32", "-")).buffer);
}

export const factsOf = (path: string): string =>
  ["-r", "-c", "-s", "-b", "-e"]
    .map((flag) => execFileSync("soxi", ["-V1", flag, path]).toString().trim())
    .join(" ");

export function chunk(tag: string, body: Buffer, { length = body.length, pad = true } = {}): Buffer {
  const header = Buffer.alloc(8, tag);
  header.writeUInt32LE(length, 4);
  return Buffer.concat([header, body, Buffer.alloc(pad ? body.length % 2 : 0)]);
}

export const riff = (chunks: Buffer[], tag = "RIFF", length?: number): Buffer =>
  chunk(tag, Buffer.concat([Buffer.from("WAVE"), ...chunks]), { length });

/** 16-bit stereo at 44.1 kHz. */
export const formatChunk = chunk("fmt ", Buffer.from("0100020044ac000010b1020004001000", "hex"));

export function ds64(dataBytes: number): Buffer {
  const body = Buffer.alloc(28);
  for (const [i, value] of [dataBytes + 72, dataBytes, dataBytes / 4].entries())
    body.writeBigUInt64LE(BigInt(value), 8 * i);
  return chunk("ds64", body);
}

/** Format 1 with 96 ticks a beat, from each track's bytes in hex. */
export function midiFile(...tracks: string[]): Buffer {
  const hex = (value: number, bytes: number): string => value.toString(16).padStart(2 * bytes, "0");
  const bodies = tracks.map((track) => `${track.replaceAll(" ", "")}00ff2f00`);
  const chunks = bodies.map((body) => `4d54726b${hex(body.length / 2, 4)}${body}`);
  return Buffer.from(`4d546864000000060001${hex(tracks.length, 2)}0060${chunks.join("")}`, "hex");
}
