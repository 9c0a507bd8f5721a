import type { Layout, PluginConfig } from "../config/plugin.js";
import { type Audio, type Duration, frameCount, type Samples } from "./audio.js";
import { PluginError } from "./errors.js";
import type { Edit, NoteEvent } from "./events.js";
import type { Bus, HostRequest } from "./info.js";
import type { ParamValues } from "./params.js";
import type { ActivateOptions, BlockReport, PlayOptions } from "./player.js";
import type { RealtimeViolation } from "./realtime.js";

/** The length and the sample rate default to the input's. */
export interface RenderOptions<C extends PluginConfig = PluginConfig, Bits extends 32 | 64 = 32>
  extends ActivateOptions,
    PlayOptions<C>,
    Duration {
  /** With 64, the output is in `Float64Array`s. */
  readonly precision?: Bits;
  /** The plugin gets the layout that fits it. Failing that, mono feeds every channel. */
  readonly input?: Audio<Samples>;
  /** For the first sidechain, or for each in turn. One that is left out hears silence. */
  readonly sidechain?: Audio<Samples> | readonly Audio<Samples>[];
  /** Set before the first frame, with no glide. They stay set afterwards, as in a DAW. */
  readonly params?: ParamValues<C>;
  /** Channel counts for the main buses, in place of those that the input suggests. */
  readonly layout?: Layout;
  /** Drops the plugin's latency from the start of the audio, and plays on for as long. */
  readonly compensateLatency?: boolean;
  /**
   * Carries on from the last render, with its settings, voices, playhead and unplayed events. Otherwise the
   * plugin is activated afresh.
   */
  readonly continue?: boolean;
}

/** The main output, and all else that came of one render. */
export interface Rendering<S extends Samples = Float32Array, C extends PluginConfig = PluginConfig>
  extends Audio<S> {
  readonly extraOutputs: readonly Audio<S>[];
  readonly blocks: readonly BlockReport[];
  /** The notes and MIDI that the plugin sent. */
  readonly events: readonly NoteEvent[];
  readonly edits: readonly Edit<C>[];
  readonly requests: readonly HostRequest[];
  /** Undefined if the plugin was loaded with `watchRealtime: false`. */
  readonly realtimeViolations: readonly RealtimeViolation[] | undefined;
}

export const mainChannels = (buses: readonly Bus[]): number => (buses[0]?.main ? buses[0].channels : 0);
export const auxBuses = (buses: readonly Bus[]): readonly Bus[] => buses.slice(buses[0]?.main ? 1 : 0);

/** The channels that a bus gets from a source. */
export function feed<S extends Samples>(source: readonly S[], channels: number, what: string): readonly S[] {
  const [first] = source;
  if (source.length === channels) return source;
  if (first && source.length === 1 && channels > 0) return Array.from({ length: channels }, () => first);
  if (channels === 0) throw new PluginError(`The plugin has no ${what}`);
  throw new PluginError(`The plugin's ${what} takes ${channels} channels, and refuses ${source.length}`);
}

export function checkSource(audio: Audio<Samples>, sampleRate: number, what: string): void {
  if (audio.sampleRate !== sampleRate) {
    throw new RangeError(`The ${what} is at ${audio.sampleRate} Hz, but the render is at ${sampleRate} Hz`);
  }
  if (audio.channels.some(({ length }) => length !== frameCount(audio))) {
    throw new RangeError(`The channels of the ${what} differ in length`);
  }
}
