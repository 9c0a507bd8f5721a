/** The shape of a reference engine: a plugin's audio code once more, in plain TypeScript. */
import type { Param, ParamValue } from "../../config/params.js";
import type { ParamsOf, PluginConfig, StreamsOf } from "../../config/plugin.js";

/** Plain values by key: a boolean for a bool, and its name for a choice. */
export type ReferenceParams<C extends PluginConfig> = {
  readonly [Key in keyof ParamsOf<C>]: ParamsOf<C>[Key] extends infer P extends Param ? ParamValue<P> : never;
};

export interface ReferenceStream {
  /** False while nobody listens, when the work behind the stream can be skipped. */
  readonly wanted: boolean;
  /** Copies a frame of the declared length. Only the latest counts. */
  publish(frame: ArrayLike<number>): void;
}

export interface ReferenceContext<C extends PluginConfig = PluginConfig> {
  readonly sampleRate: number;
  /** No block is longer. */
  readonly maxFrames: number;
  /** Live, and constant during each `process`. */
  readonly params: ReferenceParams<C>;
  readonly streams: { readonly [Key in keyof StreamsOf<C>]: ReferenceStream };
}

/** Each channel is `frames` long. An output may be the same memory as the input of its channel. */
export interface ReferenceBlock {
  readonly frames: number;
  readonly inputs: Float32Array[];
  readonly outputs: Float32Array[];
}

export interface ReferenceEngine {
  /** Before the first frame, and before each frame on which a value has changed. */
  paramsChanged?(): void;
  /** Before the first frame, after `paramsChanged`: forget the past, and put smoothers on their targets. */
  reset?(): void;
  process(block: ReferenceBlock): void;
}

export interface Reference<C extends PluginConfig = PluginConfig> {
  readonly config: C;
  /** What `prepare` is in C++. */
  create(context: ReferenceContext<C>): ReferenceEngine;
}

/** Declares a reference engine, as the default export of a project's `reference.ts`. */
export function defineReference<C extends PluginConfig>(
  config: C,
  create: (context: ReferenceContext<C>) => ReferenceEngine,
): Reference<C> {
  return { config, create };
}
