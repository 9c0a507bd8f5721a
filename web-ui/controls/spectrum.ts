import type { FrameStream } from "../client/connect.js";
import type { Unsubscribe } from "../client/store.js";
import { css, el, svg } from "../layout/dom.js";
import { define } from "./control.js";
import { decibelMarks, decibelText, type LevelOptions, StreamControl } from "./stream-control.js";
import { type Look, Surface, surfaceStyle } from "./surface.js";

const fallDbPerSecond = 60;
const describeMs = 250;

// The grid is one SVG, which is far cheaper to paint again than a box for each line. Nothing is clipped
// to the round corners, which would add a tenth to the cost of each frame.
const style = css`
  :host {
    display: block;
    min-width: 8em;
    min-height: 5em;
    border-radius: var(--radius);
    background: var(--well);
  }
  [part~="grid"] { position: absolute; inset: 0; color: var(--muted); font-size: 0.56em; }
  svg { display: block; width: 100%; height: 100%; }
  rect { fill: var(--track); fill-opacity: 0.7; shape-rendering: crispEdges; }
  rect.minor { fill-opacity: 0.3; }
  text { fill: currentColor; }
`;

const hertzText = (hz: number): string =>
  hz < 1000 ? `${Math.round(hz)} Hz` : `${(hz / 1000).toFixed(hz < 10000 ? 2 : 1)} kHz`;

/** About a CSS pixel, in whole pixels of the screen, so that all of the grid's lines are alike. */
const hairline = (): number => Math.max(1, Math.floor(devicePixelRatio)) / devicePixelRatio;

const lineWidthOf = ({ em }: Look): number => Math.max(1, 0.09 * em);

/** A line through evenly spaced heights, over a fill that fades towards the bottom. */
class Curve extends Surface {
  protected readonly joinsPoints = true;

  /** Silence lies just below the edge, where it draws no line. */
  protected rowOf(share: number, look: Look): number {
    return (look.height + lineWidthOf(look)) * (1 - share);
  }

  protected paint(
    context: CanvasRenderingContext2D,
    ys: Float32Array,
    look: Look,
    _top: number,
    bottom: number,
  ): void {
    const { width, height, accent } = look;
    const lineWidth = lineWidthOf(look);
    const step = width / Math.max(1, ys.length - 1);
    context.beginPath();
    context.moveTo(-lineWidth, bottom + lineWidth);
    context.lineTo(-lineWidth, ys[0] ?? 0);
    for (let band = 0; band < ys.length; band++) context.lineTo(band * step, ys[band] ?? 0);
    context.lineTo(width + lineWidth, ys.at(-1) ?? 0);
    context.lineTo(width + lineWidth, bottom + lineWidth);
    const fillStyle = context.createLinearGradient(0, 0, 0, height * 1.1);
    fillStyle.addColorStop(0, accent);
    fillStyle.addColorStop(1, accent.replace(/^rgb\((.*)\)$/, "rgba($1, 0)"));
    Object.assign(context, {
      fillStyle,
      strokeStyle: accent,
      lineWidth,
      lineJoin: "bevel",
      globalAlpha: 0.45,
    });
    context.fill();
    context.globalAlpha = 1;
    context.stroke();
  }
}

/** `<trimpot-spectrum stream="spectrum">`. Its accessible name tells the strongest frequency. */
export class SpectrumElement extends StreamControl {
  readonly #grid = el("div", { part: "grid", "aria-hidden": "true" });
  readonly #canvas = el("canvas", { role: "img" });
  readonly #curve = new Curve(this.#canvas);
  #hz = { min: 20, max: 20000 };
  #describedAt = 0;

  constructor() {
    super(surfaceStyle, style);
    this.root.append(this.#grid, this.#canvas);
  }

  protected override bind(stream: FrameStream): Unsubscribe {
    this.readRange(-96, 6);
    this.#hz = { min: this.numberAttribute("min-hz", 20), max: this.numberAttribute("max-hz", 20000) };
    if (this.#hz.min <= 0 || this.#hz.min >= this.#hz.max) {
      throw new RangeError(`<${this.localName}>: min-hz must be above 0 and below max-hz`);
    }
    this.#grid.replaceChildren(svg("svg", {}, ...this.#frequencyLines(), ...this.#levelLines()));
    this.#describe(undefined);
    return this.follow(stream, fallDbPerSecond, [this.#curve]);
  }

  #frequencyLines(): SVGElement[] {
    const { min, max } = this.#hz;
    const shapes: SVGElement[] = [];
    for (let decade = 10 ** Math.floor(Math.log10(min)); decade < max; decade *= 10) {
      for (let digit = 1; digit < 10; digit++) {
        const hz = decade * digit;
        if (hz <= min || hz >= max) continue;
        const hasText = digit === 1 || digit === 2 || digit === 5;
        const x = `${(100 * Math.log(hz / min)) / Math.log(max / min)}%`;
        shapes.push(svg("rect", { x, width: hairline(), height: "100%", class: !hasText && "minor" }));
        const text = hz < 1000 ? `${hz}` : `${hz / 1000}k`;
        if (hasText) shapes.push(svg("text", { x, y: "100%", dx: "0.55em", dy: "-0.6em" }, text));
      }
    }
    return shapes;
  }

  #levelLines(): SVGElement[] {
    return decibelMarks(this.range.min, this.range.max, 5)
      .filter((db) => this.heightOf(db) > 0.15)
      .flatMap((db) => {
        const y = `${100 - 100 * this.heightOf(db)}%`;
        return [
          svg("rect", { y, width: "100%", height: hairline() }),
          svg("text", { x: "100%", y, dx: "-0.45em", dy: "1.35em", "text-anchor": "end" }, decibelText(db)),
        ];
      });
  }

  #describe(strongest: { position: number; db: number } | undefined): void {
    const { min, max } = this.#hz;
    const text = strongest
      ? `strongest at ${hertzText(min * (max / min) ** strongest.position)}, ${decibelText(strongest.db)} dB`
      : "silent";
    this.#canvas.setAttribute("aria-label", `${this.getAttribute("label") || "Spectrum"}: ${text}`);
  }

  protected override draw(levels: Float32Array, now: number): boolean {
    this.#curve.draw(levels.map((level) => this.heightOf(level)));
    const db = levels.reduce((a, b) => Math.max(a, b));
    if (db <= Math.fround(this.range.min)) {
      this.#describe(undefined);
      return false;
    }
    if (now - this.#describedAt < describeMs) return true;
    this.#describedAt = now;
    this.#describe({ position: levels.indexOf(db) / Math.max(1, levels.length - 1), db });
    return false;
  }
}
define("trimpot-spectrum", SpectrumElement);

export type SpectrumOptions = LevelOptions & {
  /** The centres of the stream's first and last bands. Default: 20 and 20,000. */
  readonly minHz?: number;
  readonly maxHz?: number;
};

/** A curve for a stream of dBFS values in log-spaced bands. The scale runs from −96 to +6 dB by default. */
export function spectrum(stream: FrameStream, options: SpectrumOptions = {}): SpectrumElement {
  const { minHz, maxHz, ...rest } = options;
  return Object.assign(el("trimpot-spectrum", { ...rest, "min-hz": minHz, "max-hz": maxHz }), { stream });
}

declare global {
  interface HTMLElementTagNameMap {
    "trimpot-spectrum": SpectrumElement;
  }
}
