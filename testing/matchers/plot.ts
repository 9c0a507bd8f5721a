/** Plots as SVG, styled by the report's classes. */

export interface Axis {
  readonly min: number;
  readonly max: number;
  readonly log?: boolean;
  readonly ticks: readonly number[];
  label(value: number): string;
}

export type Point = readonly [x: number, y: number];

export const plotWidth = 960;
const margin = { left: 64, right: 20, top: 10, bottom: 26 };

/** Round values between two bounds. */
export function roundTicks(min: number, max: number, about: number): number[] {
  const rough = (max - min) / about;
  if (!(rough > 0 && rough < Infinity)) return [min];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
}

export class Plot {
  readonly #parts: string[] = [];

  constructor(
    readonly x: Axis,
    readonly y: Axis,
    readonly height: number,
  ) {
    for (const tick of x.ticks) {
      this.marker(tick, "grid");
      this.#parts.push(
        `<text x="${this.#px(tick)}" y="${height - 8}" text-anchor="middle">${x.label(tick)}</text>`,
      );
    }
    for (const tick of y.ticks) {
      this.level(tick, "grid");
      this.#parts.push(
        `<text x="${margin.left - 8}" y="${this.#py(tick)}" dy="4" text-anchor="end">${y.label(tick)}</text>`,
      );
    }
  }

  line(points: readonly Point[], className: string): this {
    this.#parts.push(`<polyline class="${className}" points="${this.#path(points)}"/>`);
    return this;
  }

  area(upper: readonly Point[], lower: readonly Point[], className: string): this {
    this.#parts.push(
      `<polygon class="${className}" points="${this.#path([...upper, ...lower.toReversed()])}"/>`,
    );
    return this;
  }

  dots(points: readonly Point[], className: string, radius: number): this {
    for (const [x, y] of points) {
      this.#parts.push(
        `<circle class="${className}" cx="${this.#px(x)}" cy="${this.#py(y)}" r="${radius}"/>`,
      );
    }
    return this;
  }

  marker(x: number, className: string): this {
    return this.line(
      [
        [x, this.y.min],
        [x, this.y.max],
      ],
      className,
    );
  }

  level(y: number, className: string): this {
    return this.line(
      [
        [this.x.min, y],
        [this.x.max, y],
      ],
      className,
    );
  }

  /** `description` must be safe in HTML. */
  toSvg(description: string): string {
    return `<svg viewBox="0 0 ${plotWidth} ${this.height}" role="img" aria-label="${description}">${this.#parts.join("")}</svg>`;
  }

  #path(points: readonly Point[]): string {
    return points.map(([x, y]) => `${this.#px(x)},${this.#py(y)}`).join(" ");
  }

  #px(x: number): string {
    return (margin.left + proportion(this.x, x) * (plotWidth - margin.left - margin.right)).toFixed(1);
  }

  #py(y: number): string {
    return (
      this.height -
      margin.bottom -
      proportion(this.y, y) * (this.height - margin.top - margin.bottom)
    ).toFixed(1);
  }
}

function proportion({ min, max, log }: Axis, value: number): number {
  const along = log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
  return Math.min(1, Math.max(0, along || 0));
}
