import { clampValue, describeParams, type ParamInfo } from "../../config/param-info.js";
import type { PluginConfig } from "../../config/plugin.js";
import { at, requireInRange, requireInteger } from "../../dsp/reference/samples.js";
import type { Reference, ReferenceContext, ReferenceEngine, ReferenceStream } from "./reference.js";

type Value = number | boolean | string;

export interface ReferenceRunnerOptions {
  readonly sampleRate: number;
  /** Longer blocks are split before the engine sees them. */
  readonly maxFrames: number;
  /** Of the main output, and of the main input unless the plugin has none. */
  readonly channels: number;
}

export interface ReferenceParamEvent {
  /** From the start of the block. */
  readonly frame: number;
  /** A key or a numeric id. */
  readonly param: string | number;
  readonly value: Value;
}

/** As long as the C++ runtime's crossfade. */
const bypassFadeSeconds = 0.01;

class LatestFrame implements ReferenceStream {
  wanted = false;
  isNew = false;
  readonly frame: Float32Array;

  constructor(
    readonly key: string,
    length: number,
  ) {
    this.frame = new Float32Array(length);
  }

  publish(frame: ArrayLike<number>): void {
    if (frame.length !== this.frame.length) {
      throw new RangeError(`streams.${this.key} takes ${this.frame.length} numbers, not ${frame.length}`);
    }
    if (!this.wanted) return;
    this.frame.set(frame);
    this.isNew = true;
  }
}

/** Plays the runtime's part for a reference engine: parameters, splitting at events, bypass and streams. */
export class ReferenceRunner<C extends PluginConfig = PluginConfig> {
  readonly #options: ReferenceRunnerOptions;
  readonly #infos: readonly ParamInfo[];
  readonly #plainValues = new Map<ParamInfo, number>();
  readonly #params: Record<string, Value> = {};
  readonly #streams: ReadonlyMap<string, LatestFrame>;
  readonly #engine: ReferenceEngine;
  /** A copy of the main input, which leaves the dry signal whole when the caller works in place. */
  readonly #inputs: readonly Float32Array[];
  readonly #dry: readonly Float32Array[];
  readonly #fadeFrames: number;
  /** From 0, all engine, to `#fadeFrames`, all input. */
  #fadePosition = 0;
  #isBypassed = false;
  #paramsChanged = true;
  #needsReset = true;

  constructor({ config, create }: Reference<C>, options: ReferenceRunnerOptions) {
    const { sampleRate, maxFrames, channels } = options;
    requireInRange("sampleRate", sampleRate, 1, 1e7);
    requireInteger("maxFrames", maxFrames, 1, 2 ** 24);
    requireInteger("channels", channels, 0, 64);
    this.#options = options;
    this.#infos = describeParams(config);
    for (const info of this.#infos) this.#store(info, info.default);
    this.#streams = new Map(
      Object.entries(config.streams ?? {}).map(([key, { length }]) => [key, new LatestFrame(key, length)]),
    );
    const layout = config.audio?.layouts?.find(({ outputs }) => outputs === channels);
    const length = layout?.inputs ?? ((config.kind ?? "effect") === "effect" ? channels : 0);
    this.#inputs = Array.from({ length }, () => new Float32Array(maxFrames));
    this.#dry = Array.from({ length }, () => new Float32Array(maxFrames));
    this.#fadeFrames = Math.max(1, Math.floor(sampleRate * bypassFadeSeconds));
    const context = {
      sampleRate,
      maxFrames,
      params: this.#params,
      streams: Object.fromEntries(this.#streams),
    };
    this.#engine = create(context as unknown as ReferenceContext<C>);
  }

  /** From the next frame on. Takes a key or a numeric id, and a plain value, which is clamped to the range. */
  setParam(param: string | number, value: Value): void {
    const info = this.#find(param);
    const plain = typeof value === "string" ? info.labels.find(({ text }) => text === value)?.value : value;
    if (plain === undefined) throw new RangeError(`params.${info.key} has no value "${value}"`);
    this.#store(info, clampValue(info, Number(plain)));
  }

  /** The plain value as a number: 0 or 1 for a bool, the index for a choice. */
  getParam(param: string | number): number {
    return this.#plainValues.get(this.#find(param)) as number;
  }

  /** Resets the engine at the next frame, after that frame's parameter changes. */
  reset(): void {
    this.#needsReset = true;
  }

  /** Streams start unwanted, as they are with no editor. */
  setStreamWanted(key: string, wanted: boolean): void {
    this.#stream(key).wanted = wanted;
  }

  /** The latest frame, if one came since the last call. The array is reused. */
  takeStream(key: string): Float32Array | undefined {
    const stream = this.#stream(key);
    if (!stream.isNew) return undefined;
    stream.isNew = false;
    return stream.frame;
  }

  /** Fills `outputs`, however long they are. Missing input is silence. Each event lands on its own frame. */
  process(
    inputs: readonly Float32Array[],
    outputs: readonly Float32Array[],
    events: readonly ReferenceParamEvent[] = [],
  ): void {
    if (outputs.length !== this.#options.channels) {
      throw new RangeError(`The runner has ${this.#options.channels} channels, not ${outputs.length}`);
    }
    const frames = outputs[0]?.length ?? 0;
    let done = 0;
    const runTo = (end: number): void => {
      while (done < end) {
        const count = Math.min(end - done, this.#options.maxFrames);
        this.#run(inputs, outputs, done, count);
        done += count;
      }
    };
    for (const { frame, param, value } of [...events].sort((a, b) => a.frame - b.frame)) {
      runTo(Math.min(Math.floor(frame), frames));
      this.setParam(param, value);
    }
    runTo(frames);
    for (const output of outputs) this.#recoverFromNaN(output);
  }

  #run(
    sources: readonly Float32Array[],
    dests: readonly Float32Array[],
    start: number,
    frames: number,
  ): void {
    if (this.#paramsChanged) this.#engine.paramsChanged?.();
    if (this.#needsReset) {
      this.#engine.reset?.();
      this.#fadePosition = this.#isBypassed ? this.#fadeFrames : 0;
    }
    this.#paramsChanged = this.#needsReset = false;

    const inputs = this.#inputs.map((buffer, c) => {
      const input = buffer.subarray(0, frames).fill(0);
      input.set(sources[c]?.subarray(start, start + frames) ?? []);
      this.#dry[c]?.set(input);
      return input;
    });
    const outputs = dests.map((dest) => dest.subarray(start, start + frames));
    this.#engine.process({ frames, inputs, outputs });
    this.#mixInDry(outputs, frames);
  }

  /** Rounds each step to a float, as the C++ runtime does. */
  #mixInDry(outputs: readonly Float32Array[], frames: number): void {
    const { fround } = Math;
    for (let i = 0; i < frames; i++) {
      const position = this.#fadePosition + (this.#isBypassed ? 1 : -1);
      this.#fadePosition = Math.max(0, Math.min(this.#fadeFrames, position));
      if (this.#fadePosition === 0) return;
      const mix = fround(this.#fadePosition / this.#fadeFrames);
      for (const [c, output] of outputs.entries()) {
        const dry = this.#dry[this.#dry.length === 1 ? 0 : c]?.[i] ?? 0;
        output[i] = mix === 1 ? dry : at(output, i) + fround(fround(dry - at(output, i)) * mix);
      }
    }
  }

  /** A NaN would stay in a filter or a delay line for good. */
  #recoverFromNaN(output: Float32Array): void {
    for (let i = 0; i < output.length; i++) {
      if (Number.isFinite(output[i])) continue;
      output[i] = 0;
      this.#needsReset = true;
    }
  }

  #store(info: ParamInfo, plain: number): void {
    if (this.#plainValues.get(info) === plain) return;
    this.#plainValues.set(info, plain);
    this.#paramsChanged = true;
    if (info.isBypass) this.#isBypassed = plain === 1;
    if (info.type === "choice") this.#params[info.key] = info.labels[plain]?.text ?? "";
    else this.#params[info.key] = info.type === "bool" ? plain === 1 : plain;
  }

  #find(param: string | number): ParamInfo {
    const info = this.#infos.find(({ key, id }) => key === param || id === param);
    if (!info) throw new RangeError(`There is no parameter "${param}"`);
    return info;
  }

  #stream(key: string): LatestFrame {
    const stream = this.#streams.get(key);
    if (!stream) throw new RangeError(`There is no stream "${key}"`);
    return stream;
  }
}
