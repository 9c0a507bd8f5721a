/** Batches messages into packets, and matches replies with requests. */
import { joinPacket, type Reader, ToPlugin, Writer } from "./protocol.js";

/** Carries packets whole and in order. */
export interface Transport {
  send(packet: Uint8Array<ArrayBuffer>): void;
  onMessage(listener: (packet: Uint8Array) => void): void;
}

export type Write = (message: Writer) => unknown;

/** Runs while the reply is read, so in order with the messages around it. */
export interface ReplyHandler {
  resolved(result: Reader): void;
  rejected(this: void, error: Error): void;
}

/** The plugin handles a packet in one go on the host's thread, so a burst is cut into small ones. */
const batchBytes = 16 << 10;

export class Channel {
  private batch: Uint8Array[] = [];
  private batchLength = 0;
  private lastRequest = 0;
  /** The end of the line of requests that wait for an upload. */
  private line: Promise<void> | undefined;
  private readonly waiting = new Map<number, ReplyHandler>();

  constructor(private readonly transport: Transport) {}

  post(message: Writer): void {
    const bytes = message.finish();
    if (this.batchLength + bytes.length > batchBytes) this.flush();
    if (this.batch.length === 0) void Promise.resolve().then(() => this.flush());
    this.batch.push(bytes);
    this.batchLength += bytes.length;
  }

  /** The message follows its `upload`. Later requests keep their order, but for edits and the UI state, which a closing editor would lose. */
  request(type: number, write: Write, handler: ReplyHandler, upload?: () => Promise<unknown>): void {
    this.lastRequest = (this.lastRequest + 1) >>> 0;
    const id = this.lastRequest;
    const message = new Writer(type).u32(id);
    write(message);
    const send = (): void => {
      this.waiting.set(id, handler);
      this.post(message);
    };
    if (upload || (this.line && type > ToPlugin.setUiState && type < ToPlugin.upload)) {
      const line = Promise.resolve(this.line)
        .then(upload)
        .then(send, handler.rejected)
        .then(() => {
          if (this.line === line) this.line = undefined;
        });
      this.line = line;
    } else send();
  }

  /** Takes the fields of a `resolved` or `rejected` message. */
  settle(message: Reader, ok: boolean): void {
    const id = message.u32();
    const handler = this.waiting.get(id);
    this.waiting.delete(id);
    try {
      if (!ok) throw new Error(message.text());
      handler?.resolved(message);
    } catch (error) {
      handler?.rejected(error as Error);
    }
  }

  flush(): void {
    if (this.batch.length === 0) return;
    const packet = joinPacket(this.batch);
    this.batch = [];
    this.batchLength = 0;
    this.transport.send(packet);
  }
}
