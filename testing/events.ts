/** What a test sends to a plugin besides audio, and what comes back. Times are in frames. */
import type { PluginConfig } from "../config/plugin.js";
import { requireWhole } from "./audio.js";
import type { NativeEvents, NativeSentEvent } from "./native.js";
import type { ParamKey, ParamLookup, ParamRef, ParamTable, ValueOf } from "./params.js";

const expressions = ["volume", "pan", "tuning", "vibrato", "expression", "brightness", "pressure"] as const;
/** With CLAP's ranges in both formats: volume is a gain from 0 to 4, tuning is in semitones, the rest 0…1. */
export type NoteExpression = (typeof expressions)[number];

/** Which notes an event means. Whatever is left out matches all. */
export interface NoteAddress {
  readonly noteId?: number;
  readonly key?: number;
  readonly channel?: number;
  readonly port?: number;
}

/** `frame` defaults to 0. A note on or off defaults to channel 0 of port 0, with no id. */
export type NoteEvent = { readonly frame?: number } & (
  | (NoteAddress & {
      readonly type: "noteOn" | "noteOff" | "noteChoke" | "noteEnd";
      /** From 0 to 1. Default: 1 for a note on, else 0. */
      readonly velocity?: number;
    })
  | (NoteAddress & {
      readonly type: "expression";
      readonly expression: NoteExpression;
      readonly value: number;
    })
  | { readonly type: "midi" | "sysex"; readonly bytes: ArrayLike<number>; readonly port?: number }
);

export type ParamEvent<C extends PluginConfig = PluginConfig> = { readonly frame?: number } & (
  | {
      readonly type: "param";
      readonly param: ParamRef<C>;
      readonly value: number | boolean | string;
      /** Sends the number unconverted, so normalized in VST3, and checks nothing: not even the id. */
      readonly raw?: boolean;
    }
  /** CLAP only. With no address it applies to the whole plugin. */
  | (NoteAddress & { readonly type: "modulation"; readonly param: ParamRef<C>; readonly amount: number })
);

export type HostEvent<C extends PluginConfig = PluginConfig> = NoteEvent | ParamEvent<C>;

/** A note on, and a note off `frames` later. */
export interface Note extends NoteAddress {
  readonly key: number;
  readonly frame?: number;
  /** Default: it is held. */
  readonly frames?: number;
  readonly velocity?: number;
}

export type AutomationPoint<C extends PluginConfig = PluginConfig> = {
  [Key in ParamRef<C>]: { readonly param: Key; readonly frame: number; readonly value: ValueOf<C, Key> };
}[ParamRef<C>];

/** A straight line in plain values, from `from` at `frame` to `to` at `frame + frames`. */
export interface Ramp<C extends PluginConfig = PluginConfig> {
  readonly param: ParamRef<C>;
  readonly frame?: number;
  readonly frames: number;
  readonly from: number;
  readonly to: number;
  /** Frames between its points. Default: 1. */
  readonly step?: number;
}

/** A step of a gesture, or a value, that the plugin reported to the host. */
export interface Edit<C extends PluginConfig = PluginConfig> {
  readonly type: "begin" | "value" | "end";
  /** The key. With no config it is the name, or the id where names repeat. */
  readonly param: ParamKey<C> | number;
  /** Plain. */
  readonly value?: number;
}

/** As `Event::Type` in the host library numbers them. */
const eventTypes = [
  "param",
  "modulation",
  "begin",
  "end",
  "noteOn",
  "noteOff",
  "noteChoke",
  "noteEnd",
  "expression",
  "midi",
  "sysex",
] as const;

/** The host library's limit. */
export const maxEventsInBlock = 16384;

/** An event that has been checked, with its parameter looked up. */
export interface ResolvedEvent {
  readonly frame: number;
  readonly type: number;
  /** A parameter, an expression, or three MIDI bytes from the lowest. */
  readonly id: number;
  readonly value: number;
  readonly address?: NoteAddress;
  readonly raw?: boolean;
  readonly sysex?: Uint8Array;
}

export function resolveEvent(event: HostEvent, params: ParamLookup, start = 0): ResolvedEvent {
  const frame = start + requireWhole("An event's frame", event.frame ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const base = { frame, type: eventTypes.indexOf(event.type), id: 0, value: 0 };
  switch (event.type) {
    case "param": {
      const { param, value, raw } = event;
      if (raw)
        return {
          ...base,
          id: typeof param === "number" ? param : params.find(param).id,
          value: Number(value),
          raw,
        };
      const parameter = params.find(param);
      return { ...base, id: parameter.id, value: params.plainValue(parameter, value) };
    }
    case "modulation":
      return { ...base, id: params.find(event.param).id, value: event.amount, address: event };
    case "noteOn":
    case "noteOff":
      return {
        ...base,
        value: event.velocity ?? Number(event.type === "noteOn"),
        address: { ...event, port: event.port ?? 0, channel: event.channel ?? 0 },
      };
    case "noteChoke":
    case "noteEnd":
      return { ...base, address: event };
    case "expression": {
      const id = expressions.indexOf(event.expression);
      if (id < 0) throw new RangeError(`"${event.expression}" is none of: ${expressions.join(", ")}`);
      return { ...base, id, value: event.value, address: event };
    }
    case "midi": {
      requireWhole("The length of a MIDI message", event.bytes.length, 1, 3);
      const id = Uint8Array.from(event.bytes).reduce((packed, byte, i) => packed | (byte << (8 * i)), 0);
      return { ...base, id, address: { port: event.port ?? 0 } };
    }
    case "sysex":
      return { ...base, sysex: Uint8Array.from(event.bytes), address: { port: event.port ?? 0 } };
    default:
      throw new TypeError(`There is no event of type "${(event as HostEvent).type}"`);
  }
}

/** For a block that begins at frame `start`. The addon's `Column` names the columns. */
export function encodeEvents(events: readonly ResolvedEvent[], start: number): NativeEvents | undefined {
  if (events.length === 0) return undefined;
  if (events.length > maxEventsInBlock) {
    throw new RangeError(
      `A block holds at most ${maxEventsInBlock} events, not ${events.length}: use smaller blocks`,
    );
  }
  const rows = new Float64Array(9 * events.length);
  const sysex: Uint8Array[] = [];
  events.forEach((event, i) => {
    const { noteId = -1, port = -1, channel = -1, key = -1 } = event.address ?? {};
    const id = event.sysex ? sysex.push(event.sysex) - 1 : event.id;
    const frame = Math.max(0, event.frame - start);
    rows.set([event.type, frame, id, event.value, noteId, port, channel, key, event.raw ? 1 : 0], 9 * i);
  });
  return { rows, sysex };
}

export function decodeEvent(sent: NativeSentEvent, params: ParamTable): Edit | NoteEvent {
  const { noteId, port, channel, key, value } = sent;
  const frame = Math.max(0, sent.frame);
  const type = eventTypes[sent.type] ?? "param";
  switch (type) {
    case "param":
    case "modulation":
      return { type: "value", param: params.refOf(sent.paramId), value };
    case "begin":
    case "end":
      return { type, param: params.refOf(sent.paramId) };
    case "midi":
    case "sysex":
      return { type, frame, port, bytes: Array.from(sent.bytes ?? []) };
    case "expression":
      return {
        type,
        frame,
        noteId,
        port,
        channel,
        key,
        expression: expressions[sent.expression] ?? "volume",
        value,
      };
    default:
      return { type, frame, noteId, port, channel, key, velocity: value };
  }
}
