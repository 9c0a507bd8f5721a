import type { Call, Fields, PluginEvent, Stream, ValuesOf } from "./messages.js";
import type { BoolParam, FormerNames, Param, ParamValue } from "./params.js";
import { tellWitness } from "./witness.js";

export type Params = Readonly<Record<string, Param>>;

export const categories = [
  "analyzer",
  "compressor",
  "delay",
  "distortion",
  "drum",
  "equalizer",
  "filter",
  "mastering",
  "modulation",
  "pitch-shifter",
  "reverb",
  "sampler",
  "synthesizer",
  "utility",
] as const;

/** Channel counts of the main buses. 0 means that there is no such bus. */
export interface Layout {
  readonly inputs: number;
  readonly outputs: number;
}

export interface AuxBus {
  readonly name: string;
  readonly channels: number;
}

export interface AudioOptions {
  /**
   * What the host may choose from; the first is the default. An effect defaults to stereo and mono,
   * an instrument to stereo out.
   */
  readonly layouts?: readonly Layout[];
  readonly sidechains?: Readonly<Record<string, AuxBus>>;
  readonly extraOutputs?: Readonly<Record<string, AuxBus>>;
  /** Also accept 64-bit audio; the engine then implements `process(Block64&)` too. */
  readonly float64?: boolean;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Sizes are in CSS pixels, and paths are relative to the project's folder. */
export interface EditorOptions extends Size {
  /** A script that Trimpot bundles. With neither `entry` nor `dist`, the editor is generated. */
  readonly entry?: string;
  /** For your own bundler: the folder that holds the built `index.html`. */
  readonly dist?: string;
  /** For your own bundler: the shell command that writes `dist`, such as `"vite build ui"`. */
  readonly buildCommand?: string;
  /** For your own bundler: its dev server, used by `trimpot dev` and debug builds only. */
  readonly devUrl?: string;
  /** For your own bundler: the shell command that serves `devUrl`, which `trimpot dev` runs. */
  readonly devCommand?: string;
  /** Default: true. */
  readonly resizable?: boolean;
  /** Default: half the size. */
  readonly minSize?: Size;
  /** Default: four times the size. */
  readonly maxSize?: Size;
  readonly keepAspectRatio?: boolean;
  /** Shown until the page paints: `#rrggbb`, `#rrggbbaa` or `"transparent"`. */
  readonly background?: string;
  /** The only origins that the page may reach, such as `https://api.example.com`. */
  readonly allowedOrigins?: readonly string[];
}

/** Paths are relative to the project's folder. */
export interface BuildOptions {
  /** Default: every `.c`, `.cc` and `.cpp` file under `src/`. */
  readonly sources?: readonly string[];
  readonly includeDirs?: readonly string[];
  /** CMake targets, library names or library files. */
  readonly libraries?: readonly string[];
  readonly defines?: Readonly<Record<string, string | number>>;
  /** A CMake file to include first, which may define the targets named in `libraries`. */
  readonly cmake?: string;
  /** Further licence notices for `--archive`: files, or folders that hold a `LICENSE`. */
  readonly notices?: readonly string[];
}

export interface StateOptions<F extends Fields = Fields> {
  /** The plugin's own state version. Older state goes through the engine's `migrate`. Default: 1. */
  readonly version?: number;
  /** What is saved besides parameters. */
  readonly fields?: F;
  /** What a new instance starts with. Default: zero, false or empty. */
  readonly defaults?: Partial<ValuesOf<F>>;
  /** The earlier keys of fields, whose saved values they take: `{ title: "label" }`. */
  readonly renamedFrom?: Readonly<Partial<Record<keyof F, FormerNames>>>;
  /** Keys that have shipped and are given up, with their saved values. */
  readonly dropped?: { readonly params?: readonly string[]; readonly fields?: readonly string[] };
}

export interface Preset<P extends Params = Params, F extends Fields = Fields> {
  /** A parameter that is left out takes its default. */
  readonly params?: { readonly [Key in keyof P]?: ParamValue<P[Key]> };
  /** A field that is left out stays as it is. */
  readonly state?: Partial<ValuesOf<F>>;
}

/** Everything about a plugin. It is plain data: the build, the tests and the page all import it. */
export interface PluginConfig<P extends Params = Params, F extends Fields = Fields> {
  /** Reverse-DNS, and fixed for life: hosts find the plugin in saved projects by it. */
  readonly id: string;
  readonly name: string;
  readonly vendor: string;
  readonly version: string;
  readonly description?: string;
  readonly url?: string;
  readonly email?: string;
  /** Default: `"effect"`. */
  readonly kind?: "effect" | "instrument" | "note-effect";
  readonly categories?: readonly (typeof categories)[number][];
  readonly params?: P;
  readonly audio?: AudioOptions;
  /** Note and MIDI ports. An instrument has an input by default, and a note effect has both. */
  readonly notes?: {
    readonly input?: boolean;
    readonly output?: boolean;
    /** Ask VST3 hosts for program changes, at the price that some then list 128 numbered programs. */
    readonly programChange?: boolean;
    /** MIDI Polyphonic Expression: a member channel's bend, pressure and timbre arrive as note expressions. */
    readonly mpe?: boolean;
    /** How many notes can sound at once, for CLAP hosts that modulate each. */
    readonly voices?: number;
    /** Names for the host's piano roll, by key: `{ 36: "Kick" }`. */
    readonly names?: Readonly<Record<number, string>>;
  };
  /**
   * Pages for hardware controllers, by name, each with up to eight parameters' keys, and null for a gap.
   * Default: a page for each group.
   */
  readonly remoteControls?: Readonly<Record<string, readonly (string | null)[]>>;
  /** Ask the host for tempo, position and play state. */
  readonly transport?: boolean;
  /** The built-in `bypass` parameter. Default: true for an effect. */
  readonly bypass?: boolean;
  readonly state?: StateOptions<F>;
  /** Factory presets, by name. */
  readonly presets?: Readonly<Record<string, Preset<NoInfer<P>, NoInfer<F>>>>;
  readonly streams?: Readonly<Record<string, Stream>>;
  readonly calls?: Readonly<Record<string, Call>>;
  readonly events?: Readonly<Record<string, PluginEvent>>;
  readonly editor?: EditorOptions;
  readonly build?: BuildOptions;
}

type Section<C, Key extends PropertyKey, Shape> = C extends { readonly [K in Key]: infer S extends Shape }
  ? S
  : PluginConfig extends C
    ? Shape
    : Record<never, never>;

type HasBypass<C> = C extends { readonly bypass: infer On }
  ? On
  : C extends { readonly kind: "instrument" | "note-effect" }
    ? false
    : true;

/** The parameters of a config, the built-in `bypass` among them. */
export type ParamsOf<C extends PluginConfig> = Section<C, "params", Params> &
  (HasBypass<C> extends true ? { readonly bypass: BoolParam } : unknown);
export type StreamsOf<C extends PluginConfig> = Section<C, "streams", Readonly<Record<string, Stream>>>;
export type CallsOf<C extends PluginConfig> = Section<C, "calls", Readonly<Record<string, Call>>>;
export type EventsOf<C extends PluginConfig> = Section<C, "events", Readonly<Record<string, PluginEvent>>>;

type FieldsOf<C> = C extends { readonly state: { readonly fields: infer F extends Fields } } ? F : Fields;

/** Presets and pages may name only what the config declares. */
type CheckedNames<C extends PluginConfig> = {
  readonly remoteControls?: Readonly<Record<string, readonly (keyof ParamsOf<C> | null)[]>>;
  readonly presets?: Readonly<Record<string, Preset<Section<C, "params", Params>, FieldsOf<C>>>>;
};

/** Declares a plugin. `trimpot build` checks the declaration; this function keeps its types. */
export function definePlugin<const C extends PluginConfig>(config: C & NoInfer<CheckedNames<C>>): C {
  tellWitness(config);
  return config;
}
