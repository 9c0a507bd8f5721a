/** Older formats, of a header and then audio. libsndfile takes all that follows for audio, however much it is. */
import type { ByteOrder, Bytes } from "./bytes.js";
import { isPlaceholder } from "./chunks.js";
import {
  checkRest,
  convertAdvice,
  faults,
  openEnd,
  patched,
  type Region,
  requirePresent,
  type Stream,
  uintPatch,
} from "./stream.js";

/** Where the audio begins in the file, and its bytes. */
export type Extent = (file: Bytes, start: number) => readonly [audio: number, length: number];

/** Where the length was never written, the audio runs to the end. */
function endOfAudio(region: Region, audio: number, length: number): number {
  if (audio > region.end) throw new Error(faults.noAudio);
  if (length === 0 || isPlaceholder(length, 4)) return openEnd(region);
  requirePresent(region, audio, length);
  checkRest(region, audio + length);
  return audio + length;
}

export function headerStreams(region: Region, extent: Extent): Stream[] {
  return [{ pieces: [[region.start, endOfAudio(region, ...extent(region.file, region.start))]] }];
}

/** For a format that never states a length. */
export const unmeasured =
  (headerBytes: number): Extent =>
  (_, start) => [start + headerBytes, 0];

export function auStreams(region: Region): Stream[] {
  const { file, start } = region;
  const order = file.has(start, ".snd") ? "big" : "little";
  const end = endOfAudio(region, start + file.uint(start + 4, 4, order), file.uint(start + 8, 4, order));
  return [{ pieces: patched(start, end, [uintPatch(start + 8, 4, order, 2 ** 32 - 1)]) }];
}

export const nist: Extent = (file, start) => {
  const header = file.text(start, 1024);
  const field = (name: string): number =>
    Number(header.match(new RegExp(`\\n${name} -\\w+ (\\d+)`))?.[1] ?? 0);
  if (/shorten|wavpack|shortpack/.test(header))
    throw new Error(`it is compressed NIST Sphere, which is not read. ${convertAdvice}`);
  const length = field("sample_count") * field("channel_count") * field("sample_n_bytes");
  return [start + (Number.parseInt(header.slice(8), 10) || 1024), length];
};

export const avr: Extent = (file, start) => {
  const frameBytes = ((file.uint(start + 12, 2) ? 2 : 1) * file.uint(start + 14, 2)) / 8;
  return [start + 128, file.uint(start + 26, 4) * frameBytes];
};

export const wve: Extent = (file, start) => [start + 32, file.uint(start + 18, 4)];

export const mpc2000: Extent = (file, start) => [
  start + 42,
  file.uint(start + 30, 4, "little") * (file.uint(start + 21, 1) ? 4 : 2),
];

/** Packets of 127 bytes hold 120 bytes of 7 bits each. */
export const midiDump: Extent = (file, start) => {
  const samples = file.at(start + 10, 3).reduceRight((value, byte) => value * 128 + byte, 0);
  return [start + 21, 127 * Math.ceil((samples * Math.ceil(file.uint(start + 6, 1) / 7)) / 120)];
};

export const xi: Extent = (file, start) => [
  start + 298 + 40 * file.uint(start + 296, 2, "little"),
  file.uint(start + 298, 4, "little"),
];

/** A matrix with the rate, and then one with the audio. */
export const matlab4: Extent = (file, start) => {
  const order: ByteOrder = file.uint(start, 4) === 0 ? "little" : "big";
  const matrix = start + 28 + file.uint(start + 16, 4, order);
  const [type = 0, rows = 0, columns = 0, , name = 0] = [0, 4, 8, 12, 16].map((at) =>
    file.uint(matrix + at, 4, order),
  );
  return [matrix + 20 + name, rows * columns * ([8, 4, 4, 2][(type % 100) / 10] ?? 1)];
};

/** As in version 4, but each matrix is an element, whose fourth element has the numbers. */
export const matlab5: Extent = (file, start) => {
  const order: ByteOrder = file.has(start + 126, "IM") ? "little" : "big";
  const after = (element: number): number =>
    element +
    8 +
    (file.uint(element, 4, order) > 0xffff ? 0 : 8 * Math.ceil(file.uint(element + 4, 4, order) / 8));
  const numbers = (matrix: number): number => after(after(after(matrix + 8)));
  const second = after(numbers(start + 128));
  const audio = numbers(file.uint(second, 4, order) === 14 ? second : start + 128);
  return [audio + 8, file.uint(audio + 4, 4, order)];
};

export function vocStreams(region: Region): Stream[] {
  const { file, start, end } = region;
  const after = (block: number): number => block + 4 + file.uint(block + 1, 3, "little");
  let block = start + file.uint(start + 20, 2, "little");
  while (block < end && ![1, 9].includes(file.uint(block, 1))) block = after(block);
  requirePresent(region, block + 4, after(block) - block - 4);
  // SoX states a length that is 8 bytes short.
  if (end - after(block) > 9)
    throw new Error(
      `it is a VOC file that goes on after its first block, which is not read. ${convertAdvice}`,
    );
  return [{ pieces: [[start, end]] }];
}
