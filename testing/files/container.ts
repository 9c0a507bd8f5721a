/** libsndfile reads a cut WAV or AIFF as a shorter one, and an unfinished one as empty. This tells them apart. */
import { readSync } from "node:fs";

export interface ContainerCheck {
  /** Why the file cannot be trusted. */
  readonly fault?: string;
  /** Where the audio's length should be, if a pipe left it unwritten. */
  readonly unfinishedAt?: number;
}

const maxChunks = 10000;

/** What writers put in place of a length that they cannot go back for: about 2 GB or 4 GB. */
const isPlaceholder = (length: number): boolean =>
  (length >= 0x7effff00 && length <= 0x80000000) || length >= 0xffffff00;

export function checkContainer(fd: number, size: number): ContainerCheck {
  const read = (offset: number, length: number): Buffer => {
    const bytes = Buffer.alloc(length);
    readSync(fd, bytes, 0, length, offset);
    return bytes;
  };
  const tagAt = (offset: number): string => read(offset, 4).toString("latin1");
  const kind = tagAt(0);
  const isWav = ["RIFF", "RIFX", "RF64"].includes(kind) && tagAt(8) === "WAVE";
  if (!isWav && !(kind === "FORM" && /^AIF[FC]$/.test(tagAt(8)))) return {};
  const lengthAt = (offset: number): number =>
    kind === "RIFF" || kind === "RF64" ? read(offset, 4).readUInt32LE() : read(offset, 4).readUInt32BE();
  const isChunk = (offset: number): boolean => offset + 8 <= size && /^[ -~]{4}$/.test(tagAt(offset));

  let offset = 12;
  let length64: number | undefined;
  for (let count = 0; count < maxChunks && offset + 8 <= size; count++) {
    const tag = tagAt(offset);
    const start = offset + 8;
    if (tag === "ds64") length64 = Number(read(start + 8, 8).readBigUInt64LE());
    if (tag === (isWav ? "data" : "SSND")) {
      const length = length64 ?? lengthAt(offset + 4);
      const present = size - start;
      const moreChunks = isChunk(start) && start + 8 + lengthAt(start + 4) <= size;
      const unwritten = length === 0 && present > 0 && !moreChunks;
      if (length64 !== undefined && unwritten) return { fault: "its RF64 header was never finished" };
      if (length64 === undefined && present >= 2 ** 32) {
        return { fault: "it is over 4 GB, which its header cannot describe; convert it to RF64 or FLAC" };
      }
      const endsAsPromised = length === present || isChunk(start + length + (length % 2));
      if (unwritten || (length64 === undefined && isPlaceholder(length) && !endsAsPromised)) {
        return isWav ? { unfinishedAt: offset + 4 } : {};
      }
      if (length <= present) return {};
      return {
        fault: `it is cut short: its header promises ${length} bytes of audio, and only ${present} follow`,
      };
    }
    offset = start + lengthAt(offset + 4);
    // An odd chunk is padded, though not by every writer.
    if (offset % 2 === 1 && !(isChunk(offset) && !isChunk(offset + 1))) offset++;
  }
  return { fault: "it is cut short or damaged: it ends before any audio" };
}
