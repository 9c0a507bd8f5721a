/** What any plugin should get right, whoever wrote it. */
import { type Audio, channel } from "../audio.js";
import { compareAudio, describeMismatch, findNonFinite } from "../compare.js";
import type { AutomationPoint, Note } from "../events.js";
import type { Parameter } from "../info.js";
import { peak } from "../measures.js";
import type { Plugin } from "../plugin.js";
import { seededRandom } from "../random.js";
import { describeViolations } from "../realtime.js";
import { auxBuses, mainChannels, type RenderOptions } from "../render.js";
import { impulse, noise } from "../signals.js";
import { otherDelay } from "./latency.js";
import { makeCalls, openLiveEditor } from "./live-editor.js";

export interface Verdict {
  readonly status: "passed" | "warning" | "failed" | "skipped";
  readonly detail?: string;
}

export interface Check {
  readonly name: string;
  /** `load` gives a new instance each time. */
  run(load: () => Promise<Plugin>, seed: number): Promise<Verdict>;
}

const passed: Verdict = { status: "passed" };
const failed = (...lines: string[]): Verdict => ({ status: "failed", detail: lines.join("\n") });
const frames = 24000;

const settable = (plugin: Plugin): Parameter[] =>
  plugin.params.filter(({ readOnly, midiMapped }) => !readOnly && !midiMapped);

function valueAt({ min, max, stepCount }: Parameter, proportion: number): number {
  return stepCount > 0
    ? min + (Math.round(proportion * stepCount) * (max - min)) / stepCount
    : Math.min(max, min + proportion * (max - min));
}

/** Bypass stays off, or it would hide everything. */
function randomise(plugin: Plugin, seed: number): Plugin {
  const random = seededRandom(seed);
  const parameters = settable(plugin).filter(({ bypass }) => !bypass);
  plugin.flush(
    parameters.map((parameter) => ({
      type: "param",
      param: parameter.id,
      value: valueAt(parameter, 0.05 + 0.9 * random()),
    })),
  );
  return plugin;
}

/** A quarter of the points are at the ends of the range, where faults gather. */
function randomAutomation(plugin: Plugin, seed: number): AutomationPoint[] {
  const random = seededRandom(seed);
  const parameters = settable(plugin).filter(({ automatable }) => automatable);
  const each = Math.max(2, Math.min(40, Math.floor(2000 / parameters.length)));
  return parameters.flatMap((parameter) =>
    Array.from({ length: each }, () => ({
      param: parameter.id,
      frame: Math.floor(random() * frames),
      value: valueAt(parameter, random() < 0.25 ? Math.round(random()) : random()),
    })),
  );
}

/** Noise on every input, and notes if it takes them. */
function stimulus(plugin: Plugin, seed: number, sampleRate = 48000): RenderOptions {
  const { inputs, noteInputs } = plugin.buses;
  const random = seededRandom(seed);
  const source = (channels: number, i = -1): Audio =>
    noise({ frames, sampleRate, channels, seed: seed + i, amplitude: 0.25 });
  const notes = Array.from(
    { length: noteInputs.length > 0 ? 12 : 0 },
    (_, i): Note => ({
      key: 36 + 4 * i,
      frame: Math.floor((random() * frames) / 2),
      frames: 1 + Math.floor((random() * frames) / 3),
      velocity: 0.2 + 0.8 * random(),
    }),
  );
  return {
    frames,
    sampleRate,
    input: mainChannels(inputs) > 0 ? source(mainChannels(inputs)) : undefined,
    sidechain: auxBuses(inputs).map(({ channels }, i) => source(Math.max(channels, 1), i)),
    notes,
  };
}

function difference(actual: Audio, expected: Audio): string[] | undefined {
  const mismatch = compareAudio(actual, expected);
  return mismatch && describeMismatch(mismatch, actual.sampleRate);
}

const blockSizes: Check = {
  name: "block-size independence",
  async run(load, seed) {
    const render = async (blockSize: RenderOptions["blockSize"], automated = false): Promise<Audio> => {
      using plugin = randomise(await load(), seed);
      const automation = automated ? randomAutomation(plugin, seed) : [];
      return plugin.render({ ...stimulus(plugin, seed), automation, blockSize, maxFrames: 4096 });
    };
    const usual = await render(512);
    if (usual.channels.length === 0) return { status: "skipped", detail: "It has no audio output." };
    if (findNonFinite(usual)) return { status: "skipped", detail: "Its output is not finite." };
    if (difference(await render(512), usual))
      return { status: "skipped", detail: "Its output differs between identical runs." };
    for (const [label, blockSize] of [
      ["1 frame", 1],
      ["4096 frames", 4096],
      ["random sizes", { seed }],
    ] as const) {
      const lines = difference(await render(blockSize), usual);
      if (lines) return failed(`Blocks of ${label} give other audio than blocks of 512.`, ...lines);
    }
    if (!difference(await render({ seed }, true), await render(512, true))) return passed;
    return {
      status: "warning",
      detail: "Under automation the audio depends on the block size, so automation is not sample-accurate.",
    };
  },
};

const stateRoundTrip: Check = {
  name: "state round trip",
  async run(load, seed) {
    const source = randomise(await load(), seed);
    const options = stimulus(source, seed);
    // Some plugins take their parameters only along with audio.
    const original = source.render(options);
    const isRepeatable = !difference(randomise(await load(), seed).render(options), original);
    const state = source.saveState();
    for (const stream of [{}, { maxBytesPerCall: 23 }]) {
      const how = stream.maxBytesPerCall ? " through a stream that moves a few bytes a call" : "";
      const target = randomise(await load(), seed + 1);
      try {
        target.loadState(stream.maxBytesPerCall ? source.saveState(stream) : state, stream);
      } catch (error) {
        if (!how || (error as Error).name !== "PluginError") throw error;
        return {
          status: source.format === "clap" ? "failed" : "warning",
          detail: `${(error as Error).message}${how}.`,
        };
      }
      const lost = settable(source).flatMap(({ id, name, min, max }) => {
        const [saved, loaded] = [source.getParam(id), target.getParam(id)];
        return Math.abs(saved - loaded) <= 1e-6 * Math.abs(max - min)
          ? []
          : `${name} was saved as ${saved}, and loaded as ${loaded}${how}.`;
      });
      if (lost.length > 0) return failed(...lost.slice(0, 5));
      const lines = isRepeatable && difference(target.render(options), original);
      if (lines) return failed(`It sounds different after its state is loaded${how}.`, ...lines);
    }
    return isRepeatable
      ? passed
      : { ...passed, detail: "Values only: its output differs between identical runs." };
  },
};

const textRoundTrip: Check = {
  name: "text round trip",
  async run(load) {
    const plugin = await load();
    const faults: string[] = [];
    let tried = 0;
    for (const parameter of settable(plugin)) {
      const { id, name, stepCount } = parameter;
      const steps = stepCount > 0 ? Math.min(stepCount, 100) : 100;
      const trips = Array.from({ length: steps + 1 }, (_, step) => valueAt(parameter, step / steps)).flatMap(
        (start) => {
          const text = plugin.paramToText(id, start);
          return text === undefined ? [] : { start, text, value: plugin.textToParam(id, text) };
        },
      );
      // Reading text is optional, but not by halves.
      if (trips.every(({ value }) => value === undefined)) continue;
      tried++;
      // Text with more digits than a float holds may differ in its last one.
      const isNear = (a: number, b: number): boolean =>
        Math.abs(a - b) <= 1e-6 * Math.abs(parameter.max - parameter.min);
      const bad = trips.find(
        ({ start, text, value }) =>
          value === undefined || (!isNear(start, value) && plugin.paramToText(id, value) !== text),
      );
      if (!bad) continue;
      const outcome =
        bad.value === undefined
          ? "is not understood"
          : `comes back as "${plugin.paramToText(id, bad.value)}"`;
      faults.push(`${name}: "${bad.text}" ${outcome}.`);
    }
    if (tried === 0) return { status: "skipped", detail: "No parameter reads text." };
    return faults.length > 0 ? failed(...faults.slice(0, 5)) : passed;
  },
};

const realtimeSafety: Check = {
  name: "realtime safety",
  async run(load, seed) {
    const plugin = await load();
    const options = {
      ...stimulus(plugin, seed),
      automation: randomAutomation(plugin, seed),
      blockSize: { seed },
    };
    plugin.render(options);
    plugin.reset();
    plugin.render({ ...options, continue: true });
    const wasSafe = !plugin.realtimeViolations?.length;
    const editor = wasSafe ? await openLiveEditor(plugin) : undefined;
    if (editor) {
      plugin.render({ ...options, continue: true });
      await makeCalls(editor);
      plugin.render({ ...options, continue: true });
    }
    const violations = plugin.realtimeViolations ?? [];
    if (violations.length > 0) {
      const when = editor ? ["With the editor open, its streams wanted and its calls made:"] : [];
      return failed(...when, describeViolations(violations));
    }
    const broken = plugin.takeRequests().filter(({ type }) => type === "violation");
    if (broken.length > 0) return failed(...new Set(broken.map(({ detail }) => `${detail}.`)));
    return plugin.format === "vst3"
      ? {
          ...passed,
          detail: "With the editor closed. To check its streams and calls too, validate the CLAP.",
        }
      : passed;
  },
};

const reportedLatency: Check = {
  name: "reported latency",
  async run(load, seed) {
    // The impulse comes once any fade-in is over.
    const at = frames / 4;
    let verdict: Verdict = { status: "skipped", detail: "It gives no repeatable answer to an impulse." };
    for (const settings of ["default", "random"]) {
      const render = async (amplitude: number): Promise<[Float32Array, number] | undefined> => {
        using plugin = await load();
        const channels = mainChannels(plugin.buses.inputs);
        if (channels === 0 || mainChannels(plugin.buses.outputs) === 0) return undefined;
        if (settings === "random") randomise(plugin, seed);
        const output = plugin.render({ input: impulse({ frames: 2 * frames, channels, at, amplitude }) });
        return [channel(output), plugin.latency];
      };
      const [rest, struck] = [await render(0), await render(0.25)];
      if (!rest || !struck) return { status: "skipped", detail: "No audio passes through it." };
      const [output, latency] = struck;
      const response = output.map((sample, i) => sample - (rest[0][i] ?? 0));
      if (peak(response.subarray(0, at)) !== 0 || !(peak(response) > 0)) continue;
      const delay = otherDelay(response.subarray(at), latency);
      verdict = passed;
      if (delay === undefined) continue;
      return {
        status: "warning",
        detail:
          `With ${settings} values it reports a latency of ${latency} frames, and delays an impulse by ${delay}.\n` +
          "Unless that delay is the effect, report it with setLatency, so that hosts keep tracks in time.",
      };
    }
    return verdict;
  },
};

const finiteOutput: Check = {
  name: "finite output under random automation",
  async run(load, seed) {
    const plugin = await load();
    for (const [i, sampleRate] of [22050, 44100, 48000, 96000, 192000].entries()) {
      const automation = randomAutomation(plugin, seed + i);
      const output = plugin.render({
        ...stimulus(plugin, seed + i, sampleRate),
        automation,
        blockSize: { seed },
      });
      const found = [output, ...output.extraOutputs].map(findNonFinite).find(Boolean);
      if (found) return failed(`At ${sampleRate} Hz its output holds ${found}.`);
    }
    return passed;
  },
};

export const checks: readonly Check[] = [
  blockSizes,
  stateRoundTrip,
  textRoundTrip,
  realtimeSafety,
  finiteOutput,
  reportedLatency,
];
