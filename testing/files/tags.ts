/** ID3, APE and Lyrics3 tags, which taggers put around files of any format. */
import type { Bytes } from "./bytes.js";

const id3v1Bytes = 128;
const apeHeaderBytes = 32;

/** From its header or its footer. */
function id3v2Bytes(file: Bytes, offset: number): number {
  const body = file.at(offset + 6, 4).reduce((size, byte) => size * 128 + (byte & 127), 0);
  return body + (file.uint(offset + 5, 1) & 0x10 ? 20 : 10);
}

function bytesOfTagAt(file: Bytes, offset: number): number {
  if (file.has(offset, "ID3") && file.uint(offset + 3, 1) <= 4) return id3v2Bytes(file, offset);
  if (file.has(offset, "TAG")) return id3v1Bytes;
  if (!file.has(offset, "APETAGEX")) return 0;
  const isHeader = file.uint(offset + 23, 1) & 0x20;
  return apeHeaderBytes + (isHeader ? file.uint(offset + 12, 4, "little") : 0);
}

function bytesOfTagBefore(file: Bytes, end: number): number {
  if (file.has(end - apeHeaderBytes, "APETAGEX")) {
    const hasHeader = file.uint(end - 9, 1) & 0x80;
    return file.uint(end - 20, 4, "little") + (hasHeader ? apeHeaderBytes : 0);
  }
  if (file.has(end - 10, "3DI\x04")) return id3v2Bytes(file, end - 10);
  if (file.has(end - 9, "LYRICS200")) return 15 + (Number(file.text(end - 15, 6)) || 0);
  return file.has(end - id3v1Bytes, "TAG") ? id3v1Bytes : 0;
}

/** Past any tags and zeros at `start`. */
export function skipTags(file: Bytes, start: number, end: number): number {
  let offset = file.skipZeros(start, end);
  for (
    let length = bytesOfTagAt(file, offset);
    length > 0 && offset < end;
    length = bytesOfTagAt(file, offset)
  )
    offset = file.skipZeros(offset + length, end);
  return offset;
}

/** Where the tags that end at `end` begin. An ID3v2 tag with no footer can only be found from its start. */
export function beforeTags(file: Bytes, start: number, end: number): number {
  let offset = end;
  for (let length = bytesOfTagBefore(file, offset); length > 0; length = bytesOfTagBefore(file, offset)) {
    if (offset - length <= start) break;
    offset -= length;
  }
  return offset;
}

/** Searches all of the audio for an ID3v2 tag that ends at `end`. */
export function beforeId3v2(file: Bytes, start: number, end: number): number {
  return file.find(
    "ID3",
    start,
    end,
    (at) => file.uint(at + 4, 1) === 0 && at + bytesOfTagAt(file, at) === end,
  );
}
