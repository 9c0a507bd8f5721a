/** What a loaded plugin says about itself. */

export const formats = ["clap", "vst3"] as const;
export type Format = (typeof formats)[number];

export interface Identity {
  readonly format: Format;
  /** The CLAP id, or the VST3 class id as 32 hex digits. */
  readonly id: string;
  readonly name: string;
  readonly vendor: string;
  readonly version: string;
  readonly url: string;
  readonly description: string;
  /** CLAP features or VST3 subcategories. */
  readonly features: readonly string[];
  /** The ids of all the plugins in the same file. */
  readonly siblings: readonly string[];
}

/** Values are plain. */
export interface Parameter {
  readonly id: number;
  readonly name: string;
  /** Nested with slashes. */
  readonly group: string;
  /** VST3 only: CLAP has units only in a value's text. */
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly default: number;
  /** One less than the number of values, or 0 if it is continuous. */
  readonly stepCount: number;
  readonly automatable: boolean;
  readonly hidden: boolean;
  readonly readOnly: boolean;
  readonly bypass: boolean;
  /** Its values are a list of names. */
  readonly list: boolean;
  readonly modulatable: boolean;
  readonly modulatablePerNote: boolean;
  /** It exists only to carry a MIDI controller or program change, as VST3 needs. */
  readonly midiMapped: boolean;
}

export interface Bus {
  readonly name: string;
  readonly channels: number;
  readonly main: boolean;
}

export interface Buses {
  readonly inputs: readonly Bus[];
  readonly outputs: readonly Bus[];
  /** Their names. */
  readonly noteInputs: readonly string[];
  readonly noteOutputs: readonly string[];
  /** Whether it takes 64-bit audio. */
  readonly float64: boolean;
}

/** Something that the plugin asked of the host, or told it. A `violation` is a broken threading rule. */
export interface HostRequest {
  readonly type:
    | "restart"
    | "process"
    | "callback"
    | "flush"
    | "rescanValues"
    | "rescanParams"
    | "rescanPorts"
    | "latencyChanged"
    | "tailChanged"
    | "dirty"
    | "resize"
    | "log"
    | "violation";
  readonly detail: string;
  readonly whileActivating: boolean;
}

/** Makes a state stream as awkward as some hosts' are. */
export interface StateStreamOptions {
  /** Calls move 1, 2, … up to this many bytes in turn. */
  readonly maxBytesPerCall?: number;
  /** The stream fails once it has moved this many bytes. */
  readonly failAfter?: number;
}

/** CLAP's statuses. A VST3 plugin sleeps when it flags all of its output as silent. */
export const processStatuses = ["error", "continue", "continueIfNotQuiet", "tail", "sleep"] as const;
export type ProcessStatus = (typeof processStatuses)[number];
