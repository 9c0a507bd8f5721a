/** Containers made of chunks. libsndfile reads a cut one as shorter, and an unfinished one as empty. */
import type { ByteOrder } from "./bytes.js";
import { mpegStreams } from "./mpeg.js";
import {
  checkRest,
  convertAdvice,
  faults,
  openEnd,
  type Patch,
  patched,
  type Region,
  requirePresent,
  type Stream,
  uintPatch,
} from "./stream.js";

export interface ChunkLayout {
  readonly firstChunk: number;
  readonly tagBytes: number;
  readonly lengthBytes: number;
  readonly order: ByteOrder;
  readonly alignment: number;
  readonly audioTag: string;
  /** What a chunk's length counts besides its body. */
  readonly overhead?: number;
  /** What the audio's chunk holds before any audio. */
  readonly preamble?: number;
}

const riff = {
  firstChunk: 12,
  tagBytes: 4,
  lengthBytes: 4,
  order: "little",
  alignment: 2,
  audioTag: "data",
} as const;
export const chunkLayouts = {
  riff,
  rifx: { ...riff, order: "big" },
  aiff: { ...riff, order: "big", audioTag: "SSND", preamble: 8 },
  svx: { ...riff, order: "big", audioTag: "BODY" },
  wave64: { ...riff, firstChunk: 40, tagBytes: 16, lengthBytes: 8, alignment: 8, overhead: 24 },
  caf: { ...riff, firstChunk: 8, lengthBytes: 8, order: "big", alignment: 1, preamble: 4 },
} as const satisfies Record<string, ChunkLayout>;

const maxChunks = 10000;
const [extensibleFormat, mpegFormats] = [0xfffe, [0x50, 0x55]];

/** What writers put in place of a length that they cannot go back for: about the largest, signed or not. */
export const isPlaceholder = (length: number, bytes: number): boolean =>
  bytes === 8 ? length >= 2 ** 62 : (length >= 0x7effff00 && length <= 0x80000000) || length >= 0xffffff00;

export function chunkStreams(region: Region, layout: ChunkLayout): Stream[] {
  const { file, start, end } = region;
  const { tagBytes, lengthBytes, order, alignment, overhead = 0, preamble = 0 } = layout;
  const headerBytes = tagBytes + lengthBytes;
  const lengthOf = (chunk: number): number => file.uint(chunk + tagBytes, lengthBytes, order) - overhead;
  const isChunk = (offset: number): boolean =>
    offset + headerBytes <= end && /^[ -~]{4}$/.test(file.text(offset, 4)) && lengthOf(offset) >= 0;
  const fits = (chunk: number, limit = file.size): boolean =>
    isChunk(chunk) && chunk + headerBytes + lengthOf(chunk) <= limit;
  /** A chunk is padded, though not by every writer. */
  const after = (bodyEnd: number): number => {
    const aligned = start + alignment * Math.ceil((bodyEnd - start) / alignment);
    return fits(bodyEnd) && !fits(aligned) ? bodyEnd : aligned;
  };

  const patches: Patch[] = [];
  let chunk = start + layout.firstChunk;
  let format: number | undefined;
  let field: { offset: number; bytes: number } | undefined;
  for (let count = 0; !file.has(chunk, layout.audioTag); count++) {
    const body = chunk + headerBytes;
    if (count === maxChunks || body > end) throw new Error(faults.noAudio);
    if (file.has(chunk, "ds64")) field = { offset: body + 8, bytes: 8 };
    // libsndfile would mix up its channels, which come one after the other.
    if (layout === chunkLayouts.svx && file.has(chunk, "CHAN") && file.uint(body, 4) === 6)
      throw new Error(`it is stereo 8SVX, which is not read. ${convertAdvice}`);
    if (file.has(chunk, "fmt ")) format = file.uint(body, 2, order);
    // libsndfile takes every extensible Wave64 file for whole numbers.
    if (file.has(chunk, "fmt ") && format === extensibleFormat && layout === chunkLayouts.wave64)
      patches.push(uintPatch(body, 2, order, file.uint(body + 24, 2, order)));
    chunk = after(body + Math.max(0, lengthOf(chunk)));
  }

  const audio = chunk + headerBytes;
  field ??= { offset: chunk + tagBytes, bytes: lengthBytes };
  if (field.bytes === 4 && end - audio >= 2 ** 32)
    throw new Error("it is over 4 GB, which its header cannot describe; convert it to RF64 or FLAC");
  let length = file.uint(field.offset, field.bytes, order) - overhead;
  const endsAsPromised = audio + length === end || fits(after(audio + length));
  let last: number;
  if (!endsAsPromised && (length <= preamble || isPlaceholder(length, field.bytes))) {
    last = Math.max(audio, openEnd(region));
    length = last - audio;
    patches.push(uintPatch(field.offset, field.bytes, order, length + overhead));
  } else {
    requirePresent(region, audio, length);
    // A chunk after the audio may be cut, as long as the file's own length shows it to be a chunk.
    const limit = Math.max(file.size, lengthBytes === 4 ? start + 8 + lengthOf(start) : 0);
    last = audio + length;
    for (
      let next = after(last);
      fits(next, limit) && !file.has(next, file.text(start, 4));
      next = after(last)
    ) {
      if (file.has(next, layout.audioTag) && lengthOf(next) > 0)
        throw new Error("it is damaged: it has a second chunk of audio");
      last = next + headerBytes + lengthOf(next);
    }
    checkRest(
      region,
      file.has(last, file.text(start, 4)) ? last : Math.max(last, Math.min(after(last), end)),
    );
  }

  if (mpegFormats.includes(format ?? 0)) return mpegStreams({ ...region, start: audio, end: audio + length });
  // AIFF and CAF may describe their audio after it. In Wave64, libsndfile would play what follows.
  return [
    { pieces: patched(start, format === undefined ? Math.min(last, file.size) : audio + length, patches) },
  ];
}
