import { css } from "../layout/dom.js";

/**
 * A canvas does not follow its style, and nothing else tells of a change of theme. Its three colours are the
 * accent, the danger and the text.
 */
export const surfaceStyle = css`
  canvas {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    color: var(--accent);
    caret-color: var(--danger);
    outline-color: var(--text);
    transition: 1ms;
    transition-property: color, caret-color, outline-color;
  }
`;

/** How a canvas looks. Lengths are in its own pixels. */
export interface Look {
  readonly width: number;
  readonly height: number;
  readonly em: number;
  readonly accent: string;
  readonly danger: string;
  readonly text: string;
}

/**
 * A canvas with one pixel for each of the screen's, of which only the rows that change are drawn. Without a GPU, a
 * page pays for each pixel of one rectangle around all that has changed in it.
 */
export abstract class Surface {
  #ys: Float32Array = new Float32Array(0);
  #look: Look | undefined;

  constructor(readonly canvas: HTMLCanvasElement) {}

  /** Its size or its colours may have changed. */
  forget(): void {
    this.#look = undefined;
  }

  /** Takes heights from 0 at the bottom to 1 at the top. */
  draw(heights: Float32Array): void {
    const context = this.canvas.getContext("2d");
    if (!context) return;
    const isNew = !this.#look;
    this.#look ??= this.#measure();
    const look = this.#look;
    const ys = heights.map((share) => this.rowOf(share, look));
    let [top, bottom] = isNew ? [0, look.height] : [Infinity, 0];
    for (let i = 0; i < ys.length; i++) {
      const y = ys[i] ?? 0;
      const was = this.#ys[i] ?? 0;
      if (y === was) continue;
      const [left, right] = this.joinsPoints ? [ys[i - 1] ?? y, ys[i + 1] ?? y] : [y, y];
      top = Math.min(top, y, was, left, right);
      bottom = Math.max(bottom, y, was, left, right);
    }
    this.#ys = ys;
    if (top > bottom) return;
    const margin = Math.max(1, 0.1 * look.em);
    top = Math.floor(top - margin);
    bottom = Math.ceil(bottom + margin);
    context.save();
    context.beginPath();
    context.rect(0, top, look.width, bottom - top);
    context.clip();
    context.clearRect(0, top, look.width, bottom - top);
    this.paint(context, ys, look, top, bottom);
    context.restore();
  }

  protected abstract readonly joinsPoints: boolean;
  protected abstract rowOf(share: number, look: Look): number;
  /** WebKit counts all of a shape as changed, whatever the clip, so keep shapes near `top` to `bottom`. */
  protected abstract paint(
    context: CanvasRenderingContext2D,
    ys: Float32Array,
    look: Look,
    top: number,
    bottom: number,
  ): void;

  #measure(): Look {
    const { canvas } = this;
    const { color, caretColor, outlineColor, fontSize } = getComputedStyle(canvas);
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    Object.assign(canvas, { width, height });
    const em = Number.parseFloat(fontSize) * devicePixelRatio;
    return { width, height, em, accent: color, danger: caretColor, text: outlineColor };
  }
}
