import { toNormalized } from "../../config/param-info.js";
import type { Parameter } from "../client/parameter.js";
import type { Unsubscribe } from "../client/store.js";
import { css, el, setAttributes, svg } from "../layout/dom.js";
import { type ControlOptions, define } from "./control.js";
import { RangeControl } from "./range.js";

const sweepDegrees = 270;

const style = css`
  :host { width: var(--trimpot-knob-size, 4.5em); }
  [part~="label"] { max-width: 130%; }
  :host [part~="indication"] { inset: auto auto calc(100% + 0.1em) 50%; grid-auto-flow: column; translate: -50%; }
  .handle { position: relative; width: 100%; aspect-ratio: 1; margin-bottom: -12%; border-radius: 50%; }
  svg { position: absolute; inset: 0; width: 100%; height: 100%; overflow: visible; fill: none; stroke-linecap: round; }
  [part~="track"] { stroke: var(--track); stroke-width: 5; }
  [part~="fill"] { stroke: var(--accent); stroke-width: 5; }
  [part~="pointer"] { stroke: var(--text); stroke-width: 4; }
  [part~="marks"] { fill: var(--muted); font-size: 7px; text-anchor: middle; }
  [part~="marks"] path { stroke: var(--muted); stroke-width: 0.7; }
  .handle:hover [part~="pointer"] { stroke: var(--accent); }
  :host(:not([data-pointer])) .handle:focus-visible { outline: none; }
  :host(:not([data-pointer])) :focus-visible [part~="cap"] { outline: 0.1em solid var(--text); }
  [part~="cap"] {
    position: absolute;
    inset: 19%;
    border-radius: 50%;
    background: linear-gradient(#ffffff26, #0000 55%, #00000026) var(--surface);
    box-shadow: inset 0 1px 0 #ffffff2e, 0 0 0 1px #0006, 0 0.2em 0.4em #0007;
  }
`;

/** A point in a box of 100 by 100, at a position of the travel. */
function pointAt(position: number, radius: number): string {
  const angle = ((position - 0.5) * sweepDegrees * Math.PI) / 180;
  return `${(50 + radius * Math.sin(angle)).toFixed(2)} ${(50 - radius * Math.cos(angle)).toFixed(2)}`;
}

function arc(from: number, to: number): string {
  const isLarge = (to - from) * sweepDegrees > 180;
  return `M${pointAt(from, 42)}A42 42 0 ${Number(isLarge)} 1 ${pointAt(to, 42)}`;
}

function mark(position: number, plain: number): SVGElement[] {
  const transform = `translate(${pointAt(position, 59)})`;
  return [
    svg("path", { d: `M${pointAt(position, 47)}L${pointAt(position, 49.5)}` }),
    svg("text", { transform, y: 2.5 }, String(plain).replace("-", "−")),
  ];
}

/** `<trimpot-knob param="gain" marks="-60,0,12">` */
export class KnobElement extends RangeControl {
  readonly #fill = svg("path", { part: "fill" });
  readonly #pointer = svg("path", { part: "pointer" });
  readonly #marks = svg("g", { part: "marks" });

  constructor() {
    super(style);
    const track = svg("path", { part: "track", d: arc(0, 1) });
    this.handle.part.add("dial");
    this.handle.append(
      el("div", { part: "cap" }),
      svg(
        "svg",
        { viewBox: "0 0 100 100", "aria-hidden": "true" },
        this.#marks,
        track,
        this.#fill,
        this.#pointer,
      ),
    );
    this.readout.append(this.indication);
    this.root.append(this.caption, this.handle, this.readout);
  }

  protected override bind(param: Parameter): Unsubscribe {
    const values = (this.getAttribute("marks")?.match(/[^\s,]+/g) ?? []).map(Number);
    this.#marks.replaceChildren(...values.flatMap((plain) => mark(toNormalized(param.info, plain), plain)));
    return super.bind(param);
  }

  protected override draw(value: number, origin: number): void {
    setAttributes(this.#fill, { d: arc(Math.min(value, origin), Math.max(value, origin)) });
    setAttributes(this.#pointer, { d: `M${pointAt(value, 14)}L${pointAt(value, 26)}` });
  }
}
define("trimpot-knob", KnobElement);

export type KnobOptions = ControlOptions & {
  /** Plain values to print around the dial, outside its box. */
  readonly marks?: readonly number[];
};

export function knob(param: Parameter, options: KnobOptions = {}): KnobElement {
  return Object.assign(el("trimpot-knob", { ...options, marks: options.marks?.join() }), { param });
}

declare global {
  interface HTMLElementTagNameMap {
    "trimpot-knob": KnobElement;
  }
}
