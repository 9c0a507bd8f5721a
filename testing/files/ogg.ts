/** libsndfile reads only the first link of a chained Ogg file, and a cut one as shorter or as empty. */
import type { Bytes } from "./bytes.js";
import { convertAdvice, extend, type Region, type Stream } from "./stream.js";

const [firstPage, lastPage] = [2, 4];

/** Where each channel goes in a WAV file, by their number. Opus shares this order with Vorbis. */
const vorbisOrders: Record<number, readonly number[]> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 4, 5, 3],
  7: [0, 2, 1, 5, 6, 4, 3],
  8: [0, 2, 1, 6, 7, 4, 5, 3],
};

/** Nothing for a codec that is not read. */
function describe(file: Bytes, packet: number): Pick<Stream, "order"> | undefined {
  if (file.has(packet, "\x01vorbis")) return { order: vorbisOrders[file.uint(packet + 11, 1)] };
  if (!file.has(packet, "OpusHead")) return undefined;
  const hasSpeakers = file.uint(packet + 18, 1) === 1;
  return { order: hasSpeakers ? vorbisOrders[file.uint(packet + 9, 1)] : undefined };
}

const crcTable = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** The decoder skips a page that fails this. */
function isIntact(page: Buffer): boolean {
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    const byte = i >= 22 && i < 26 ? 0 : (page[i] as number);
    crc = (crc << 8) ^ (crcTable[(crc >>> 24) ^ byte] as number);
  }
  return crc === page.readInt32LE(22);
}

export function oggStreams({ file, start, end, warn }: Region): Stream[] {
  const streams: Stream[] = [];
  const cutShort = (): Error => new Error("it is cut short: its audio has no last page");
  let open: { serial: number; number: number; hasAudio: boolean; pieces: [number, number][] } | undefined;
  /** The streams whose first page has been seen, and which are not played. */
  const others = new Set<number>();
  let unread: string | undefined;
  for (let page = start, next = page; page < end; page = file.find("OggS\0", next, end)) {
    const segments = file.uint(page + 26, 1);
    const body = page + 27 + segments;
    next = file.at(page + 27, segments).reduce((sum, length) => sum + length, body);
    if (next > file.size) throw cutShort();
    if (!isIntact(file.at(page, next - page))) throw new Error(`it is cut short or damaged at byte ${page}`);
    const [flags, serial] = [file.uint(page + 5, 1), file.uint(page + 14, 4)];
    const number = file.uint(page + 18, 4, "little");
    if (flags & firstPage) {
      if (open && (serial === open.serial || open.number > 0)) throw cutShort();
      const codec = describe(file, body);
      unread ??= file.text(body, 5).match(/FLAC|Speex/)?.[0];
      if (codec && !open) {
        open = { serial, number, hasAudio: false, pieces: [] };
        streams.push({ ...codec, pieces: open.pieces });
      } else {
        if (codec) warn("it has several audio tracks, and only the first is read");
        others.add(serial);
      }
    }
    if (serial !== open?.serial) {
      if (others.has(serial)) continue;
      throw new Error(`it is damaged: the page at byte ${page} belongs to no stream`);
    }
    // A recording of a broadcast jumps from the headers, whose position is 0, to where it tuned in.
    if (open.hasAudio && number !== open.number + 1)
      throw new Error(`it is damaged: audio is missing before byte ${page}`);
    open.number = number;
    open.hasAudio ||= file.at(page + 6, 8).readBigInt64LE() > 0;
    extend(open.pieces, page, next);
    if (flags & lastPage) open = undefined;
  }
  if (open) throw cutShort();
  if (unread) throw new Error(`it is ${unread} in Ogg, which is not read. ${convertAdvice}`);
  if (streams.length === 0) throw new Error("it is an Ogg file with no Vorbis or Opus audio");
  return streams;
}
