/** Tells a file's format from its first bytes, and has it checked: libsndfile trusts whatever it is given. */
import type { Bytes } from "./bytes.js";
import { chunkLayouts, chunkStreams } from "./chunks.js";
import { flacStreams } from "./flac.js";
import * as headers from "./headers.js";
import { frameAt, mpegStreams } from "./mpeg.js";
import { oggStreams } from "./ogg.js";
import { convertAdvice, faults, type Region, type Stream } from "./stream.js";
import { beforeTags, skipTags } from "./tags.js";

type Check = (region: Region) => Stream[];

const chunks =
  (name: keyof typeof chunkLayouts): Check =>
  (region) =>
    chunkStreams(region, chunkLayouts[name]);
const header =
  (extent: headers.Extent): Check =>
  (region) =>
    headers.headerStreams(region, extent);
const refuse =
  (name: string): Check =>
  () => {
    throw new Error(`it is ${name}, which is not read. ${convertAdvice}`);
  };

/** By how the file begins, where "?" is any byte. */
const formats: readonly (readonly [mark: string, check: Check])[] = [
  ["RIFF????WAVE", chunks("riff")],
  ["RF64????WAVE", chunks("riff")],
  ["RIFX????WAVE", chunks("rifx")],
  ["FORM????AIF", chunks("aiff")],
  ["FORM????8SVX", chunks("svx")],
  ["FORM????16SV", chunks("svx")],
  ["riff", chunks("wave64")],
  ["caff", chunks("caf")],
  ["fLaC", flacStreams],
  ["OggS", oggStreams],
  [".snd", headers.auStreams],
  ["dns.", headers.auStreams],
  ["Creative", headers.vocStreams],
  ["NIST", header(headers.nist)],
  ["2BIT", header(headers.avr)],
  ["ALawSoundFil", header(headers.wve)],
  ["Extended Ins", header(headers.xi)],
  ["MATLAB 5", header(headers.matlab5)],
  ["\0\0\0\0\x01\0\0\0\x01\0\0\0", header(headers.matlab4)],
  ["\0\0\x03\xe8\0\0\0\x01\0\0\0\x01", header(headers.matlab4)],
  ["\xf0\x7e?\x01", header(headers.midiDump)],
  ["\x01\x04", header(headers.mpc2000)],
  ["d\xa3?\0", header(headers.unmeasured(1024))],
  ["\0?\xa3d", header(headers.unmeasured(1024))],
  [" paf", header(headers.unmeasured(2048))],
  ["fap ", header(headers.unmeasured(2048))],
  ["PVF1", header(headers.unmeasured(0))],
  ["????ftyp", refuse("MP4 (M4A)")],
  ["\x1aE\xdf\xa3", refuse("Matroska or WebM")],
  ["\xff\xf1", refuse("AAC")],
  ["\xff\xf9", refuse("AAC")],
  ["0&\xb2u", refuse("WMA")],
  ["wvpk", refuse("WavPack")],
  ["MAC ", refuse("Monkey's Audio")],
  ["BW64", refuse("BW64")],
  [
    "MThd",
    () => {
      throw new Error("it is a MIDI file, not audio");
    },
  ],
];

/** The streams to play, one after another. It throws the cause if the file cannot be trusted. */
export function findStreams(file: Bytes, warn: (text: string) => void): Stream[] {
  const checkAt = (offset: number): Check | undefined => {
    const head = file.text(offset, 12);
    const format = formats.find(([mark]) => [...mark].every((char, i) => char === "?" || char === head[i]));
    return format?.[1] ?? (frameAt(file, offset) ? mpegStreams : undefined);
  };
  // Some formats begin with zeros, which elsewhere are padding.
  const afterTags = skipTags(file, 0, file.size);
  const start = file.uint(0, 1) === 0 && (checkAt(0) || !checkAt(afterTags)) ? 0 : afterTags;
  if (start >= file.size) throw new Error(faults.noAudio);
  const end = beforeTags(file, start, file.size);
  // HTK has no mark, and libsndfile knows it by a length that fits.
  return checkAt(start)?.({ file, start, end, warn }) ?? [{ pieces: [[start, end]] }];
}
