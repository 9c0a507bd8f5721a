import type { FrameStream } from "../client/connect.js";
import type { Unsubscribe } from "../client/store.js";
import { css, el, setAttributes } from "../layout/dom.js";
import { define } from "./control.js";
import { decibelMarks, decibelText, type LevelOptions, StreamControl } from "./stream-control.js";
import { type Look, Surface, surfaceStyle } from "./surface.js";

const fallDbPerSecond = 30;
const holdMs = 1500;
const readoutMs = 500;

const style = css`
  :host { display: inline-grid; width: 3.4em; height: 10em; }
  [role="meter"] { display: grid; grid-template: auto 1fr / 1fr 1.6em; gap: 0.6em 0.3em; height: 100%; }
  [part~="value"] { grid-column: 1 / 3; height: 1.25em; contain: strict; font-size: 0.72em; text-align: center; }
  [part~="value"].over { color: var(--danger); }
  .bars { display: flex; gap: 0.15em; contain: strict; }
  [part~="bar"] { position: relative; flex: 1; border-radius: 0.12em; background: var(--well); }
  [part~="scale"] { position: relative; color: var(--muted); }
  [part~="scale"] span { position: absolute; right: 0; translate: 0 50%; font-size: 0.56em; }
`;

/** One channel. Its heights are those of the peak, the RMS level and the held peak. */
class Bar extends Surface {
  heldDb = -Infinity;
  /** When the peak fell below `heldDb`, if it has. */
  heldSince: number | undefined;
  protected readonly joinsPoints = false;

  constructor(private readonly zero: number) {
    super(el("canvas"));
  }

  protected rowOf(share: number, { height }: Look): number {
    return Math.round(height * (1 - share));
  }

  protected paint(
    context: CanvasRenderingContext2D,
    ys: Float32Array,
    look: Look,
    top: number,
    bottom: number,
  ): void {
    const [peak = 0, rms = 0, held = 0] = ys;
    const zero = this.rowOf(this.zero, look);
    const fill = (from: number, to: number, fillStyle: string, globalAlpha = 1): void => {
      const [start, end] = [Math.max(top, from), Math.min(bottom, to)];
      if (start < end)
        Object.assign(context, { fillStyle, globalAlpha }).fillRect(0, start, look.width, end - start);
    };
    for (const [y, alpha] of [
      [peak, 0.4],
      [rms, 1],
    ] as const) {
      fill(y, zero, look.danger, alpha);
      fill(Math.max(y, zero), look.height, look.accent, alpha);
    }
    fill(held, held + Math.max(1, Math.round(0.1 * look.em)), look.text);
  }
}

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;

/** `<trimpot-meter stream="levels" rms>`: a bar for each channel, with a held peak. */
export class MeterElement extends StreamControl {
  readonly #meter = el("div", { role: "meter" });
  readonly #readout = el("span", { part: "value" });
  #bars: Bar[] = [];
  #valuesPerBar = 1;
  #readAt = -Infinity;

  constructor() {
    super(surfaceStyle, style);
    this.root.append(this.#meter);
  }

  protected override bind(stream: FrameStream): Unsubscribe {
    this.readRange(-60, 6);
    const { min, max } = this.range;
    this.#valuesPerBar = this.hasAttribute("rms") ? 2 : 1;
    const length = Math.ceil(stream.length / this.#valuesPerBar);
    this.#bars = Array.from({ length }, () => new Bar(this.heightOf(0)));
    const bars = this.#bars.map(({ canvas }) => el("div", { part: "bar" }, canvas));
    const marks = decibelMarks(min, max, 6).map((db) => {
      const mark = el("span", decibelText(db));
      mark.style.bottom = percent(this.heightOf(db));
      return mark;
    });
    const label = this.getAttribute("label") || "Level";
    setAttributes(this.#meter, { "aria-label": label, "aria-valuemin": min, "aria-valuemax": max });
    this.#meter.replaceChildren(
      this.#readout,
      el("div", { class: "bars" }, ...bars),
      el("div", { part: "scale" }, ...marks),
    );
    this.#readout.textContent = "";
    this.draw(new Float32Array(0), -Infinity);
    return this.follow(stream, fallDbPerSecond, this.#bars);
  }

  protected override draw(levels: Float32Array, now: number): boolean {
    const floor = Math.fround(this.range.min);
    for (const [index, bar] of this.#bars.entries()) {
      const first = index * this.#valuesPerBar;
      const peak = levels[first] ?? floor;
      if (peak < bar.heldDb) bar.heldSince ??= now;
      if (peak >= bar.heldDb || now - (bar.heldSince ?? now) > holdMs) {
        bar.heldDb = peak;
        bar.heldSince = undefined;
      }
      const rms = levels[first + this.#valuesPerBar - 1] ?? floor;
      bar.draw(Float32Array.of(peak, rms, bar.heldDb).map((db) => this.heightOf(db)));
    }
    const held = Math.max(...this.#bars.map(({ heldDb }) => heldDb));
    const text = held > floor ? decibelText(held, 1) : "−∞";
    const isStale = (): boolean => text !== this.#readout.textContent;
    // Digits that change in every frame cannot be read, and each change costs a layout and a larger repaint.
    if (isStale() && (held <= floor || now - this.#readAt > readoutMs)) {
      this.#readAt = now;
      this.#readout.textContent = text;
      this.#readout.classList.toggle("over", held > 0);
      const value = Math.min(held, this.range.max).toFixed(1);
      setAttributes(this.#meter, { "aria-valuenow": value, "aria-valuetext": `${text} dB` });
    }
    return isStale() || this.#bars.some(({ heldSince }) => heldSince !== undefined);
  }
}
define("trimpot-meter", MeterElement);

export type MeterOptions = LevelOptions & {
  /** The stream holds a peak and an RMS level for each channel, not a peak alone. */
  readonly rms?: boolean;
};

/** A level meter for a stream of dBFS values. The scale runs from −60 to +6 dB by default. */
export function meter(stream: FrameStream, options: MeterOptions = {}): MeterElement {
  return Object.assign(el("trimpot-meter", options), { stream });
}

declare global {
  interface HTMLElementTagNameMap {
    "trimpot-meter": MeterElement;
  }
}
