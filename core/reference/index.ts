/** `trimpot/dsp`: the DSP twins, and reference engines. Runs in Node, in a page and in an AudioWorklet. */
export * from "../../dsp/reference/index.js";
export type {
  Reference,
  ReferenceBlock,
  ReferenceContext,
  ReferenceEngine,
  ReferenceParams,
  ReferenceStream,
} from "./reference.js";
export { defineReference } from "./reference.js";
export type { ReferenceParamEvent, ReferenceRunnerOptions } from "./reference-runner.js";
export { ReferenceRunner } from "./reference-runner.js";
