/**
 * The bridge's wire format, free of DOM and Node. Twin of `gui/src/protocol.h`.
 *
 * A transport carries packets. A packet is a row of messages, each a uint32 length and then that many
 * bytes: the type and its fields. Numbers are little-endian. Text (UTF-8), bytes and lists start with
 * a uint32 count.
 *
 * A page skips a message that it does not know, and fields after those that it reads. So adding either needs
 * no new version.
 */

declare const TextEncoder: new () => { encode(text: string): Uint8Array };
declare const TextDecoder: new (
  label: string,
  options: { ignoreBOM: boolean },
) => { decode(bytes: Uint8Array): string };

export const protocolVersion = 1;
export const maxPacketBytes = 32 << 20;

/**
 * From `beginGesture` on, the first field is a request id, which `resolved` or `rejected` repeats.
 * "data" is bytes, and then, if those come in pieces instead, u32 download, u32 size.
 * "files" is a list of (text token, text name, f64 size).
 */
export const ToPlugin = {
  hello: 1, // u32 version, u32 nonce
  goodbye: 2,
  pong: 3,
  unusedKey: 4, // u8 down, u8 modifiers, u32 keyCode, text code
  evaluated: 5, // u32 id, u8 ok, text JSON or error
  subscribe: 6, // u32 stream, u8 on, and perhaps u8 changed only, f64 rate or 0
  framesSeen: 7, // u32 stream, u32 count
  log: 8, // text
  beginGesture: 16, // u32 paramId
  setValue: 17, // u32 paramId, f64 value → f64 value taken
  endGesture: 18, // u32 paramId
  setUiState: 19, // text
  call: 20, // u32 call, bytes, u8 take what `decodeCall` gave instead → data
  invoke: 21, // text name, text JSON → text JSON
  paramToText: 22, // u32 paramId, f64 value → text
  textToParam: 23, // u32 paramId, text → f64
  resize: 24, // u32 width, u32 height → u8 agreed
  listPresets: 25, // → text current, list of (text name, u8 factory)
  loadPreset: 26, // text name
  savePreset: 27, // text name
  deletePreset: 28, // text name
  showParamMenu: 29, // u32 paramId, f64 x, f64 y → u8 passed on to the host
  exportPreset: 30, // → bytes
  importPreset: 31, // text file name, bytes
  chooseFiles: 32, // u8 save, u8 multiple, text title, text name, list of text extension → files
  loadFile: 33, // text token → data
  saveFile: 34, // text token, u32 size of the upload
  makeCopy: 35, // text name, u32 size of the upload → files
  upload: 64, // u32 size, u32 offset, bytes
  download: 65, // u32 download, u32 offset → bytes
  decodeCall: 66, // u32 call, u32 size of the upload
} as const;

export const ToPage = {
  // u32 version, u32 nonce, list of (u32 id, text key, f64 value),
  // lists of stream, call and event keys, text UI state, the fields of `surroundings`, text contract
  welcome: 128,
  resolved: 129, // u32 request, the result's fields
  rejected: 130, // u32 request, text
  param: 131, // u32 paramId, f64 value
  frame: 132, // u32 stream, bytes (float32s)
  event: 133, // u32 event, bytes
  namedEvent: 134, // text name, text JSON
  uiState: 135, // text
  presetsChanged: 136,
  evaluate: 137, // u32 id, text script
  ping: 138,
  // u8 has a menu, text track, u32 colour, list of (u32 paramId, u8 automation state, u32 colour),
  // list of (u32 paramId, text label, text description, u32 colour). A colour is 0xRRGGBBFF, or 0 for none.
  surroundings: 139,
  streamStopped: 140, // u32 stream
  drag: 141, // u8 over, left or dropped, f64 x, f64 y in the window's pixels, files
} as const;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Builds one message. */
export class Writer {
  private buffer = new Uint8Array(32);
  private view = new DataView(this.buffer.buffer);
  private length = 4;

  constructor(type: number) {
    this.u8(type);
  }

  u8(value: number | boolean): this {
    const at = this.grow(1);
    this.view.setUint8(at, Number(value));
    return this;
  }

  u32(value: number): this {
    const at = this.grow(4);
    this.view.setUint32(at, value, true);
    return this;
  }

  f64(value: number): this {
    const at = this.grow(8);
    this.view.setFloat64(at, value, true);
    return this;
  }

  bytes(value: Uint8Array): this {
    const at = this.u32(value.length).grow(value.length);
    this.buffer.set(value, at);
    return this;
  }

  text(value: string): this {
    return this.bytes(encoder.encode(value));
  }

  /** The message with its length, which is also a packet of one message. */
  finish(): Uint8Array {
    this.view.setUint32(0, this.length - 4, true);
    return this.buffer.subarray(0, this.length);
  }

  private grow(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > maxPacketBytes) throw new RangeError("the message is over the limit of 32 MiB");
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(this.length + 64);
      larger.set(this.buffer);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }
}

/** Reads fields in turn. Reading past the end throws. */
export class Reader {
  private readonly view: DataView;
  private offset = 0;

  constructor(private readonly data: Uint8Array) {
    this.view = new DataView(data.buffer, data.byteOffset, data.length);
  }

  get atEnd(): boolean {
    return this.offset === this.data.length;
  }

  u8(): number {
    return this.view.getUint8(this.take(1));
  }

  u32(): number {
    return this.view.getUint32(this.take(4), true);
  }

  f64(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  /** A view into the packet. */
  bytes(): Uint8Array {
    return this.data.subarray(this.take(this.u32()), this.offset);
  }

  /** Invalid UTF-8 becomes replacement characters. */
  text(): string {
    return decoder.decode(this.bytes());
  }

  list<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let count = this.u32(); count > 0; count--) items.push(item());
    return items;
  }

  private take(count: number): number {
    if (count > this.data.length - this.offset) throw new RangeError("the message is cut short");
    this.offset += count;
    return this.offset - count;
  }
}

/** The messages of a packet, each about to give its type. */
export function splitPacket(packet: Uint8Array): Reader[] {
  const reader = new Reader(packet);
  const messages: Reader[] = [];
  while (!reader.atEnd) messages.push(new Reader(reader.bytes()));
  return messages;
}

export function joinPacket(messages: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const packet = new Uint8Array(messages.reduce((sum, message) => sum + message.length, 0));
  let offset = 0;
  for (const message of messages) {
    packet.set(message, offset);
    offset += message.length;
  }
  return packet;
}
