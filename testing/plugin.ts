import { setTimeout as sleep } from "node:timers/promises";
import type { Layout, PluginConfig } from "../config/plugin.js";
import type { Indication, Track } from "../web-ui/bridge/api.js";
import { type Audio, defaultSampleRate, frameCount, framesOf, type Samples } from "./audio.js";
import { Editor } from "./editor.js";
import { PluginCrashError, PluginError } from "./errors.js";
import {
  decodeEvent,
  type Edit,
  encodeEvents,
  type NoteEvent,
  type ParamEvent,
  resolveEvent,
} from "./events.js";
import type {
  Buses,
  Format,
  HostRequest,
  Identity,
  Parameter,
  ProcessStatus,
  StateStreamOptions,
} from "./info.js";
import { dropLatency } from "./measures.js";
import type { NativePlugin } from "./native.js";
import { HostedPage } from "./page.js";
import { type ParamRef, ParamTable, type ParamValues, type ValueOf } from "./params.js";
import {
  type ActivateOptions,
  type BlockReport,
  Player,
  type ProcessOptions,
  requireSuccess,
} from "./player.js";
import { type RealtimeViolation, toViolation } from "./realtime.js";
import { auxBuses, checkSource, feed, mainChannels, type Rendering, type RenderOptions } from "./render.js";
import { type EditorOptions, encodeColor, encodeIndication, type MenuRequest } from "./surroundings.js";

/** A loaded plugin. One thread plays both its main and its audio thread, so all but waiting is synchronous. */
export class Plugin<C extends PluginConfig = PluginConfig> {
  readonly path: string;
  readonly identity: Identity;
  readonly format: Format;
  /** Undefined for a binary that was loaded without one. */
  readonly config: C | undefined;
  readonly #native: NativePlugin;
  readonly #params: ParamTable;
  #player: Player | undefined;
  #page: HostedPage | undefined;
  #edits: Edit<C>[] = [];
  #events: NoteEvent[] = [];
  #requests: HostRequest[] = [];
  #violations: RealtimeViolation[] | undefined;

  /** Use `loadPlugin`. */
  constructor(path: string, native: NativePlugin, config: C | undefined) {
    this.path = path;
    this.identity = native.identity();
    this.format = this.identity.format;
    this.#native = native;
    this.config = config;
    this.#params = new ParamTable(native, config);
  }

  get params(): readonly Parameter[] {
    return this.#params.scan();
  }

  get buses(): Buses {
    return this.#native.ports();
  }

  /** In frames. Asking activates the plugin, if it is not active. */
  get latency(): number {
    return this.#timing().latency;
  }

  /** In frames, or Infinity. Asking activates the plugin, if it is not active. */
  get tail(): number {
    const { tail } = this.#timing();
    return tail === 2 ** 32 - 1 ? Infinity : tail;
  }

  param(param: ParamRef<C>): Parameter {
    return this.#params.find(param);
  }

  /** The plain value as a number: 0 or 1 for a bool, the index for a choice. */
  getParam(param: ParamRef<C>): number {
    return this.#native.paramValue(this.param(param).id);
  }

  /** Sets a value as a host does while no audio runs. */
  setParam<Key extends ParamRef<C>>(param: Key, value: ValueOf<C, Key>): void {
    this.flush([{ type: "param", param, value: value as number | boolean | string }]);
  }

  setParams(values: ParamValues<C>): void {
    const entries = Object.entries(values).filter(([, value]) => value !== undefined);
    this.flush(entries.map(([param, value]) => ({ type: "param", param, value }) as ParamEvent<C>));
  }

  /** The plugin's text for a plain value, which defaults to the current one. */
  paramToText(param: ParamRef<C>, value = this.getParam(param)): string | undefined {
    return this.#native.paramToText(this.param(param).id, value);
  }

  textToParam(param: ParamRef<C>, text: string): number | undefined {
    return this.#native.textToParam(this.param(param).id, text);
  }

  /** What the format carries for a plain value: normalized in VST3, and by its `clapRange` in CLAP. */
  toRawValue(param: ParamRef<C>, value: number): number {
    return this.#native.convertValue(this.param(param).id, value, false);
  }

  fromRawValue(param: ParamRef<C>, value: number): number {
    return this.#native.convertValue(this.param(param).id, value, true);
  }

  /** Exchanges parameter events with no audio: CLAP's `flush`, or an empty block in VST3. */
  flush(events: readonly ParamEvent<C>[] = []): void {
    const resolved = events.map((event) => resolveEvent(event as ParamEvent, this.#params));
    this.#native.flush(encodeEvents(resolved, Infinity));
  }

  /** Proposes channel counts for the main buses, and says whether the plugin took them. Deactivates it. */
  setLayout({ inputs, outputs }: Layout): boolean {
    this.deactivate();
    return this.#native.setLayout(inputs, outputs);
  }

  /** Proposes the layouts that suit a source with so many channels, unless the current one does. */
  fitLayout(channels: number): boolean {
    const { inputs, outputs } = this.buses;
    if (mainChannels(inputs) === channels && mainChannels(outputs) >= channels) return true;
    const layouts = [channels, mainChannels(outputs)].map((count) => ({ inputs: channels, outputs: count }));
    return layouts.some((layout) => this.setLayout(layout));
  }

  /** Readies the plugin for `process`, afresh. When it later asks for a restart, it gets one. */
  activate(options: ActivateOptions = {}): void {
    this.#activate(options);
  }

  deactivate(): void {
    this.#player = undefined;
    this.#native.deactivate();
  }

  /** Clears voices and delay lines, as a host does when the playhead jumps. */
  reset(): void {
    this.#active();
    this.#native.reset();
  }

  /** Plays the next stretch of a stream through the caller's arrays, and gives the last block's status. */
  process(options: ProcessOptions<C>): ProcessStatus {
    return this.#active().play(options as unknown as ProcessOptions);
  }

  /** Plays a whole piece of audio, by default from a fresh activation. */
  render(options: RenderOptions<C>): Rendering<Float32Array, C>;
  render(options: RenderOptions<C, 64> & { readonly precision: 64 }): Rendering<Float64Array, C>;
  render(options: RenderOptions<C, 32 | 64>): Rendering<Samples, C>;
  render(options: RenderOptions<C, 32 | 64>): Rendering<Samples, C> {
    this.#collect();
    const [edits, requests] = [this.#edits.length, this.#requests.length];
    const violations = this.#violations?.length;
    const events = this.#events.length;
    const { input } = options;
    const sidechains = [options.sidechain ?? []].flat();
    const source = input ?? sidechains[0];
    const { sampleRate, float64 } = this.#prepare(options, source).setup;
    const frames = framesOf(options, sampleRate) ?? (source && frameCount(source));
    if (frames === undefined)
      throw new TypeError("A render needs an input, or a length in frames or seconds");
    if (input) checkSource(input, sampleRate, "input");
    for (const sidechain of sidechains) checkSource(sidechain, sampleRate, "sidechain");

    const { inputs, outputs } = this.buses;
    const skipped = options.compensateLatency ? this.latency : 0;
    const allocate = (length: number): Samples[] =>
      Array.from({ length }, () => new (float64 ? Float64Array : Float32Array)(frames + skipped));
    const output = allocate(mainChannels(outputs));
    const extraOutputs = auxBuses(outputs).map(({ channels }) => allocate(channels));
    const blocks: BlockReport[] = [];
    this.process({
      ...options,
      frames: frames + skipped,
      input: input && feed(input.channels, mainChannels(inputs), "audio input"),
      sidechains: sidechains.map(({ channels }, i) =>
        feed(channels, auxBuses(inputs)[i]?.channels ?? 0, i === 0 ? "sidechain" : `sidechain ${i + 1}`),
      ),
      output,
      extraOutputs,
      onBlock: (block) => {
        blocks.push(block);
        (options.onBlock ?? requireSuccess)(block);
      },
    });
    this.#collect();
    const toAudio = (channels: Samples[]): Audio<Samples> => ({
      sampleRate,
      channels: channels.map((samples) => dropLatency(samples, skipped)),
    });
    return {
      ...toAudio(output),
      extraOutputs: extraOutputs.map(toAudio),
      blocks,
      events: this.#events.splice(events),
      edits: this.#edits.slice(edits),
      requests: this.#requests.slice(requests),
      realtimeViolations: this.#violations?.slice(violations),
    };
  }

  /** A Trimpot plugin's state loads in either format. */
  saveState(options: StateStreamOptions = {}): Uint8Array {
    return this.#native.saveState(options);
  }

  /** Throws if the plugin refuses it. Gives a line for each value that a Trimpot plugin could not keep. */
  loadState(state: Uint8Array, options: StateStreamOptions = {}): string[] {
    this.#collect();
    const before = this.#requests.length;
    this.#native.loadState(state, options);
    this.#collect();
    const logged = this.#requests.slice(before).filter(({ type }) => type === "log");
    return logged.flatMap(({ detail }) => /^the load dropped (.*)/s.exec(detail)?.[1] ?? []);
  }

  /**
   * Runs the main thread once: every timer, whether it is due or not, and any callback, flush or restart that
   * the plugin has asked for. Between blocks only callbacks and restarts run, so that renders repeat exactly.
   */
  pump(): void {
    this.#pump(true);
  }

  /** Runs the main thread in real time until the condition gives something truthy, and resolves to that. */
  async waitFor<T>(
    condition: () => T,
    { seconds = 20, what = `${condition}` }: { readonly seconds?: number; readonly what?: string } = {},
  ): Promise<NonNullable<T>> {
    for (const end = performance.now() + 1000 * seconds; ; await sleep(2)) {
      this.#pump(false);
      const value = condition();
      if (value) return value;
      if (performance.now() > end) throw new PluginError(`Waited ${seconds} s in vain for ${what}`);
    }
  }

  /** The gestures and values that the plugin has reported since the last call, or is waiting to. */
  takeEdits(): Edit<C>[] {
    this.#pump(false);
    this.#collect();
    return this.#edits.splice(0);
  }

  /** The notes and MIDI that the plugin has sent since the last call, but for those that `render` returned. */
  takeEvents(): NoteEvent[] {
    this.#collect();
    return this.#events.splice(0);
  }

  /** What the plugin has asked of the host since the last call. */
  takeRequests(): HostRequest[] {
    this.#collect();
    return this.#requests.splice(0);
  }

  /** All since it was loaded. Undefined if that was with `watchRealtime: false`. */
  get realtimeViolations(): readonly RealtimeViolation[] | undefined {
    this.#collect();
    return this.#violations;
  }

  /** Puts the plugin on a track, whether or not its editor is open. */
  setTrack({ name = "", color }: Track): void {
    this.#native.setTrack(name, encodeColor(color));
  }

  /** Says that a parameter is automated or mapped, or with `{}` that it is neither. VST3 has no way to. */
  setIndication(param: ParamRef<C>, indication: Indication): void {
    if (this.format === "vst3") throw new PluginError("VST3 has no indications, so load the CLAP");
    this.#native.setIndication(this.param(param).id, encodeIndication(indication));
  }

  /** The menus that the editor has asked the host for since the last call. */
  takeMenuRequests(): MenuRequest<C>[] {
    return this.#native
      .takeMenuRequests()
      .map(({ paramId, x, y }) => ({ param: this.#params.refOf(paramId) as ParamRef<C>, x, y }));
  }

  /** Opens the editor with no window, for its files and raw messages. CLAP only. */
  openPage(options?: EditorOptions): HostedPage {
    this.#page = new HostedPage(this.#native, () => this.#pump(false), options);
    return this.#page;
  }

  /** Opens a Trimpot plugin's editor with no window, and acts as its page. CLAP only. */
  async openEditor(options?: EditorOptions): Promise<Editor<C>> {
    const editor = new Editor<C>(this.openPage(options), {
      config: this.config,
      params: this.#params,
      pump: () => this.pump(),
      waitFor: (condition, options) => this.waitFor(condition, options),
    });
    await Promise.race([editor.bridge.ready, editor.page.ended]);
    return editor;
  }

  /** Otherwise it is destroyed when it is garbage collected, or when Node exits. */
  close(): void {
    try {
      this.#page?.close();
    } catch (error) {
      // An earlier crash has been reported already.
      if (error instanceof PluginCrashError) throw error;
    }
    this.#native.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #activate(options: ActivateOptions): Player {
    this.#player = undefined;
    this.#player = new Player(this.#native, this.#params, options);
    return this.#player;
  }

  #active(): Player {
    return this.#player ?? this.#activate({});
  }

  #timing(): { latency: number; tail: number } {
    this.#active().restartIfWanted();
    return this.#native.timing();
  }

  #prepare(options: RenderOptions<C, 32 | 64>, source: Audio<Samples> | undefined): Player {
    const { input, layout, params, blockSize } = options;
    if (options.continue && this.#player) {
      if (params) this.setParams(params);
      if (blockSize !== undefined) this.#player.setBlockSize(blockSize);
      return this.#player;
    }
    this.deactivate();
    if (layout && !this.setLayout(layout)) {
      throw new PluginError(
        `${this.identity.name} refuses ${layout.inputs} inputs with ${layout.outputs} outputs`,
      );
    }
    if (input && !layout) this.fitLayout(input.channels.length);
    if (params) this.setParams(params);
    return this.#activate({
      ...options,
      sampleRate: options.sampleRate ?? source?.sampleRate ?? defaultSampleRate,
    });
  }

  #pump(expireTimers: boolean): void {
    this.#native.pump(expireTimers);
    this.#player?.restartIfWanted();
    this.#page?.deliver();
  }

  #collect(): void {
    for (const sent of this.#native.takeEvents()) {
      const event = decodeEvent(sent, this.#params);
      if ("param" in event) this.#edits.push(event as Edit<C>);
      else this.#events.push(event);
    }
    for (const request of this.#native.takeRequests()) this.#requests.push(request);
    const violations = this.#native.takeViolations();
    if (!violations) return;
    this.#violations ??= [];
    this.#violations.push(...violations.map(toViolation));
  }
}
