/** libsndfile stops at the length that an MP3 file's first frame states or suggests. This counts the frames. */
import type { Bytes } from "./bytes.js";
import { extend, faults, maxStrayBytes, type Region, type Stream } from "./stream.js";
import { skipTags } from "./tags.js";

/** In kbit/s, for each layer. */
const mpeg1Bitrates = [
  [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const lowBitrates = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const mpeg2Bitrates = [
  [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  lowBitrates,
  lowBitrates,
];
/** The frames by which every layer 3 decoder lags. */
const decoderDelay = 529;

interface Frame {
  readonly format: string;
  readonly samples: number;
  /** Without the padding. 0 in the free format, which does not say. */
  readonly bytes: number;
  readonly padding: number;
  /** Where a Xing header would be. */
  readonly infoOffset: number;
}

export function frameAt(file: Bytes, offset: number): Frame | undefined {
  const header = file.uint(offset, 4);
  const [version, layer] = [(header >> 19) & 3, 4 - ((header >> 17) & 3)];
  const [isMpeg1, isMono] = [version === 3, ((header >> 6) & 3) === 3];
  const bitrate = (isMpeg1 ? mpeg1Bitrates : mpeg2Bitrates)[layer - 1]?.[(header >> 12) & 15];
  const rate = ([44100, 48000, 32000][(header >> 10) & 3] ?? 0) * ([0.25, 0, 0.5, 1][version] ?? 0);
  if (header >>> 21 !== 0x7ff || bitrate === undefined || rate === 0) return undefined;
  const samples = layer === 1 ? 384 : layer === 3 && !isMpeg1 ? 576 : 1152;
  const slot = layer === 1 ? 4 : 1;
  return {
    format: `${isMono ? "mono" : "stereo"} MP${layer} at ${rate} Hz`,
    samples,
    bytes: slot * Math.floor((125 * bitrate * samples) / (rate * slot)),
    padding: slot * ((header >> 9) & 1),
    infoOffset: isMpeg1 ? (isMono ? 21 : 36) : isMono ? 13 : 21,
  };
}

/** What an encoder says of the file, in a first frame that has no audio. */
function infoAt(
  file: Bytes,
  offset: number,
  frame: Frame,
): { count: number; trim?: [number, number] } | undefined {
  if (file.has(offset + 36, "VBRI")) return { count: 0 };
  const at = offset + frame.infoOffset;
  if (!/Xing|Info/.test(file.text(at, 4))) return undefined;
  const flags = file.uint(at + 4, 4);
  const lame = [4, 4, 100, 4].reduce((sum, bytes, bit) => sum + bytes * ((flags >> bit) & 1), at + 8);
  const hasLame = lame + 24 <= offset + frame.bytes && file.uint(lame, 1) !== 0;
  const trims = file.uint(lame + 21, 3);
  return {
    count: flags & 1 ? file.uint(at + 8, 4) : 0,
    trim: hasLame ? [trims >> 12, trims & 0xfff] : undefined,
  };
}

export function mpegStreams({ file, start, end, warn }: Region): Stream[] {
  /** Chance alone makes one header in junk, but not three in a row, nor a last frame that fits. */
  const beginsRun = (offset: number, left = 3): boolean => {
    const frame = frameAt(file, offset);
    return (
      left === 0 ||
      offset === end ||
      (!!frame?.bytes && beginsRun(offset + frame.bytes + frame.padding, left - 1))
    );
  };
  const pieces: [number, number][] = [];
  let first: Frame | undefined;
  let info: ReturnType<typeof infoAt>;
  let [count, promised, freeBytes] = [0, 0, 0];
  let gap: number | undefined;
  for (let offset = start; offset < end; ) {
    const frame = frameAt(file, offset);
    if (!frame || (first && frame.format !== first.format && !beginsRun(offset))) {
      const afterTags = file.uint(offset, 1) === 0 ? offset : skipTags(file, offset, end);
      const next = file.find("\xff", afterTags, end, beginsRun);
      // Much else begins as a frame does, such as text in UTF-16.
      if (count + promised < 2 && next === end && afterTags < end) throw new Error(faults.notAudio);
      if (next > afterTags + (next < end ? 0 : maxStrayBytes)) gap ??= offset;
      else if (count !== promised && file.skipZeros(afterTags, next) < next)
        warn(`its last ${end - afterTags} bytes are no audio, and are left out`);
      offset = afterTags > offset && frameAt(file, afterTags) ? afterTags : next;
      continue;
    }
    first ??= frame;
    if (frame.format !== first.format)
      throw new Error(`it changes from ${first.format} to ${frame.format}. Render its parts one by one`);
    if (frame.bytes === 0 && freeBytes === 0) {
      const isLike = (at: number): boolean =>
        frameAt(file, at)?.format === frame.format && !frameAt(file, at)?.bytes;
      freeBytes = file.find("\xff", offset + frame.infoOffset, end, isLike) - offset - frame.padding;
    }
    const next = offset + Math.max(4, frame.bytes || freeBytes) + frame.padding;
    if (next > end && next !== file.size) throw new Error("it is cut short: its last frame is not whole");
    const found = infoAt(file, offset, { ...frame, bytes: next - offset });
    if (found) {
      if (count === 0) info = found;
      promised += found.count;
    } else {
      extend(pieces, offset, next);
      count++;
    }
    offset = next;
  }

  // Junk is harmless only if the count shows that it stands in place of nothing.
  if (gap !== undefined && count !== promised) throw new Error(`it is cut short or damaged at byte ${gap}`);
  if (count < promised)
    throw new Error(`it is cut short: its header promises ${promised} MPEG frames, and only ${count} follow`);
  if (!first || count === 0) throw new Error(faults.noAudio);
  const [skip = 0, padding = 0] = info?.trim
    ? [info.trim[0] + decoderDelay, info.trim[1] - decoderDelay]
    : [];
  // The padding is that of the first file, so it says nothing of the end of several that are joined.
  const frames = count * first.samples - skip - (count === info?.count ? Math.max(0, padding) : 0);
  // The decoder can measure free frames only in a file whose size it knows.
  return [{ pieces, hideSize: freeBytes === 0, skip, frames: Math.max(0, frames) }];
}
