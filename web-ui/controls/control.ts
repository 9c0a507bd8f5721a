import { type AnyPlugin, connected } from "../client/connect.js";
import type { Parameter } from "../client/parameter.js";
import type { Unsubscribe } from "../client/store.js";
import { reportMiss } from "../client/typos.js";
import { type Attributes, css, el } from "../layout/dom.js";
import { attachHostMenu } from "./host-menu.js";
import { indicationStyle, marksOf } from "./indication.js";

// The short names hold each theme variable with its default. Sizes are in em, so `font-size` scales a control.
const shared = css`
  :host {
    --accent: var(--trimpot-accent, #ffb03b);
    --text: var(--trimpot-text, #e9ecf1);
    --muted: var(--trimpot-muted, #98a1b0);
    --track: var(--trimpot-track, #2f343e);
    --surface: var(--trimpot-surface, #262a32);
    --well: var(--trimpot-well, #0c0e11);
    --danger: var(--trimpot-danger, #ff6b5e);
    --radius: var(--trimpot-radius, 0.3em);
    position: relative;
    display: inline-flex;
    flex-direction: column;
    align-items: center;
    gap: 0.35em;
    color: var(--text);
    line-height: 1.25;
    -webkit-user-select: none;
    user-select: none;
    cursor: default;
  }
  :host([hidden]), [hidden] { display: none !important; }
  :host, *, ::before, ::after { box-sizing: border-box; }
  :focus { outline: none; }
  :host(:not([data-pointer])) :focus-visible { outline: 0.12em solid var(--accent); outline-offset: 0.12em; }
  [part~="label"] {
    max-width: 100%;
    overflow: hidden;
    color: var(--muted);
    font-size: 0.68em;
    letter-spacing: 0.09em;
    text-overflow: ellipsis;
    text-transform: uppercase;
    white-space: nowrap;
  }
  [part~="value"] { font-size: 0.85em; font-variant-numeric: tabular-nums; white-space: nowrap; }
  button, input { padding: 0; border: 0; background: none; color: inherit; font: inherit; }
  input { -webkit-user-select: text; user-select: text; }
  .box {
    height: 1.75em;
    padding: 0 0.65em;
    border: 1px solid var(--track);
    border-radius: var(--radius);
    background: var(--surface);
  }
`;

/** An element that follows a source, such as a parameter or a stream, while it is in the document. */
export abstract class Control<Source> extends HTMLElement {
  protected readonly root = this.attachShadow({ mode: "open" });
  #source: Source | undefined;
  #unbind: (Unsubscribe | undefined)[] = [];

  constructor(...styles: CSSStyleSheet[]) {
    super();
    this.root.adoptedStyleSheets = [shared, indicationStyle, ...styles];
    // The attribute marks focus that came from a click, which shows no ring and takes no space key.
    this.addEventListener("pointerdown", () => this.toggleAttribute("data-pointer", true), true);
    this.addEventListener("focusout", () => {
      // A window that loses the focus gives it back to the same control.
      if (document.hasFocus()) this.removeAttribute("data-pointer");
    });
    this.addEventListener("keyup", (event) => {
      if (event.key === "Tab" || event.key.startsWith("Arrow")) this.removeAttribute("data-pointer");
    });
  }

  /** Shows `source`, until the function that this returns is called. */
  protected abstract bind(source: Source): Unsubscribe;

  /** What a kind of control does besides its own `bind`. */
  protected accompany?(source: Source): Unsubscribe;

  /** The source of a control that was given none, which its attributes name. */
  protected abstract find(plugin: AnyPlugin): Source | undefined;

  /** Whether a key presses a button. Space is left to the host's transport after a click. */
  protected isPress(event: KeyboardEvent): boolean {
    return event.key === "Enter" || (event.key === " " && !this.hasAttribute("data-pointer"));
  }

  protected get source(): Source | undefined {
    return this.#source;
  }

  protected set source(source: Source | undefined) {
    if (!source) reportMiss();
    this.#source = source;
    this.#rebind();
  }

  /** The entry of `sources` that an attribute names. */
  protected named(attribute: string, sources: Readonly<Record<string, Source>>): Source | undefined {
    const key = this.getAttribute(attribute);
    if (key === null) return undefined;
    if (Object.hasOwn(sources, key)) return sources[key];
    const known = Object.keys(sources).join(", ") || "none";
    throw new Error(`<${this.localName} ${attribute}="${key}">: no such key. The plugin has: ${known}`);
  }

  protected numberAttribute(name: string, fallback: number): number {
    const value = Number.parseFloat(this.getAttribute(name) ?? "");
    return Number.isFinite(value) ? value : fallback;
  }

  #rebind(): void {
    for (const unbind of this.#unbind.splice(0)) unbind?.();
    if (!this.isConnected) return;
    if (this.#source) {
      this.#unbind = [this.bind(this.#source), this.accompany?.(this.#source)];
      return;
    }
    void connected.then((plugin) => {
      const found = this.#source ? undefined : this.find(plugin);
      if (found) this.source = found;
    });
  }

  connectedCallback(): void {
    this.#rebind();
  }

  disconnectedCallback(): void {
    this.#rebind();
  }

  attributeChangedCallback(name: string): void {
    if (name === "param" || name === "stream") this.#source = undefined;
    this.#rebind();
  }
}

export type ControlOptions = {
  /** Default: the parameter's name. With `""` none is shown, and screen readers get the name. */
  readonly label?: string;
  readonly class?: string;
  readonly id?: string;
};

/** A control for the parameter in its `param` property, or the one whose key is its `param` attribute. */
export abstract class ParamControl extends Control<Parameter> {
  static readonly observedAttributes = ["param", "label", "vertical", "inline", "marks"];
  protected readonly caption = el("span", { part: "label", "aria-hidden": "true" });
  /** The marks for automation and a mapping. They go at the top right, unless a control places them. */
  protected readonly indication = el("span", { part: "indication" });

  get param(): Parameter | undefined {
    return this.source;
  }

  /** Frameworks set properties where they can, so this takes a key too. */
  set param(param: Parameter | string | undefined) {
    if (typeof param === "string") this.setAttribute("param", param);
    else this.source = param;
  }

  protected override find(plugin: AnyPlugin): Parameter | undefined {
    return this.named("param", plugin.params);
  }

  protected override accompany(param: Parameter): Unsubscribe {
    const marks = this.indication;
    if (!marks.parentNode) this.root.append(marks);
    // A parameter of the page's own making may have none.
    const unsubscribe = param.indication?.subscribe((now) => marks.replaceChildren(...marksOf(now)));
    const detachMenu = attachHostMenu(this, param);
    return () => {
      detachMenu();
      unsubscribe?.();
      marks.replaceChildren();
    };
  }

  /** Fills in the caption, and gives the ARIA attributes that every such control has. */
  protected describe({ info }: Parameter): Attributes {
    const label = this.getAttribute("label") ?? info.name;
    this.caption.textContent = label;
    this.caption.hidden = label === "";
    return { "aria-label": label || info.name, "aria-readonly": info.readOnly && "true" };
  }
}

export function define(tag: string, element: CustomElementConstructor): void {
  if (!customElements.get(tag)) customElements.define(tag, element);
}

export const clamp01 = (value: number): number => Math.min(1, Math.max(0, value));
