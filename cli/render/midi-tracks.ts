/** The chunks and events of a Standard MIDI File. A fault is a `RangeError`, and mere sloppiness a warning. */

/** Every track's messages in turn, with no object for each: a file may have millions. */
export class Messages {
  count = 0;
  readonly ticks: Float64Array;
  /** Room to put a SysEx message together from its packets. */
  readonly scratch: Buffer;
  readonly #starts: Uint32Array;
  readonly #bytes: Buffer;

  /** In the file a message takes two bytes or more, and no fewer than here. Untouched room costs nothing. */
  constructor(fileBytes: number) {
    this.ticks = new Float64Array(fileBytes >> 1);
    this.scratch = Buffer.alloc(fileBytes);
    this.#starts = new Uint32Array(fileBytes >> 1);
    this.#bytes = Buffer.alloc(fileBytes);
  }

  add(tick: number, status: number, data: ArrayLike<number>): void {
    const start = this.#starts[this.count] as number;
    this.#bytes[start] = status;
    this.#bytes.set(data, start + 1);
    this.ticks[this.count++] = tick;
    this.#starts[this.count] = start + 1 + data.length;
  }

  statusAt(index: number): number {
    return this.#bytes[this.#starts[index] as number] as number;
  }

  /** With its status. A meta event is FF, its type and its data. */
  at(index: number): Buffer {
    return this.#bytes.subarray(this.#starts[index], this.#starts[index + 1]);
  }
}

export interface Tracks {
  readonly division: number;
  readonly messages: Messages;
  readonly lastTick: number;
}

type Warn = (text: string) => void;

export const metaTypes = { endOfTrack: 0x2f, tempo: 0x51, timeSignature: 0x58 } as const;

class Cursor {
  constructor(
    readonly data: Buffer,
    public offset: number,
  ) {}

  skip(length: number): number {
    if (this.offset + length > this.data.length) throw new RangeError("it is cut short");
    this.offset += length;
    return this.offset - length;
  }

  take(length: number): Buffer {
    return this.data.subarray(this.skip(length), this.offset);
  }

  uint(length: number): number {
    return this.data.readUIntBE(this.skip(length), length);
  }

  variable(): number {
    for (let value = 0, count = 0; count < 4; count++) {
      const byte = this.uint(1);
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
    throw new RangeError(`it is damaged: the number before byte ${this.offset} is too long`);
  }

  tagAt(offset: number): string {
    return this.data.toString("latin1", offset, offset + 4);
  }

  /** Whether a chunk of any kind begins there, and ends within the file. */
  hasChunkAt(offset: number): boolean {
    const { data } = this;
    return (
      offset + 8 <= data.length &&
      /^[ -~]{4}$/.test(this.tagAt(offset)) &&
      offset + 8 + data.readUInt32BE(offset + 4) <= data.length
    );
  }
}

function isValidMeta(type: number, data: Buffer): boolean {
  const [numerator = 0, power = 0] = data;
  return type === metaTypes.tempo
    ? data.length === 3 && data.readUIntBE(0, 3) > 60
    : numerator > 0 && power < 16;
}

/** Whether a track's end mark is still to come, though its length has run out. */
function goesOn(file: Cursor): boolean {
  const next = file.data.indexOf("MTrk", file.offset);
  const rest = file.data.subarray(file.offset, next < 0 ? undefined : next);
  return !file.hasChunkAt(file.offset) && rest.includes(Buffer.of(0xff, metaTypes.endOfTrack));
}

/** Reads to the end mark, since lengths are often wrong. Gives the last tick. */
function readTrack(file: Cursor, messages: Messages, warn: Warn): number {
  const end = file.uint(4) + file.offset;
  const { data } = file;
  let [tick, running] = [0, 0];
  let sysexBytes: number | undefined;
  const dropSysex = (): void => {
    if (sysexBytes !== undefined) warn("a SysEx message has no end, and is left out");
  };
  for (;;) {
    if (file.offset === end && !goesOn(file)) {
      warn("a track has no end mark");
      break;
    }
    tick += file.variable();
    const status = (data[file.offset] ?? 128) >= 128 ? file.uint(1) : running;
    if (status === 0xff) {
      const type = file.uint(1);
      if (type === metaTypes.endOfTrack) {
        if (file.offset === data.length) warn("its last byte is missing");
        else if (data[file.offset] === 0) file.skip(1);
        if (file.offset !== end && file.offset + 1 !== end) warn("a track's length is wrong");
        break;
      }
      const body = file.take(file.variable());
      if (type !== metaTypes.tempo && type !== metaTypes.timeSignature) continue;
      if (isValidMeta(type, body)) messages.add(tick, status, [type, ...body.subarray(0, 3)]);
      else warn("a tempo or a time signature is not valid, and is left out");
    } else if (status === 0xf0 || status === 0xf7) {
      // A message may come in several packets, of which only the first has F0.
      const packet = file.take(file.variable());
      if (status === 0xf0) {
        dropSysex();
        sysexBytes = 0;
      }
      if (sysexBytes === undefined) warn("its escaped (F7) events are left out");
      else sysexBytes += packet.copy(messages.scratch, sysexBytes);
      if (sysexBytes === undefined || packet.at(-1) !== 0xf7) continue;
      messages.add(tick, 0xf0, messages.scratch.subarray(0, sysexBytes));
      sysexBytes = undefined;
    } else if (status >= 0x80 && status < 0xf0) {
      running = status;
      const values = status >= 0xc0 && status < 0xe0 ? [file.uint(1)] : [file.uint(1), file.uint(1)];
      if (values.some((value) => value > 127)) warn("values above 127 are played as 127");
      messages.add(
        tick,
        status,
        values.map((value) => Math.min(value, 127)),
      );
    } else throw new RangeError(`it is damaged: the event at byte ${file.offset} has no valid status`);
  }
  dropSysex();
  return tick;
}

/** The song itself, out of a RIFF or MacBinary wrapper. */
function unwrap(data: Buffer): Buffer {
  const start = data.subarray(0, 4096).indexOf("MThd");
  if (start < 0) throw new RangeError("it is not a MIDI file");
  const isRiff = start >= 20 && data.toString("latin1", start - 8, start - 4) === "data";
  return data.subarray(start, isRiff ? start + (data.readUInt32LE(start - 4) || data.length) : undefined);
}

export function readTracks(wrapped: Buffer, warn: Warn): Tracks {
  const data = unwrap(wrapped);
  const file = new Cursor(data, 4);
  const header = new Cursor(file.take(file.uint(4)), 0);
  const [format, promised, division] = [header.uint(2), header.uint(2), header.uint(2)];
  if ((division >= 0x8000 ? division & 255 : division) === 0)
    throw new RangeError("it is damaged: its time division is 0");

  const messages = new Messages(data.length);
  let [count, lastTick] = [0, 0];
  while (file.offset < data.length) {
    const tag = file.tagAt(file.offset);
    if (tag === "MThd") throw new RangeError("it is several files joined end to end");
    if (tag === "MTrk") {
      file.skip(4);
      lastTick = Math.max(lastTick, readTrack(file, messages, warn));
      count++;
    } else if (file.hasChunkAt(file.offset)) {
      file.skip(4);
      file.skip(file.uint(4));
    } else {
      const next = data.indexOf("MTrk", file.offset);
      const stray = file.take((next < 0 ? data.length : next) - file.offset);
      // Old transfer programs pad a file with zeros or Ctrl-Z.
      if (stray.some((byte) => byte !== 0 && byte !== 0x1a)) warn("bytes outside its tracks are left out");
    }
  }
  if (count < promised)
    throw new RangeError(`it is cut short: its header promises ${promised} tracks, and only ${count} follow`);
  if (count === 0) throw new RangeError("it has no tracks");
  if (count > promised) warn(`its header counts ${promised} of its ${count} tracks; all are played`);
  if (format > 1 && count > 1)
    throw new RangeError("it holds separate songs (format 2); export one as format 0 or 1");
  return { division, messages, lastTick };
}
