import { fromNormalized, type ParamInfo, toNormalized } from "../../../config/param-info.js";
import { formatValue } from "../../../config/param-text.js";
import { valueAt } from "../../controls/steps.js";
import { el } from "../../layout/dom.js";
import type { EngineRequest } from "../messages.js";
import { button, section } from "./widgets.js";

const sweepMs = 4000;

interface Lane {
  readonly info: ParamInfo;
  readonly slider: HTMLInputElement;
  readonly text: HTMLElement;
}

/** The host's view of the parameters: a slider for each, a sweep that plays it up and down, and a mapping. */
export class AutomationPanel {
  readonly #list = el("div", { class: "lanes" });
  readonly element = section("Automation", this.#list);
  readonly #lanes = new Map<string, Lane>();
  readonly #sweeping = new Set<ParamInfo>();
  readonly #mapped = new Set<ParamInfo>();

  constructor(private readonly send: (request: EngineRequest) => void) {
    setInterval(() => {
      const position = 0.5 - 0.5 * Math.cos((2 * Math.PI * performance.now()) / sweepMs);
      for (const info of this.#sweeping) this.#automate(info, fromNormalized(info, position));
    }, 20);
  }

  show(params: readonly ParamInfo[]): void {
    this.#lanes.clear();
    this.#sweeping.clear();
    this.#mapped.clear();
    this.#list.replaceChildren(...params.filter(({ hidden }) => !hidden).flatMap((info) => this.#lane(info)));
  }

  update(key: string, value: number): void {
    const lane = this.#lanes.get(key);
    if (!lane) return;
    lane.slider.valueAsNumber = toNormalized(lane.info, value);
    lane.text.textContent = formatValue(lane.info, value);
    lane.slider.setAttribute("aria-valuetext", lane.text.textContent);
  }

  /** For an engine that is new, or was told by another tab. */
  sendIndications(): void {
    for (const { info } of this.#lanes.values()) this.#indicate(info);
  }

  #indicate(info: ParamInfo): void {
    const indication = {
      ...(this.#sweeping.has(info) && { automation: { state: "playing" as const } }),
      ...(this.#mapped.has(info) && { mapping: { label: "K1", description: "Knob 1 of a controller" } }),
    };
    this.send({ type: "indicate", key: info.key, indication });
  }

  #automate({ key }: ParamInfo, value: number): void {
    this.send({ type: "automate", key, value });
    this.update(key, value);
  }

  #lane(info: ParamInfo): HTMLElement[] {
    const name = info.group ? `${info.group}/${info.name}` : info.name;
    const slider = el("input", {
      type: "range",
      min: 0,
      max: 1,
      step: info.type === "float" ? "any" : (1 - 1e-9) / (info.max - info.min),
      disabled: info.readOnly,
      "aria-label": `Automate ${name}`,
    });
    slider.addEventListener("input", () => this.#automate(info, valueAt(info, slider.valueAsNumber)));
    const toggle = (sign: string, title: string, pressed: Set<ParamInfo>): HTMLElement => {
      const element = button(
        sign,
        () => {
          if (!pressed.delete(info)) pressed.add(info);
          element.setAttribute("aria-pressed", String(pressed.has(info)));
          this.#indicate(info);
        },
        { "aria-label": `${title} ${name}`, title, "aria-pressed": "false", disabled: !info.automatable },
      );
      return element;
    };
    const text = el("span", { class: "value" });
    this.#lanes.set(info.key, { info, slider, text });
    this.update(info.key, info.default);
    return [
      el("span", { title: name }, info.name),
      slider,
      text,
      toggle("∿", "Sweep", this.#sweeping),
      toggle("◆", "Map", this.#mapped),
    ];
  }
}
