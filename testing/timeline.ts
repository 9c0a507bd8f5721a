import type { PluginConfig } from "../config/plugin.js";
import { requireWhole } from "./audio.js";
import {
  type AutomationPoint,
  type HostEvent,
  type Note,
  type Ramp,
  type ResolvedEvent,
  resolveEvent,
} from "./events.js";
import type { ParamLookup } from "./params.js";

/** Frames count from the start of the call that it is given to. On one frame, they arrive in this order. */
export interface Schedule<C extends PluginConfig = PluginConfig> {
  readonly automation?: readonly (AutomationPoint<C> | Ramp<C>)[];
  readonly notes?: readonly Note[];
  readonly events?: readonly HostEvent<C>[];
}

interface Line {
  readonly first: ResolvedEvent;
  readonly to: number;
  readonly frames: number;
  readonly step: number;
  /** How far along its next point is. */
  done: number;
}

interface Entry {
  readonly event: ResolvedEvent;
  readonly line?: Line;
}

/** Events yet to be played. A ramp's points are made as they fall due, so a long one takes no memory. */
export class Timeline {
  /** The earliest is last. */
  #entries: Entry[] = [];
  #lines: Line[] = [];

  add({ automation = [], notes = [], events = [] }: Schedule, params: ParamLookup, start: number): void {
    if (automation.length + notes.length + events.length === 0) return;
    const entry = (event: HostEvent): Entry => ({ event: resolveEvent(event, params, start) });
    const automated = automation.map((item): Entry => {
      if ("value" in item) return entry({ ...item, type: "param" });
      const { event } = entry({ type: "param", param: item.param, frame: item.frame, value: item.from });
      const frames = requireWhole("A ramp's length", item.frames, 1, Number.MAX_SAFE_INTEGER);
      const step = requireWhole("A ramp's step", item.step ?? 1, 1, Number.MAX_SAFE_INTEGER);
      return { event, line: { first: event, to: item.to, frames, step, done: 0 } };
    });
    // Offs come first, so that a note may end on the frame where the same key starts again.
    const offs = notes.flatMap(({ frame = 0, frames, ...note }) =>
      frames === undefined
        ? []
        : entry({
            ...note,
            type: "noteOff",
            velocity: 0,
            frame: frame + requireWhole("A note's length", frames, 1, 2 ** 48),
          }),
    );
    const ons = notes.map((note) => entry({ ...note, type: "noteOn" }));
    this.#entries = [...this.#entries.toReversed(), ...automated, ...offs, ...ons, ...events.map(entry)]
      .sort((a, b) => a.event.frame - b.event.frame)
      .reverse();
  }

  /** Removes the events before frame `end`, and gives them in order. */
  take(end: number): ResolvedEvent[] {
    const due: ResolvedEvent[] = [];
    for (let next = this.#entries.at(-1); next && next.event.frame < end; next = this.#entries.at(-1)) {
      this.#entries.pop();
      // An earlier ramp's point on this frame comes first, so that the later entry wins.
      this.#advanceLines(next.event.frame + 1, due);
      if (next.line) this.#lines.push(next.line);
      else due.push(next.event);
    }
    this.#advanceLines(end, due);
    return due.length < 2 ? due : due.sort((a, b) => a.frame - b.frame);
  }

  #advanceLines(end: number, due: ResolvedEvent[]): void {
    if (this.#lines.length === 0) return;
    for (const line of this.#lines) {
      const { first, to, frames, step } = line;
      while (line.done <= frames && first.frame + line.done < end) {
        const last = line.done === frames;
        const value = last ? to : first.value + ((to - first.value) * line.done) / frames;
        due.push({ frame: first.frame + line.done, type: first.type, id: first.id, value });
        line.done = last ? frames + 1 : Math.min(line.done + step, frames);
      }
    }
    this.#lines = this.#lines.filter(({ done, frames }) => done <= frames);
  }
}
