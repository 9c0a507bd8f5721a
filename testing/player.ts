import type { PluginConfig } from "../config/plugin.js";
import { defaultSampleRate, requireWhole, type Samples } from "./audio.js";
import { PluginError } from "./errors.js";
import { encodeEvents } from "./events.js";
import { type ProcessStatus, processStatuses } from "./info.js";
import type { NativePlugin, NativeSetup } from "./native.js";
import type { ParamTable } from "./params.js";
import { seededRandom } from "./random.js";
import { type Schedule, Timeline } from "./timeline.js";
import { Playhead, type Transport } from "./transport.js";

/** One size; sizes to use in turn, where 0 is a block with no buffers; or seeded random sizes. */
export type BlockSize =
  number | readonly number[] | { readonly seed: number; readonly min?: number; readonly max?: number };

const busModes = ["active", "inactive", "absent", "null"] as const;
/**
 * How buses other than the main ones reach the plugin: as usual, deactivated (which only VST3 can say), left
 * out of each block, or with null channel pointers.
 */
export type BusMode = (typeof busModes)[number];

export interface ActivateOptions {
  /** Default: 48000. */
  readonly sampleRate?: number;
  /** Default: `maxFrames`, or else 512. */
  readonly blockSize?: BlockSize;
  /** The largest block that the plugin is told to expect. Default: the largest that it will get. */
  readonly maxFrames?: number;
  readonly precision?: 32 | 64;
  /** Tells the plugin that this is an export, not playback. */
  readonly offline?: boolean;
  /** The main input and output share their buffers. */
  readonly inPlace?: boolean;
  readonly sidechainMode?: BusMode;
  readonly extraOutputMode?: BusMode;
  /** What output buffers hold before the plugin writes them. NaN shows any frame that it skips. Default: 0. */
  readonly outputFill?: number;
}

export interface BlockReport {
  /** From the start of this call. */
  readonly frame: number;
  readonly frames: number;
  readonly status: ProcessStatus;
}

export interface PlayOptions<C extends PluginConfig = PluginConfig> extends Schedule<C> {
  /** A change, or several. Null gives the plugin no transport at all. */
  readonly transport?: Transport | readonly Transport[] | null;
  /** Called after each block, and free to use the plugin. Without it, a block that fails throws. */
  onBlock?(block: BlockReport): void;
}

export interface ProcessOptions<C extends PluginConfig = PluginConfig> extends PlayOptions<C> {
  /** Default: the length of `output`, or else of `input`. */
  readonly frames?: number;
  /** Channels of the main buses. Input that is missing or too short is silence. */
  readonly input?: readonly Samples[];
  readonly output?: readonly Samples[];
  /** Channels of each further bus, in the plugin's order. */
  readonly sidechains?: readonly (readonly Samples[])[];
  readonly extraOutputs?: readonly (readonly Samples[])[];
}

export const maxBlockFrames = 2 ** 20;

function blockSizes(spec: BlockSize): { largest: number; next(): number } {
  if (typeof spec === "object" && "seed" in spec) {
    const max = requireWhole("blockSize.max", spec.max ?? 1024, 1, maxBlockFrames);
    const min = requireWhole("blockSize.min", spec.min ?? 1, 0, max);
    const random = seededRandom(spec.seed);
    return { largest: max, next: () => min + Math.floor(random() * (max - min + 1)) };
  }
  const sizes = [spec].flat().map((size) => requireWhole("blockSize", size, 0, maxBlockFrames));
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  if (largest === 0) throw new RangeError("blockSize needs a size above 0");
  let turn = 0;
  return { largest, next: () => sizes[turn++ % sizes.length] as number };
}

function busMode(mode: BusMode = "active"): number {
  if (busModes.includes(mode)) return busModes.indexOf(mode);
  throw new RangeError(`"${mode}" is none of: ${busModes.join(", ")}`);
}

export function requireSuccess({ status }: BlockReport): void {
  if (status === "error") throw new PluginError("The plugin reported that it failed to process a block");
}

/** One activation of a plugin: cuts time into blocks, and hands each its events and transport. */
export class Player {
  readonly setup: NativeSetup;
  readonly #native: NativePlugin;
  readonly #params: ParamTable;
  readonly #timeline = new Timeline();
  readonly #playhead: Playhead;
  readonly #hasMain: { input: boolean; output: boolean };
  readonly #modulates: boolean;
  #sizes: ReturnType<typeof blockSizes>;
  #position = 0;

  constructor(native: NativePlugin, params: ParamTable, options: ActivateOptions) {
    const { sampleRate = defaultSampleRate } = options;
    if (!(sampleRate >= 1 && sampleRate <= 1e7)) throw new RangeError(`${sampleRate} is not a sample rate`);
    this.#native = native;
    this.#params = params;
    this.#sizes = blockSizes(options.blockSize ?? options.maxFrames ?? 512);
    this.#playhead = new Playhead(sampleRate);
    this.setup = {
      sampleRate,
      maxFrames: requireWhole("maxFrames", options.maxFrames ?? this.#sizes.largest, 1, maxBlockFrames),
      float64: options.precision === 64,
      offline: options.offline ?? false,
      inPlace: options.inPlace ?? false,
      sidechains: busMode(options.sidechainMode),
      extraOutputs: busMode(options.extraOutputMode),
      outputFill: options.outputFill ?? 0,
    };
    native.activate(this.setup);
    const { inputs, outputs } = native.ports();
    this.#hasMain = { input: inputs[0]?.main ?? false, output: outputs[0]?.main ?? false };
    this.#modulates = native.identity().format === "clap";
  }

  setBlockSize(spec: BlockSize): void {
    this.#sizes = blockSizes(spec);
  }

  restartIfWanted(): void {
    if (this.#native.wantsRestart()) this.#native.activate(this.setup);
  }

  /** Events that lie beyond the last frame wait for the next call. Gives the last block's status. */
  play(options: ProcessOptions): ProcessStatus {
    const { input = [], output = [], sidechains = [], extraOutputs = [], onBlock = requireSuccess } = options;
    const total = requireWhole(
      "frames",
      options.frames ?? output[0]?.length ?? input[0]?.length ?? 0,
      0,
      2 ** 31,
    );
    if (!this.#modulates && options.events?.some(({ type }) => type === "modulation")) {
      throw new PluginError("VST3 has no modulation: send it only to a CLAP plugin");
    }
    this.#timeline.add(options, this.#params, this.#position);
    if (options.transport !== undefined) this.#playhead.schedule(options.transport, this.#position);
    const inputs = this.#hasMain.input ? [input, ...sidechains] : sidechains;
    const outputs = this.#hasMain.output ? [output, ...extraOutputs] : extraOutputs;

    let status: ProcessStatus;
    let frame = 0;
    do {
      this.restartIfWanted();
      const start = this.#position;
      const frames = Math.min(this.#sizes.next(), total - frame, this.#playhead.moveTo(start));
      // An empty block carries the events of the frame that it stands before.
      const events = encodeEvents(this.#timeline.take(start + Math.max(frames, 1)), start);
      const code = this.#native.process(frames, frame, inputs, outputs, events, this.#playhead.encode(start));
      status = processStatuses[code] ?? "error";
      this.#position += frames;
      onBlock({ frame, frames, status });
      frame += frames;
    } while (frame < total);
    return status;
  }
}
