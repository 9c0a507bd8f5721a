/** Runs the project's reference engine. */
import { type Reference, ReferenceRunner } from "../../../core/reference/index.js";
import type { FromWorklet, ToWorklet } from "../messages.js";

const quantumFrames = 128;
/** About 60 stream frames a second. */
const quantaPerFrame = 6;

class ReferenceProcessor extends AudioWorkletProcessor {
  readonly #streams = new Set<string>();
  #runner: ReferenceRunner | undefined;
  #outputs: Float32Array[] = [];
  #quanta = 0;
  #isRetired = false;

  /** `load` runs the user's module here, where what it throws can be shown. */
  constructor(load: () => Promise<{ default?: Reference }>) {
    super();
    load().then(
      ({ default: reference }) => {
        this.#guarded(() => this.#start(reference));
        // The port holds messages until it has a listener.
        this.port.onmessage = ({ data }: MessageEvent<ToWorklet>) => this.#guarded(() => this.#receive(data));
      },
      (error: unknown) => this.#fail(error),
    );
  }

  #start(reference: Reference | undefined): void {
    if (typeof reference?.create !== "function") {
      throw new Error("reference.ts must have `export default defineReference(config, …)`.");
    }
    const layouts = reference.config.audio?.layouts ?? [];
    const channels = layouts.some(({ outputs }) => outputs === 2) ? 2 : (layouts[0]?.outputs ?? 2);
    this.#outputs = Array.from({ length: channels }, () => new Float32Array(quantumFrames));
    this.#runner = new ReferenceRunner(reference, { sampleRate, maxFrames: quantumFrames, channels });
  }

  #fail(error: unknown): void {
    this.#runner = undefined;
    const text = error instanceof Error ? `${error.name}: ${error.message}` : String(error);
    this.port.postMessage({ type: "failed", text } satisfies FromWorklet);
  }

  #guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#fail(error);
    }
  }

  #receive(message: ToWorklet): void {
    if (message.type === "retire") this.#isRetired = true;
    else if (message.type === "param") this.#runner?.setParam(message.key, message.value);
    else {
      this.#runner?.setStreamWanted(message.key, message.isWanted);
      this.#streams.add(message.key);
    }
  }

  process([input = []]: Float32Array[][], [output = []]: Float32Array[][]): boolean {
    this.#guarded(() => {
      if (!this.#runner) return;
      this.#runner.process(input, this.#outputs);
      for (const [channel, samples] of output.entries()) {
        samples.set(this.#outputs[channel] ?? this.#outputs[0] ?? []);
      }
      if (++this.#quanta % quantaPerFrame !== 0) return;
      for (const key of this.#streams) {
        const frame = this.#runner.takeStream(key);
        if (frame) this.port.postMessage({ type: "frame", key, frame } satisfies FromWorklet);
      }
    });
    return !this.#isRetired;
  }
}

export function register(name: string, load: () => Promise<{ default?: Reference }>): void {
  registerProcessor(
    name,
    class extends ReferenceProcessor {
      constructor() {
        super(load);
      }
    },
  );
}
