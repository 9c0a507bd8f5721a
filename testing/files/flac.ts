/** libsndfile stops at the length in a FLAC header, takes a tag for damage, and knows only three depths. */
import { convertAdvice, faults, patched, type Region, type Stream, uintPatch } from "./stream.js";
import { beforeId3v2, beforeTags } from "./tags.js";

export function flacStreams({ file, start, end }: Region): Stream[] {
  const streams: Stream[] = [];
  for (let head = start; head < end; ) {
    let audio = head + 4;
    for (let isLast = false; !isLast; audio += 4 + file.uint(audio + 1, 3)) {
      if (audio >= end) throw new Error(faults.noAudio);
      isLast = file.uint(audio, 1) >= 0x80;
    }
    // Another file begins with its mark and a STREAMINFO block, which has type 0 and 34 bytes.
    const next = file.find("fLaC", audio, end, (at) => file.uint(at + 4, 4) % 2 ** 31 === 34);

    // These 48 bits are 4 of the rate, 3 of the channels, 5 of the depth and 36 of the length.
    const fields = file.uint(head + 20, 6);
    const frames = fields % 2 ** 36;
    const depth = (Math.floor(fields / 2 ** 36) % 32) + 1;
    const isKnown = [8, 16, 24].includes(depth);
    // The decoder goes by each frame's own depth, where frames state one.
    if (!isKnown && (file.uint(audio + 3, 1) & 0x0e) === 0)
      throw new Error(`it is FLAC of ${depth} bits, which is not read. ${convertAdvice} of 24 bits`);
    const withNoLength = fields - frames + (isKnown ? 0 : 24 - depth) * 2 ** 36;

    const last = frames > 0 ? next : beforeId3v2(file, audio, next);
    streams.push({
      pieces: patched(head, beforeTags(file, audio, last), [uintPatch(head + 20, 6, "big", withNoLength)]),
      frames: frames || undefined,
      mayRunOn: true,
    });
    head = next;
  }
  return streams;
}
