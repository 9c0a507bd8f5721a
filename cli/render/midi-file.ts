/** Standard MIDI Files of formats 0 and 1, as events in time. */
import { closeSync, readSync } from "node:fs";
import { UserError } from "../../common/errors.js";
import { openInput, readWhole } from "../../common/input.js";
import type { NoteEvent } from "../../testing/events.js";
import type { Transport } from "../../testing/transport.js";
import { metaTypes, readTracks, type Tracks } from "./midi-tracks.js";

/** A message, or a change of tempo or time signature. */
export type MidiItem = (NoteEvent | Transport) & { readonly frame: number };

export interface MidiSong {
  /** In order, and made only as they are taken. */
  readonly items: Iterable<MidiItem>;
  readonly frames: number;
  /** Of the last note that begins, or −1. */
  readonly lastNoteFrame: number;
}

export interface MidiOptions {
  readonly sampleRate: number;
  /** Until the file gives one. Default: 120. */
  readonly tempo?: number;
  warn(text: string): void;
}

const maxMegabytes = 8;
const maxHours = 24;

/** By its first bytes. Only if they are no audio file's does the name decide. */
export function isMidiFile(path: string): boolean {
  const { fd } = openInput(path);
  const head = Buffer.alloc(132);
  try {
    readSync(fd, head);
  } finally {
    closeSync(fd);
  }
  const text = head.toString("latin1");
  if (/^(MThd|RIFF.{4}RMID|\0.{127}MThd)/s.test(text)) return true;
  return /\.(midi?|smf|rmi|kar)$/i.test(path) && !/^(RIFF|FORM|fLaC|OggS)/.test(text);
}

function changeOf(meta: Buffer): Transport {
  const [, type, numerator = 0, power = 0] = meta;
  return type === metaTypes.tempo
    ? { tempo: 60e6 / meta.readUIntBE(2, 3) }
    : { timeSignature: [numerator, 2 ** power] };
}

function songOf(
  { division, messages, lastTick }: Tracks,
  { sampleRate, tempo = 120 }: MidiOptions,
): MidiSong {
  const smpteRate = division >= 0x8000 ? 256 - (division >> 8) : 0;
  let last = { tick: 0, seconds: 0, tempo };
  const secondsAt = (tick: number): number => {
    const ticksPerSecond = smpteRate
      ? (smpteRate === 29 ? 30000 / 1001 : smpteRate) * (division & 255)
      : (division * last.tempo) / 60;
    return last.seconds + (tick - last.tick) / ticksPerSecond;
  };

  // Each tick gives way to its frame, in place.
  const times = messages.ticks;
  const order = new Uint32Array(messages.count).map((_, index) => index);
  order.sort((a, b) => (times[a] as number) - (times[b] as number));
  let lastNoteFrame = -1;
  for (const index of order) {
    const [tick, status] = [times[index] as number, messages.statusAt(index)];
    const seconds = secondsAt(tick);
    times[index] = Math.round(seconds * sampleRate);
    if (status >> 4 === 9 && messages.at(index)[2] !== 0) lastNoteFrame = times[index];
    if (status === 0xff) last = { tick, seconds, tempo: changeOf(messages.at(index)).tempo ?? last.tempo };
  }
  const seconds = secondsAt(lastTick);
  if (seconds > maxHours * 3600)
    throw new RangeError(`it lasts ${Math.ceil(seconds / 3600)} hours, and the limit is ${maxHours}`);

  function* items(): Generator<MidiItem> {
    for (const index of order) {
      const [frame, bytes] = [times[index] as number, messages.at(index)];
      if (bytes[0] === 0xff) yield { ...changeOf(bytes), frame };
      else yield { type: bytes[0] === 0xf0 ? "sysex" : "midi", frame, bytes };
    }
  }
  return { items: items(), frames: Math.round(seconds * sampleRate), lastNoteFrame };
}

export function readMidiFile(path: string, options: MidiOptions): MidiSong {
  const data = readWhole(path, maxMegabytes);
  try {
    return songOf(
      readTracks(data, (text) => options.warn(`${path}: ${text}.`)),
      options,
    );
  } catch (error) {
    throw error instanceof RangeError ? new UserError(`Cannot read ${path}: ${error.message}`) : error;
  }
}
