import { describeParams } from "../config/param-info.js";
import type { PluginConfig } from "../config/plugin.js";
import type { Reference } from "../core/reference/reference.js";
import { ReferenceRunner } from "../core/reference/reference-runner.js";
import { type Audio, defaultSampleRate, frameCount, framesOf } from "./audio.js";
import type { ParamLookup } from "./params.js";
import { checkSource, type RenderOptions } from "./render.js";
import { type Schedule, Timeline } from "./timeline.js";

const blockFrames = 512;

function lookUpIn(config: PluginConfig): ParamLookup {
  const infos = describeParams(config);
  const find = (ref: string | number): (typeof infos)[number] => {
    const info = infos.find(({ key, id }) => key === ref || id === ref);
    if (!info) throw new RangeError(`${config.name} has no parameter "${ref}"`);
    return info;
  };
  return {
    find,
    plainValue({ id }, value) {
      const plain =
        typeof value === "string" ? find(id).labels.find(({ text }) => text === value)?.value : Number(value);
      if (plain === undefined) throw new RangeError(`${find(id).name} has no value "${value}"`);
      return plain;
    },
  };
}

/** Renders with a TypeScript reference engine, from the same options as `Plugin.render`, for a null test. */
export function renderReference<C extends PluginConfig>(
  reference: Reference<C>,
  options: NoInfer<RenderOptions<C>>,
): Audio {
  const unsupported = (["notes", "events", "sidechain", "transport", "continue"] as const).find(
    (key) => options[key],
  );
  if (unsupported)
    throw new TypeError(
      `A reference engine gets audio and parameters only, and cannot take "${unsupported}"`,
    );
  const { input, params = {} } = options;
  const sampleRate = options.sampleRate ?? input?.sampleRate ?? defaultSampleRate;
  const frames = framesOf(options, sampleRate) ?? (input && frameCount(input));
  if (frames === undefined) throw new TypeError("A render needs an input, or a length in frames or seconds");
  if (input) checkSource(input, sampleRate, "input");
  const layouts = reference.config.audio?.layouts;
  const layout =
    options.layout ?? layouts?.find(({ inputs }) => inputs === input?.channels.length) ?? layouts?.[0];
  const count = layout?.outputs ?? input?.channels.length ?? 2;

  const runner = new ReferenceRunner(reference, { sampleRate, maxFrames: blockFrames, channels: count });
  for (const [key, value] of Object.entries(params)) {
    if (value !== undefined) runner.setParam(key, value as number | boolean | string);
  }
  const timeline = new Timeline();
  timeline.add({ automation: options.automation } as Schedule, lookUpIn(reference.config), 0);
  const sources = input?.channels.map((samples) => new Float32Array(samples)) ?? [];
  const channels = Array.from({ length: count }, () => new Float32Array(frames));
  for (let start = 0; start < frames; start += blockFrames) {
    const part = (samples: Float32Array): Float32Array => samples.subarray(start, start + blockFrames);
    const events = timeline
      .take(start + blockFrames)
      .map(({ frame, id, value }) => ({ frame: frame - start, param: id, value }));
    runner.process(sources.map(part), channels.map(part), events);
  }
  return { sampleRate, channels };
}
