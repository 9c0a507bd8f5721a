/** What the check of a container hands to libsndfile, and the faults that all containers can have. */
import type { NativePiece } from "../native.js";
import type { ByteOrder, Bytes } from "./bytes.js";
import { beforeId3v2, skipTags } from "./tags.js";

/** A clean file, put together from pieces of the real one. */
export interface Stream {
  readonly pieces: readonly NativePiece[];
  /** Keeps the MPEG decoder from guessing a length from the size, and stopping there. */
  readonly hideSize?: boolean;
  /** Frames of the encoder's delay, which come before the audio. */
  readonly skip?: number;
  /** Frames of audio, where libsndfile is not to be asked. */
  readonly frames?: number;
  /** `frames` is only a header's word, and more may follow. */
  readonly mayRunOn?: boolean;
  /** For each of the stream's channels, its place in a WAV file's order. */
  readonly order?: readonly number[];
}

/** The part of a file between its tags. */
export interface Region {
  readonly file: Bytes;
  readonly start: number;
  readonly end: number;
  warn(text: string): void;
}

export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

export function uintPatch(offset: number, length: number, order: ByteOrder, value: number): Patch {
  const bytes = Uint8Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256);
  return { offset, bytes: order === "big" ? bytes.reverse() : bytes };
}

export function patched(start: number, end: number, patches: readonly Patch[] = []): NativePiece[] {
  const pieces: NativePiece[] = [];
  let from = start;
  for (const { offset, bytes } of patches.toSorted((a, b) => a.offset - b.offset)) {
    pieces.push([from, offset], bytes);
    from = offset + bytes.length;
  }
  return [...pieces, [from, end]];
}

/** Adds a range of the file, as part of the last one where they touch. */
export function extend(ranges: [number, number][], start: number, end: number): void {
  const last = ranges.at(-1);
  if (last?.[1] === start) last[1] = end;
  else ranges.push([start, end]);
}

export const faults = {
  notAudio: "it is not an audio file such as WAV, AIFF or FLAC, or its start is missing",
  noAudio: "it is cut short or damaged: it ends before any audio",
};
export const convertAdvice = "Convert it to WAV or FLAC";

export function requirePresent({ file, end }: Region, start: number, length: number): void {
  // The last samples may happen to look like a tag.
  if (start + length <= end || start + length === file.size) return;
  throw new Error(
    `it is cut short: its header promises ${length} bytes of audio, and only ${Math.max(0, end - start)} follow`,
  );
}

/** Where audio of no stated length ends. */
export function openEnd({ file, start, end }: Region): number {
  const again = file.find(file.text(start, 12), start + 12, end);
  if (again < end)
    throw new Error(
      `its header comes again at byte ${again}: files were joined, or its writer could not use a pipe`,
    );
  return beforeId3v2(file, start, end);
}

export const maxStrayBytes = 4096;

/** What follows the end that the header gives is either junk, or audio that a stale header leaves out. */
export function checkRest({ file, start, end, warn }: Region, from: number): void {
  const offset = skipTags(file, from, end);
  if (offset >= end) return;
  if ([from, offset].some((each) => file.has(each, file.text(start, 4))))
    throw new Error("it is several files joined end to end. Join their audio instead, as sox does");
  const cause = `its header does not account for its last ${end - from} bytes`;
  if (end - from <= maxStrayBytes) warn(`${cause}, which are left out`);
  else throw new Error(`${cause}, so its length is probably wrong. Repair or export it again`);
}
