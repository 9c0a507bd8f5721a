/** Streams a file through a plugin, in constant memory. */
import { statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { UsageError, UserError } from "../../common/errors.js";
import { readWhole } from "../../common/input.js";
import { defaultSampleRate } from "../../testing/audio.js";
import { AudioFileReader } from "../../testing/files/reader.js";
import { AudioFileWriter, type BitDepth, outputFormat } from "../../testing/files/writer.js";
import { openBinary } from "../../testing/load.js";
import { peak } from "../../testing/measures.js";
import { loadAddon } from "../../testing/native.js";
import type { PlayOptions } from "../../testing/player.js";
import type { Plugin } from "../../testing/plugin.js";
import { auxBuses, feed, mainChannels } from "../../testing/render.js";
import type { Automation } from "./automation-file.js";
import { Feed } from "./feed.js";
import { isMidiFile, type MidiSong, readMidiFile } from "./midi-file.js";
import { findWritable, parseSetting } from "./setting.js";

export interface RenderFileOptions {
  readonly plugin: string;
  /** An audio file, or a MIDI file. */
  readonly input: string;
  readonly output: string;
  readonly id?: string;
  readonly set?: readonly (readonly [name: string, value: string])[];
  readonly state?: string;
  readonly automation?: string;
  readonly midi?: string;
  readonly sidechain?: string;
  readonly tempo?: number;
  /** Seconds, or true for as long as the plugin rings. Default: true for a MIDI input, else none. */
  readonly tail?: number | boolean;
  readonly latencyCompensation?: boolean;
  readonly bits?: BitDepth;
  readonly channels?: number;
  readonly rate?: number;
  readonly blockSize?: number;
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  onProgress?(seconds: number, total: number | undefined): void;
}

export interface RenderedFile {
  readonly frames: number;
  readonly sampleRate: number;
  readonly channels: number;
  readonly latency: number;
  readonly warnings: readonly string[];
}

const chunkFrames = 16384;
/** For a plugin that does not say how long it rings, or says for ever. */
const maxTailSeconds = 60;
const silenceLevel = 1e-6;

const allocate = (length: number, frames: number): Float32Array[] =>
  Array.from({ length }, () => new Float32Array(frames));

function refuseOverwriting(output: string, inputs: readonly (string | undefined)[]): void {
  const identify = (path: string): string | undefined => {
    try {
      const { dev, ino } = statSync(path, { bigint: true });
      return `${dev}:${ino}`;
    } catch {
      return undefined;
    }
  };
  const target = identify(output);
  const same = target && inputs.find((path) => path && identify(path) === target);
  if (same) throw new UserError(`The output would overwrite the input, ${same}. Give it another name.`);
}

/** Sets the layout and the starting values, and gives what is to be played. */
async function prepare(
  plugin: Plugin,
  options: RenderFileOptions,
  sampleRate: number,
  source: AudioFileReader | undefined,
  warn: (text: string) => void,
): Promise<{ song?: MidiSong; automation?: Automation }> {
  if (options.state) plugin.loadState(readWhole(options.state, 1024));
  const inputs = source?.channels ?? mainChannels(plugin.buses.inputs);
  const exact = options.channels !== undefined && plugin.setLayout({ inputs, outputs: options.channels });
  if (source && !exact) plugin.fitLayout(source.channels);

  const midiPath = source ? options.midi : options.input;
  const song =
    midiPath === undefined ? undefined : readMidiFile(midiPath, { sampleRate, tempo: options.tempo, warn });
  if (song && plugin.buses.noteInputs.length === 0)
    throw new UserError(`${plugin.identity.name} takes no MIDI`);
  if (!song && mainChannels(plugin.buses.inputs) === 0 && plugin.buses.noteInputs.length > 0) {
    throw new UserError(`${plugin.identity.name} has no audio input. Give it a MIDI file as the input.`);
  }
  plugin.flush(
    (options.set ?? []).map(([name, text]) => {
      const parameter = findWritable(plugin, name);
      return { type: "param", param: parameter.id, value: parseSetting(plugin, parameter, text) };
    }),
  );
  if (!options.automation) return { song };
  const frames = source ? source.frames : song?.frames;
  // Only a render with automation pays for loading the CSV parser.
  const { readAutomationFile } = await import("./automation-file.js");
  return { song, automation: readAutomationFile(options.automation, { plugin, sampleRate, frames, warn }) };
}

/** What to write for the plugin's output: itself, its mix to mono, or its one channel repeated. */
function mapChannels(
  output: readonly Float32Array[],
  channels: number,
): { mapped: readonly Float32Array[]; update(frames: number): void } {
  if (output.length === channels || output.length === 1)
    return { mapped: feed(output, channels, "output"), update() {} };
  if (channels !== 1)
    throw new UserError(
      `The plugin gives ${output.length} channels, not ${channels}. Add --channels ${output.length}.`,
    );
  const mono = new Float32Array(output[0]?.length ?? 0);
  const update = (frames: number): void => {
    for (let i = 0; i < frames; i++) {
      let sum = 0;
      for (const samples of output) sum += samples[i] as number;
      mono[i] = sum / output.length;
    }
  };
  return { mapped: [mono], update };
}

async function stream(
  options: RenderFileOptions,
  onExit: (cleanUp: () => void) => void,
): Promise<RenderedFile> {
  const format = outputFormat(options.output, options.bits);
  const fromMidi = isMidiFile(options.input);
  if (fromMidi && options.midi) throw new UsageError("The input is a MIDI file already, so leave out --midi");
  refuseOverwriting(options.output, [
    options.input,
    options.sidechain,
    options.midi,
    options.automation,
    options.state,
  ]);
  const warnings = new Set<string>();
  const warn = (text: string): void => void warnings.add(text);
  const addon = await loadAddon();
  const [source, sidechain] = [fromMidi ? undefined : options.input, options.sidechain].map((path) => {
    const reader = path === undefined ? undefined : new AudioFileReader(addon, path, warn);
    onExit(() => reader?.close());
    return reader;
  });
  const sampleRate = source?.sampleRate ?? options.rate ?? sidechain?.sampleRate ?? defaultSampleRate;
  if (options.rate !== undefined && options.rate !== sampleRate) {
    throw new UserError(
      `${options.input} is at ${sampleRate} Hz, and render does not resample. --rate is for a MIDI input.`,
    );
  }
  if (sidechain && sidechain.sampleRate !== sampleRate) {
    throw new UserError(
      `The sidechain is at ${sidechain.sampleRate} Hz, but the render is at ${sampleRate} Hz`,
    );
  }

  const plugin = await openBinary(options.plugin, {
    id: options.id,
    timeoutSeconds: options.timeout,
    watchRealtime: false,
  });
  onExit(() => plugin.close());
  const { song, automation } = await prepare(plugin, options, sampleRate, source, warn);
  const midiFrames = song?.frames ?? 0;
  const blockSize = options.blockSize ?? 512;
  plugin.activate({ sampleRate, blockSize, offline: true });
  plugin.pump();

  const { inputs, outputs } = plugin.buses;
  if (mainChannels(outputs) === 0) throw new UserError(`${plugin.identity.name} has no audio output`);
  const capacity = blockSize * Math.ceil(chunkFrames / blockSize);
  const sourceChannels = allocate(source?.channels ?? 0, capacity);
  const sidechainChannels = allocate(sidechain?.channels ?? 0, capacity);
  const hears = source && mainChannels(inputs) > 0;
  const buffers = {
    input: hears ? feed(sourceChannels, mainChannels(inputs), "audio input") : [],
    sidechains: sidechain ? [feed(sidechainChannels, auxBuses(inputs)[0]?.channels ?? 0, "sidechain")] : [],
    output: allocate(mainChannels(outputs), capacity),
  };
  const channels =
    options.channels ??
    (hears && (source.channels === 1 || buffers.output.length === 1)
      ? source.channels
      : buffers.output.length);
  const { mapped, update } = mapChannels(buffers.output, channels);

  const { tail = fromMidi } = options;
  const expected = source ? source.frames : midiFrames;
  const longestTail =
    tail === true
      ? Math.max(maxTailSeconds * sampleRate, plugin.tail === Infinity ? 0 : plugin.tail)
      : Number(tail) * sampleRate;
  const writer = new AudioFileWriter(addon, options.output, {
    ...format,
    sampleRate,
    channels,
    frames: (expected ?? Infinity) + longestTail,
  });
  onExit(() => writer.discard());

  const midiFeed = new Feed(options.midi ?? options.input, song?.items);
  const automationFeed = new Feed(options.automation, automation?.changes);
  let latency: number | undefined;
  let [played, written, yieldedAt] = [0, 0, performance.now()];
  const due = (frames: number): PlayOptions | undefined => {
    if (played > 0 && !song && !automation) return undefined;
    const midi = midiFeed.take(played, frames, blockSize);
    return {
      automation: automationFeed.take(played, frames, blockSize),
      events: midi.filter((item) => "type" in item),
      transport: [
        ...(played === 0 ? [{ tempo: options.tempo }] : []),
        ...midi.filter((item) => !("type" in item)),
      ],
    };
  };
  /** Plays the source's next frames, or silence once it has ended. */
  const play = async (frames: number): Promise<void> => {
    const heard = sidechain?.read(sidechainChannels, frames) ?? 0;
    for (const samples of sidechainChannels) samples.fill(0, heard);
    plugin.process({ ...buffers, ...due(frames), frames });
    // A first block may bring a setting that changes the latency, so it is read only now.
    latency ??= options.latencyCompensation === false ? 0 : plugin.latency;
    update(frames);
    const start = Math.min(frames, Math.max(0, latency - played));
    if (format.bits !== "float" && mapped.some((samples) => peak(samples.subarray(start, frames)) > 1)) {
      warn("The output clipped. Lower the level, or write a float WAV.");
    }
    writer.write(mapped, start, frames);
    played += frames;
    written += frames - start;
    if (performance.now() - yieldedAt < 50) return;
    plugin.pump();
    plugin.takeEdits();
    plugin.takeEvents();
    const total =
      expected === undefined ? undefined : expected / sampleRate + (tail === true ? 0 : Number(tail));
    options.onProgress?.(written / sampleRate, total);
    await setImmediate();
    options.signal?.throwIfAborted();
    yieldedAt = performance.now();
  };
  const playSilence = async (frames: number): Promise<number> => {
    for (const samples of sourceChannels) samples.fill(0);
    let loudest = 0;
    for (let left = frames; left > 0; left -= capacity) {
      await play(Math.min(left, capacity));
      loudest = Math.max(loudest, ...buffers.output.map((samples) => peak(samples.subarray(0, left))));
    }
    return loudest;
  };

  for (
    let frames = source?.read(sourceChannels, capacity);
    frames;
    frames = source?.read(sourceChannels, capacity)
  )
    await play(frames);
  // Events on a MIDI file's last frame, such as its last note off, need that frame played.
  if (fromMidi) await playSilence(midiFrames + 1);
  await playSilence(latency ?? 0);
  if (tail !== true) await playSilence(Math.round(Number(tail) * sampleRate));
  else if (plugin.tail > 0 && plugin.tail < Infinity) await playSilence(plugin.tail);
  else {
    let seconds = 0;
    while (seconds < maxTailSeconds && (await playSilence(sampleRate)) >= silenceLevel) seconds++;
    if (seconds === maxTailSeconds)
      warn(`The tail was cut after ${seconds} s. Give --tail a length to keep more.`);
  }
  if (latency !== undefined && options.latencyCompensation !== false && plugin.latency !== latency) {
    warn(
      `The latency changed from ${latency} to ${plugin.latency} frames, and only the first is compensated.`,
    );
  }
  const seconds = (frame: number): string => `${Number((frame / sampleRate).toFixed(3))} s`;
  const tooLate = (frame: number): string =>
    `at ${seconds(frame)}, after the render's end at ${seconds(written)}`;
  if (automation && automation.last.frame > written)
    warn(
      `${options.automation}, line ${automation.last.line}: this point is ${tooLate(automation.last.frame)}.`,
    );
  if (song && song.lastNoteFrame > written)
    warn(
      `${options.midi}: its last note is ${tooLate(song.lastNoteFrame)}. Add --tail with a length to hear it.`,
    );
  writer.commit();
  return { frames: written, sampleRate, channels, latency: latency ?? 0, warnings: [...warnings] };
}

export async function renderFile(options: RenderFileOptions): Promise<RenderedFile> {
  const cleanUps: (() => void)[] = [];
  try {
    return await stream(options, (cleanUp) => cleanUps.unshift(cleanUp));
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
}
