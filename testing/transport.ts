import { requireWhole } from "./audio.js";

/** Beats are quarter notes. A host starts out playing from beat 0, at 120 in 4/4. */
export interface Transport {
  /** When this takes effect; the block is split there. What is left out stays as it was. Default: 0. */
  readonly frame?: number;
  readonly tempo?: number;
  readonly timeSignature?: readonly [numerator: number, denominator: number];
  /** Moves the playhead. */
  readonly beats?: number;
  readonly playing?: boolean;
  readonly recording?: boolean;
  /** In beats. The block is split where the playhead jumps back. */
  readonly loop?: { readonly start: number; readonly end: number } | null;
}

function check({ frame = 0, tempo = 120, timeSignature = [4, 4], loop }: Transport): void {
  requireWhole("A transport's frame", frame, 0, Number.MAX_SAFE_INTEGER);
  if (!(tempo > 0 && tempo < 1e6)) throw new RangeError(`${tempo} is not a tempo`);
  for (const part of timeSignature) requireWhole("Each part of a time signature", part, 1, 65535);
  if (loop && !(loop.end > loop.start)) throw new RangeError("A loop must end after it starts");
}

/** Positions are computed from the last change or jump, so that they do not depend on block sizes. */
export class Playhead {
  readonly #sampleRate: number;
  readonly #numbers = new Float64Array(12);
  #changes: (Transport & { frame: number })[] = [];
  #state: Required<Omit<Transport, "frame" | "beats">> = {
    tempo: 120,
    timeSignature: [4, 4],
    playing: true,
    recording: false,
    loop: null,
  };
  #anchor = { frame: 0, beats: 0, seconds: 0 };
  /** Where the current time signature began. */
  #bars = { beats: 0, number: 0 };
  #enabled = true;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  /** Null turns the transport off, until the next change. */
  schedule(changes: Transport | readonly Transport[] | null, start: number): void {
    this.#enabled = changes !== null;
    const list = [changes ?? []].flat();
    list.forEach(check);
    const timed = list.map((change) => ({ ...change, frame: start + (change.frame ?? 0) }));
    this.#changes = [...this.#changes, ...timed].sort((a, b) => a.frame - b.frame);
  }

  /** Moves to a frame, and says how many frames can follow in one block. */
  moveTo(frame: number): number {
    if (frame >= this.#loopEndFrame() && this.#state.loop) {
      const { start, end } = this.#state.loop;
      this.#jump(frame, start + (Math.max(0, this.#at(frame).beats - end) % (end - start)));
    }
    for (let next = this.#changes[0]; next && next.frame <= frame; next = this.#changes[0]) {
      this.#apply(next, frame);
      this.#changes.shift();
    }
    return Math.max(1, Math.min(this.#changes[0]?.frame ?? Infinity, this.#loopEndFrame()) - frame);
  }

  /** In the order of the host library's `Transport`. The array is reused. */
  encode(frame: number): Float64Array | undefined {
    if (!this.#enabled) return undefined;
    const { playing, recording, loop, tempo, timeSignature } = this.#state;
    const { beats, seconds } = this.#at(frame);
    const bar = this.#barAt(beats);
    // This runs for every block, so it makes no array.
    const numbers = this.#numbers;
    numbers[0] = Number(playing);
    numbers[1] = Number(recording);
    numbers[2] = Number(loop !== null);
    numbers[3] = tempo;
    numbers[4] = timeSignature[0];
    numbers[5] = timeSignature[1];
    numbers[6] = beats;
    numbers[7] = seconds;
    numbers[8] = bar.beats;
    numbers[9] = bar.number;
    numbers[10] = loop?.start ?? 0;
    numbers[11] = loop?.end ?? 0;
    return numbers;
  }

  #at(frame: number): { frame: number; beats: number; seconds: number } {
    const elapsed = this.#state.playing ? (frame - this.#anchor.frame) / this.#sampleRate : 0;
    const { beats, seconds } = this.#anchor;
    return { frame, beats: beats + (elapsed * this.#state.tempo) / 60, seconds: seconds + elapsed };
  }

  #barAt(beats: number): { beats: number; number: number } {
    const length = (4 * this.#state.timeSignature[0]) / this.#state.timeSignature[1];
    const count = Math.floor((beats - this.#bars.beats) / length + 1e-12);
    return { beats: this.#bars.beats + count * length, number: this.#bars.number + count };
  }

  #loopEndFrame(): number {
    const { loop, playing, tempo } = this.#state;
    if (!loop || !playing || this.#anchor.beats >= loop.end) return Infinity;
    return (
      this.#anchor.frame + Math.ceil(((loop.end - this.#anchor.beats) * 60 * this.#sampleRate) / tempo - 1e-6)
    );
  }

  #jump(frame: number, beats: number): void {
    this.#anchor = { frame, beats, seconds: (beats * 60) / this.#state.tempo };
  }

  #apply(change: Transport, frame: number): void {
    const old = this.#state;
    const { tempo = old.tempo, timeSignature = old.timeSignature, loop = old.loop } = change;
    const { playing = old.playing, recording = old.recording } = change;
    this.#anchor = this.#at(frame);
    if (change.timeSignature) this.#bars = this.#barAt(this.#anchor.beats);
    this.#state = { tempo, timeSignature, loop, playing, recording };
    if (change.beats !== undefined) this.#jump(frame, change.beats);
  }
}
