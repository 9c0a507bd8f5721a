/** Hands each stream's frames to its subscribers, and asks the plugin for no more than they need. */
import type { StreamOptions } from "./api.js";
import { type Reader, ToPlugin, Writer } from "./protocol.js";

/** The plugin sends six frames unanswered. These leave an answer the time to reach it before it has to wait. */
const framesPerAnswer = { fast: 3, slow: 5 };

export interface FrameClock {
  requestFrame(callback: () => void): void;
  /** In milliseconds. */
  now(): number;
}

export interface StreamsOptions {
  post(message: Writer): void;
  /** Runs a listener, and reports what it throws. */
  guarded(action: () => void): void;
  /** Without it, each frame is delivered as it arrives. */
  readonly clock: FrameClock | undefined;
}

interface Subscriber extends StreamOptions {
  readonly key: string;
  readonly listener: (frame: Float32Array) => void;
  waiting?: Uint8Array | undefined;
  given?: Uint8Array | undefined;
  dueMs: number;
}

interface Stream {
  readonly key: string;
  /** What the plugin was last asked for. */
  asked: string;
  unanswered: number;
}

const isSame = (a: Uint8Array, b: Uint8Array | undefined): boolean =>
  a.length === b?.length && a.every((byte, index) => byte === b[index]);

/** Its frames lie an animation frame apart as it is, and to wait for one would keep the browser's clock running. */
const isSlow = ({ rate = Infinity }: Subscriber): boolean => rate <= 30;

export class Streams {
  private readonly subscribers = new Set<Subscriber>();
  private streams: Stream[] = [];
  private visible = true;
  private drawing = false;

  constructor(private readonly options: StreamsOptions) {}

  /** Takes the keys of the plugin's streams. */
  start(keys: readonly string[]): void {
    this.streams = keys.map((key) => ({ key, asked: "", unanswered: 0 }));
    this.ask();
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    this.ask();
  }

  subscribe(key: string, listener: (frame: Float32Array) => void, options?: StreamOptions): () => void {
    const { rate = 1 } = options ?? {};
    if (!(rate > 0)) throw new RangeError(`rate must be above 0 frames a second, not ${rate}`);
    const subscriber: Subscriber = { ...options, key, listener, dueMs: 0 };
    this.subscribers.add(subscriber);
    this.ask(key);
    return () => {
      this.subscribers.delete(subscriber);
      this.ask();
    };
  }

  /** Takes the fields of a `frame` message. */
  receive(message: Reader): void {
    const stream = this.streams[message.u32()];
    const bytes = message.bytes();
    if (!stream) return;
    stream.unanswered++;
    for (const subscriber of this.subscribersOf(stream)) {
      subscriber.waiting = subscriber.changedOnly && isSame(bytes, subscriber.given) ? undefined : bytes;
    }
    if (this.options.clock && !this.subscribersOf(stream).every(isSlow)) this.requestDelivery();
    else this.deliver([stream]);
  }

  /** Takes the fields of a `streamStopped` message. */
  stop(message: Reader): void {
    for (const subscriber of this.subscribersOf(this.streams[message.u32()])) {
      // The last frame must not come after the news that it was the last.
      this.give(subscriber);
      subscriber.given = undefined;
      this.options.guarded(() => subscriber.onStop?.());
    }
  }

  private subscribersOf(stream: Stream | undefined): Subscriber[] {
    return [...this.subscribers].filter(({ key }) => key === stream?.key);
  }

  /** Asking again for the stream `joined` gets its newcomer a frame, even one that has not changed. */
  private ask(joined?: string): void {
    for (const [index, stream] of this.streams.entries()) {
      const wishes = this.visible ? this.subscribersOf(stream) : [];
      const changedOnly = wishes.every((wish) => wish.changedOnly);
      const rate = Math.max(0, ...wishes.map((wish) => wish.rate ?? Infinity));
      const wanted = wishes.length > 0 ? `${changedOnly} ${rate}` : "";
      if (wanted === stream.asked && !(stream.key === joined && changedOnly)) continue;
      stream.asked = wanted;
      const message = new Writer(ToPlugin.subscribe).u32(index).u8(wishes.length > 0);
      this.options.post(message.u8(changedOnly).f64(rate === Infinity ? 0 : rate));
    }
  }

  private requestDelivery(): void {
    if (this.drawing || !this.options.clock) return;
    this.drawing = true;
    this.options.clock.requestFrame(() => {
      this.drawing = false;
      this.deliver(this.streams);
    });
  }

  private deliver(streams: readonly Stream[]): void {
    const timeMs = this.options.clock?.now() ?? Number.NaN;
    for (const stream of streams) {
      const subscribers = this.subscribersOf(stream);
      if (stream.unanswered >= framesPerAnswer[subscribers.every(isSlow) ? "slow" : "fast"]) {
        const index = this.streams.indexOf(stream);
        this.options.post(new Writer(ToPlugin.framesSeen).u32(index).u32(stream.unanswered));
        stream.unanswered = 0;
      }
      for (const subscriber of subscribers) {
        const { waiting, rate, dueMs } = subscriber;
        if (!waiting) continue;
        const isEarly = timeMs < dueMs;
        // Asking again before the next frame has come keeps the browser's frame clock from stopping.
        if (isEarly || !isSlow(subscriber)) this.requestDelivery();
        if (isEarly) continue;
        // Frames that the plugin has paced already must not be held back, so there is half a period of slack, and
        // a little more with each frame, or one that came late would delay all the rest.
        if (rate) subscriber.dueMs = Math.max(dueMs + 950 / rate, timeMs + 500 / rate);
        this.give(subscriber);
      }
    }
  }

  private give(subscriber: Subscriber): void {
    const bytes = subscriber.waiting;
    if (!bytes || !this.subscribers.has(subscriber)) return;
    subscriber.waiting = undefined;
    subscriber.given = bytes;
    this.options.guarded(() => subscriber.listener(new Float32Array(new Uint8Array(bytes).buffer)));
  }
}
