import type { AnyPlugin } from "../client/connect.js";
import type { PresetFiles, Presets } from "../client/presets.js";
import type { Unsubscribe } from "../client/store.js";
import { css, el, svg } from "../layout/dom.js";
import { Control, type ControlOptions, define } from "./control.js";
import { Menu, menuStyle } from "./menu.js";

const style = css`
  :host { display: inline-block; width: 17em; }
  .row { display: flex; gap: 0.2em; }
  [role="combobox"], input { flex: 1; min-width: 0; }
  [role="combobox"] [part~="value"] { text-align: center; }
  [role="button"] { display: grid; flex: none; place-items: center; padding: 0 0.35em; color: var(--muted); cursor: pointer; }
  [role="button"]:hover { border-color: var(--muted); color: var(--text); }
  [role="button"][aria-disabled="true"] { opacity: 0.4; pointer-events: none; }
  svg { width: 1em; height: 1em; fill: none; stroke: currentColor; stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round; }
  input.box { height: calc(1.75em / 0.85); border-color: var(--accent); background: var(--well); font-size: 0.85em; }
  input::placeholder { color: var(--muted); }
  [part~="message"] {
    position: absolute;
    z-index: 10;
    inset: calc(100% + 0.3em) 0 auto;
    display: flex;
    align-items: center;
    gap: 0.2em;
    padding: 0.4em 0.4em 0.4em 0.65em;
    border: 1px solid var(--danger);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: 0 0.3em 0.8em #0008;
  }
  [role="alert"] { flex: 1; font-size: 0.78em; overflow-wrap: anywhere; }
`;

const icons = {
  previous: "M10 3.5 5.5 8l4.5 4.5",
  next: "M6 3.5 10.5 8 6 12.5",
  save: "M8 2.5v7M5 7l3 3 3-3M3 11v2.5h10V11",
  remove: "M3 4.5h10M6.5 2.5h3M4.5 4.5l.5 9h6l.5-9",
  yes: "m3.5 8.5 3 3 6-7",
  no: "m4 4 8 8m0-8-8 8",
};

/** `<trimpot-preset-bar>`: steps through presets, lists them, saves and deletes the user's own, and exchanges them. */
export class PresetBarElement extends Control<Presets> {
  readonly #menu = new Menu({
    isPress: (event) => this.isPress(event),
    choose: (index) => this.#choose(index),
    opening: () => this.#attempt((presets) => presets.refresh()),
  });
  readonly #name = el("input", {
    class: "box",
    part: "entry",
    hidden: true,
    placeholder: "Preset name",
    "aria-label": "Preset name",
    spellcheck: "false",
  });
  readonly #remove = this.#button("Delete preset", icons.remove, () => this.#askToDelete());
  readonly #message = el("div", { part: "message", hidden: true });
  /** Where stepping goes on from, so that a preset that cannot be loaded does not block the way. */
  #position = -1;

  constructor() {
    super(menuStyle, style);
    const save = this.#button("Save preset", icons.save, () =>
      this.#name.hidden ? this.#askForName() : this.#save(),
    );
    // A click on the button must find the name still being typed.
    save.addEventListener("mousedown", (event) => event.preventDefault());
    const row = el(
      "div",
      { class: "row", role: "group", "aria-label": "Presets" },
      this.#button("Previous preset", icons.previous, () => this.#step(-1)),
      this.#menu.button,
      this.#name,
      this.#button("Next preset", icons.next, () => this.#step(1)),
      save,
      this.#remove,
    );
    this.root.append(row, this.#menu.list, this.#message);
    this.#name.addEventListener("blur", () => this.#showName(false));
    this.#name.addEventListener("keydown", (event) => {
      if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
      event.preventDefault();
      if (event.key === "Enter") this.#save();
      else this.#backToMenu();
    });
  }

  get presets(): Presets | undefined {
    return this.source;
  }

  set presets(presets: Presets | undefined) {
    this.source = presets;
  }

  protected override find(plugin: AnyPlugin): Presets {
    return plugin.presets;
  }

  protected override bind(source: Presets): Unsubscribe {
    return source.subscribe(({ presets, current }) => {
      this.#position = presets.findIndex(({ name }) => name === current);
      const items = presets.map(({ name, factory }, index) => ({
        text: name,
        startsGroup: !factory && presets[index - 1]?.factory === true,
      }));
      if ("import" in source) {
        items.push(
          { text: "Import…", startsGroup: items.length > 0 },
          { text: "Export…", startsGroup: false },
        );
      }
      this.#menu.text.textContent = current || "No preset";
      this.#menu.show("Preset", items, this.#position);
      this.#remove.setAttribute("aria-disabled", String(this.#userPreset(current) === undefined));
    });
  }

  #button(label: string, icon: string, press: () => void): HTMLElement {
    const button = el(
      "div",
      { class: "box", part: "button", role: "button", tabindex: 0, "aria-label": label, title: label },
      svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: icon })),
    );
    button.addEventListener("click", press);
    button.addEventListener("keydown", (event) => {
      if (!this.isPress(event)) return;
      event.preventDefault();
      press();
    });
    return button;
  }

  /** Matches in any letter case, as some file systems do. */
  #userPreset(wanted: string): string | undefined {
    const { presets = [] } = this.presets?.get() ?? {};
    return presets.find(({ name, factory }) => !factory && name.toLowerCase() === wanted.toLowerCase())?.name;
  }

  /** Shows a message, which is a question if there is something to `confirm`. */
  #say(text: string, confirm?: () => void): void {
    const close = (): void => {
      this.#message.hidden = true;
      this.#backToMenu();
    };
    const dismiss = this.#button(confirm ? "Cancel" : "Dismiss", icons.no, close);
    const accept = (): void => {
      close();
      confirm?.();
    };
    this.#message.replaceChildren(el("span", { role: "alert" }, text), dismiss);
    if (confirm) dismiss.before(this.#button("Confirm", icons.yes, accept));
    this.#message.hidden = false;
    if (confirm) dismiss.focus();
  }

  #attempt(request: (presets: Presets) => Promise<unknown>): void {
    this.#message.hidden = true;
    if (!this.presets) return;
    request(this.presets).catch((error: unknown) => {
      this.#say(error instanceof Error ? error.message : String(error));
    });
  }

  /** The list ends with "Import…" and "Export…". */
  #choose(index: number): void {
    const action = (["import", "export"] as const)[index - (this.presets?.get().presets.length ?? 0)];
    if (action) this.#attempt((presets) => (presets as Presets & PresetFiles)[action]());
    else this.#load(index);
  }

  #load(index: number): void {
    const preset = this.presets?.get().presets[index];
    this.#position = index;
    if (preset) this.#attempt((presets) => presets.load(preset.name));
  }

  #step(direction: 1 | -1): void {
    const count = this.presets?.get().presets.length ?? 0;
    const from = this.#position < 0 && direction < 0 ? 0 : this.#position;
    if (count > 0) this.#load((from + direction + count) % count);
  }

  #showName(isShown: boolean): void {
    this.#menu.button.hidden = isShown;
    this.#name.hidden = !isShown;
  }

  #backToMenu(): void {
    this.#menu.button.hidden = false;
    this.#menu.button.focus();
    this.#showName(false);
  }

  #askForName(): void {
    this.#attempt((presets) => presets.refresh());
    this.#name.value = this.#userPreset(this.presets?.get().current ?? "") ?? "";
    this.#showName(true);
    this.#name.focus();
    this.#name.select();
  }

  #save(): void {
    const name = this.#name.value.trim();
    if (name === "") return;
    this.#backToMenu();
    const taken = this.#userPreset(name);
    const save = (): void => this.#attempt((presets) => presets.save(taken ?? name));
    if (taken === undefined || taken === this.presets?.get().current) save();
    else this.#say(`Replace “${taken}”?`, save);
  }

  #askToDelete(): void {
    const name = this.#userPreset(this.presets?.get().current ?? "");
    if (name === undefined) return;
    this.#say(`Delete “${name}”?`, () => this.#attempt((presets) => presets.delete(name)));
  }
}
define("trimpot-preset-bar", PresetBarElement);

export function presetBar(presets: Presets, options: Omit<ControlOptions, "label"> = {}): PresetBarElement {
  return Object.assign(el("trimpot-preset-bar", options), { presets });
}

declare global {
  interface HTMLElementTagNameMap {
    "trimpot-preset-bar": PresetBarElement;
  }
}
