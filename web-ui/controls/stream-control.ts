import type { AnyPlugin, FrameStream } from "../client/connect.js";
import type { Unsubscribe } from "../client/store.js";
import { Control, type ControlOptions, clamp01 } from "./control.js";
import type { Surface } from "./surface.js";

/** With no frame for this long, a stream of the page's own making has stopped. */
const staleMs = 500;

export type LevelOptions = ControlOptions & {
  /** The ends of the scale, in dB. */
  readonly min?: number;
  readonly max?: number;
  /** Frames a second, which the display's cost goes with. Default: 24. */
  readonly rate?: number;
};

/** `+6`, `0`, `−12`: a mark on a scale of decibels. */
export function decibelText(db: number, decimals = 0): string {
  const digits = Math.abs(db).toFixed(decimals);
  return Number(digits) === 0 ? digits : `${db < 0 ? "−" : "+"}${digits}`;
}

/** The multiples of a step, 3 dB or a double of it, that give a scale about `count` marks. */
export function decibelMarks(min: number, max: number, count: number): number[] {
  const step = 3 * 2 ** Math.max(0, Math.round(Math.log2((max - min) / count / 3)));
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** Gives each frame that differs from the last, and `undefined` once the host has stopped processing. */
function watch(stream: FrameStream, rate: number, listener: (frame?: Float32Array) => void): Unsubscribe {
  if (stream.subscribe.length > 1)
    return stream.subscribe(listener, { changedOnly: true, rate, onStop: listener });
  // One that takes no options tells of its end only by silence.
  let timer: ReturnType<typeof setTimeout> | undefined;
  const unsubscribe = stream.subscribe((frame) => {
    clearTimeout(timer);
    timer = setTimeout(() => listener(), staleMs);
    listener(frame);
  });
  return () => {
    clearTimeout(timer);
    unsubscribe();
  };
}

/**
 * A display of a stream of decibels, which rise at once and fall smoothly. It draws only while
 * something moves, and listens only while it is on screen, so that the engine can skip its analysis.
 */
export abstract class StreamControl extends Control<FrameStream> {
  static readonly observedAttributes = ["stream", "label", "min", "max", "rate", "rms", "min-hz", "max-hz"];
  protected range = { min: -60, max: 6 };

  get stream(): FrameStream | undefined {
    return this.source;
  }

  /** Frameworks set properties where they can, so this takes a key too. */
  set stream(stream: FrameStream | string | undefined) {
    if (typeof stream === "string") this.setAttribute("stream", stream);
    else this.source = stream;
  }

  /** Draws levels that lie at or above `range.min`. Returns true to be called again even if none changes. */
  protected abstract draw(levels: Float32Array, now: number): boolean;

  protected override find(plugin: AnyPlugin): FrameStream | undefined {
    return this.named("stream", plugin.streams);
  }

  /** From 0 at the bottom of the scale to 1 at its top. */
  protected heightOf(db: number): number {
    return clamp01((db - this.range.min) / (this.range.max - this.range.min));
  }

  protected readRange(min: number, max: number): void {
    this.range = { min: this.numberAttribute("min", min), max: this.numberAttribute("max", max) };
    if (this.range.min >= this.range.max) throw new RangeError(`<${this.localName}>: min must be below max`);
  }

  protected follow(
    stream: FrameStream,
    fallDbPerSecond: number,
    surfaces: readonly Surface[] = [],
  ): Unsubscribe {
    const floor = Math.fround(this.range.min);
    const levels = new Float32Array(stream.length).fill(floor);
    const rate = Math.max(1, this.numberAttribute("rate", 24));
    const periodMs = 1000 / rate;
    let target: Float32Array | undefined;
    let drawnAt = 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let mustDraw = true;

    // Frames drive the display. The timer only finishes a fall, so after a frame it allows for a late one.
    const step = (waitMs = periodMs): void => {
      const now = performance.now();
      const fall = (fallDbPerSecond * (timer ? now - drawnAt : periodMs)) / 1000;
      drawnAt = now;
      let isFalling = false;
      for (let i = 0; i < levels.length; i++) {
        const before = levels[i] ?? floor;
        const given = target?.[i] ?? floor;
        // NaN fails the comparison, and so counts as silence.
        const wanted = given > floor ? Math.min(given, 200) : floor;
        levels[i] = Math.max(before - fall, wanted);
        mustDraw ||= levels[i] !== before;
        isFalling ||= before - fall > wanted;
      }
      if (mustDraw) mustDraw = this.draw(levels, now);
      clearTimeout(timer);
      timer = mustDraw || isFalling ? setTimeout(() => step(), waitMs) : undefined;
    };
    const take = (frame?: Float32Array): void => {
      target = frame;
      step(1.8 * periodMs);
    };

    let unsubscribe: Unsubscribe | undefined;
    const listen = (isWanted: boolean): void => {
      unsubscribe?.();
      unsubscribe = isWanted ? watch(stream, rate, take) : undefined;
      if (!isWanted) take();
    };
    const onScreen = new IntersectionObserver((entries) => listen(entries.at(-1)?.isIntersecting === true));
    onScreen.observe(this);
    const redraw = (): void => {
      for (const surface of surfaces) surface.forget();
      mustDraw = true;
      step();
    };
    const resized = new ResizeObserver(redraw);
    for (const element of [this, ...surfaces.map(({ canvas }) => canvas)]) resized.observe(element);
    this.root.addEventListener("transitionend", redraw);
    // A change of scale leaves every size as it is, in CSS pixels.
    addEventListener("resize", redraw);

    return () => {
      onScreen.disconnect();
      resized.disconnect();
      this.root.removeEventListener("transitionend", redraw);
      removeEventListener("resize", redraw);
      unsubscribe?.();
      clearTimeout(timer);
    };
  }
}
