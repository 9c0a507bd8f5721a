import type { Indication } from "../bridge/api.js";
import { css, el } from "../layout/dom.js";

// The shapes differ, since the colours are the host's to choose: a dot, hollow unless it plays, and a diamond.
export const indicationStyle = css`
  [part~="indication"] { position: absolute; top: 0.2em; right: -0.55em; display: grid; gap: 0.3em; }
  [part~="indication"] span { width: 0.4em; height: 0.4em; background: currentColor; }
  [part~="automation"] { border-radius: 50%; color: var(--host-color, var(--accent)); }
  [part~="automation"][part~="recording"] { color: var(--host-color, var(--danger)); }
  [part~="indication"] :is([part~="present"], [part~="overriding"]) { background: none; box-shadow: inset 0 0 0 0.09em; }
  [part~="mapping"] { color: var(--host-color, var(--muted)); rotate: 45deg; scale: 0.9; }
`;

const automationTexts = {
  present: "Has automation",
  playing: "Automation is playing",
  recording: "Automation is being recorded",
  overriding: "Automation is overridden",
} as const;

function mark(part: string, text: string, color: string | undefined): HTMLElement {
  const element = el("span", { part, role: "img", title: text, "aria-label": text });
  if (color) element.style.setProperty("--host-color", color);
  return element;
}

/** The marks that show a parameter as automated or mapped. */
export function marksOf({ automation, mapping }: Indication): HTMLElement[] {
  const marks: HTMLElement[] = [];
  if (automation) {
    marks.push(mark(`automation ${automation.state}`, automationTexts[automation.state], automation.color));
  }
  if (mapping) {
    const target = mapping.description ?? mapping.label;
    marks.push(mark("mapping", target ? `Mapped: ${target}` : "Mapped", mapping.color));
  }
  return marks;
}
