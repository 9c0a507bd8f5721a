/** Standard MIDI Files of formats 0 and 1. */
import { UserError } from "../../common/errors.js";
import { readWhole } from "../../common/input.js";
import type { NoteEvent } from "../../testing/events.js";
import type { Transport } from "../../testing/transport.js";

export interface MidiSong {
  readonly events: readonly NoteEvent[];
  /** Its tempos and time signatures. */
  readonly transport: readonly Transport[];
  readonly frames: number;
}

interface Item {
  readonly tick: number;
  readonly event?: NoteEvent;
  readonly change?: Transport;
}

const maxMegabytes = 8;

class Cursor {
  offset = 0;
  constructor(readonly data: Buffer) {}

  get atEnd(): boolean {
    return this.offset >= this.data.length;
  }

  take(length: number): Buffer {
    if (this.offset + length > this.data.length) throw new RangeError("it is cut short");
    this.offset += length;
    return this.data.subarray(this.offset - length, this.offset);
  }

  uint(length: number): number {
    return this.take(length).readUIntBE(0, length);
  }

  variable(): number {
    for (let value = 0, count = 0; count < 4; count++) {
      const byte = this.uint(1);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    throw new RangeError("it is damaged: a number is too long");
  }
}

function metaChange(type: number, data: Buffer): Transport | undefined {
  const [numerator = 0, power = 0] = data;
  if (type === 0x51 && data.length === 3 && data.readUIntBE(0, 3) > 60)
    return { tempo: 60e6 / data.readUIntBE(0, 3) };
  if (type === 0x58 && numerator > 0 && power < 16) return { timeSignature: [numerator, 2 ** power] };
  return undefined;
}

function readTrack(track: Cursor, items: Item[]): void {
  let tick = 0;
  let running = 0;
  let sysex: number[] | undefined;
  while (!track.atEnd) {
    tick += track.variable();
    const status = (track.data[track.offset] ?? 128) >= 128 ? track.uint(1) : running;
    if (status === 0xff) {
      const type = track.uint(1);
      items.push({ tick, change: metaChange(type, track.take(track.variable())) });
      if (type === 0x2f) return;
    } else if (status === 0xf0 || status === 0xf7) {
      // A message may come in several packets, of which only the first has F0.
      const packet = track.take(track.variable());
      sysex = (status === 0xf0 ? [0xf0] : sysex)?.concat([...packet]);
      if (sysex?.at(-1) !== 0xf7) continue;
      items.push({ tick, event: { type: "sysex", bytes: sysex } });
      sysex = undefined;
    } else if (status >= 0x80 && status < 0xf0) {
      running = status;
      const length = status >= 0xc0 && status < 0xe0 ? 1 : 2;
      items.push({ tick, event: { type: "midi", bytes: [status, ...track.take(length)] } });
    } else throw new RangeError("it is damaged: an event has no valid status");
  }
}

function parse(data: Buffer, sampleRate: number): MidiSong {
  const wrapped = data.toString("latin1", 8, 16) === "RMIDdata";
  const file = new Cursor(wrapped ? data.subarray(20) : data);
  if (file.data.toString("latin1", 0, 4) !== "MThd") throw new RangeError("it is not a MIDI file");
  file.take(4);
  const header = new Cursor(file.take(file.uint(4)));
  const [format, trackCount, division] = [header.uint(2), header.uint(2), header.uint(2)];
  if (format > 1 && trackCount > 1)
    throw new RangeError("it holds separate songs (format 2); export one as format 0 or 1");
  const smpteRate = division >= 0x8000 ? 256 - (division >> 8) : 0;
  if ((smpteRate ? division & 255 : division) === 0)
    throw new RangeError("it is damaged: its time division is 0");

  const items: Item[] = [];
  for (let tracks = 0; tracks < trackCount; ) {
    const isTrack = file.take(4).toString("latin1") === "MTrk";
    const chunk = new Cursor(file.take(file.uint(4)));
    if (!isTrack) continue;
    readTrack(chunk, items);
    tracks++;
  }

  const events: NoteEvent[] = [];
  const transport: Transport[] = [];
  let last = { tick: 0, seconds: 0, tempo: 120 };
  let frame = 0;
  for (const { tick, event, change } of items.sort((a, b) => a.tick - b.tick)) {
    const ticksPerSecond = smpteRate
      ? (smpteRate === 29 ? 30000 / 1001 : smpteRate) * (division & 255)
      : (division * last.tempo) / 60;
    const seconds = last.seconds + (tick - last.tick) / ticksPerSecond;
    frame = Math.round(seconds * sampleRate);
    if (event) events.push({ ...event, frame });
    if (change) transport.push({ ...change, frame });
    if (change?.tempo) last = { tick, seconds, tempo: change.tempo };
  }
  return { events, transport, frames: frame };
}

export function readMidiFile(path: string, sampleRate: number): MidiSong {
  const data = readWhole(path, maxMegabytes);
  try {
    return parse(data, sampleRate);
  } catch (error) {
    throw error instanceof RangeError ? new UserError(`Cannot read ${path}: ${error.message}`) : error;
  }
}
