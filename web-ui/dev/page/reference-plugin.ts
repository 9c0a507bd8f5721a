/** With `--reference` there is no C++, so this plays the runtime's part, and the worklet the engine's. */
import { contractHash } from "../../../config/contract.js";
import { clampValue, describeParams, type ParamInfo, plainValue } from "../../../config/param-info.js";
import { formatValue, parseValue } from "../../../config/param-text.js";
import type { Size } from "../../../config/plugin.js";
import type { Indication, Track } from "../../bridge/api.js";
import {
  protocolVersion,
  type Reader,
  splitPacket,
  ToPage,
  ToPlugin,
  Writer,
} from "../../bridge/protocol.js";
import { writeSurroundings } from "../../bridge/surroundings.js";
import type { EngineReport, EngineRequest, ProjectMessage, ToWorklet } from "../messages.js";
import { choiceTexts, restoreValues, type StoredValues } from "./stored-values.js";

interface State extends StoredValues {
  uiState: string;
  size?: Size | undefined;
}

function parseState(text: string): State {
  const { values, choices, uiState, size }: State = JSON.parse(text);
  const numbers = [...Object.values(values), ...(size ? [size.width, size.height] : [])];
  if (typeof uiState !== "string" || !numbers.every(Number.isFinite)) throw new TypeError("Not a state");
  return { values, choices, uiState, size };
}

export class ReferencePlugin {
  readonly #params: readonly ParamInfo[];
  readonly #streams: readonly string[];
  /** Frames that the editor has yet to draw, for each stream that it wants. */
  readonly #unseen = new Map<number, number>();
  readonly #stopTimers: ReturnType<typeof setTimeout>[] = [];
  readonly #gestures = new Set<ParamInfo>();
  readonly #storageKey: string;
  readonly #state: State = { values: {}, uiState: "" };
  readonly #surroundings = {
    hasParamMenu: true,
    track: {} as Track,
    indications: new Map<number, Indication>(),
  };
  #preset = "";

  /** It takes up the state that the last one in this tab left. */
  constructor(
    private readonly project: ProjectMessage,
    private readonly report: (report: EngineReport) => void,
    private readonly toWorklet: (message: ToWorklet) => void,
  ) {
    const { config } = project;
    this.#params = describeParams(config);
    this.#streams = Object.keys(config.streams ?? {});
    this.#storageKey = `trimpot:${config.id}`;
    const kept = sessionStorage.getItem(this.#storageKey);
    this.#load(kept ? parseState(kept) : { values: {}, uiState: "" });
  }

  /** Leaves the state for the next one, after a reload or a change of the config. */
  keep(): void {
    try {
      sessionStorage.setItem(this.#storageKey, this.#stateText());
    } catch {
      this.report({ type: "notice", text: "The UI state is too large for the browser to keep" });
      sessionStorage.setItem(this.#storageKey, this.#stateText(""));
    }
  }

  /** Tells a new worklet all that it has missed. */
  greetWorklet(): void {
    for (const [key, value] of Object.entries(this.#state.values))
      this.toWorklet({ type: "param", key, value });
    for (const [index, key] of this.#streams.entries()) {
      this.toWorklet({ type: "want", key, isWanted: this.#unseen.has(index) });
    }
  }

  publish(key: string, frame: Float32Array): void {
    const index = this.#streams.indexOf(key);
    const unseen = this.#unseen.get(index);
    clearTimeout(this.#stopTimers[index]);
    this.#stopTimers[index] = setTimeout(() => this.#post(new Writer(ToPage.streamStopped).u32(index)), 500);
    if (unseen === undefined || unseen >= 6) return;
    this.#unseen.set(index, unseen + 1);
    this.#post(new Writer(ToPage.frame).u32(index).bytes(new Uint8Array(frame.buffer)));
  }

  handle(request: EngineRequest): void {
    if (request.type === "packet") {
      for (const message of splitPacket(request.bytes)) this.#receive(message);
    } else if (request.type === "automate") {
      const info = this.#params.find(({ key }) => key === request.key);
      if (info) this.#announce(info, request.value);
    } else if (request.type === "track" || request.type === "indicate") {
      if (request.type === "track") this.#surroundings.track = request.track;
      else {
        const info = this.#params.find(({ key }) => key === request.key);
        if (info) this.#surroundings.indications.set(info.id, request.indication);
      }
      this.#post(writeSurroundings(new Writer(ToPage.surroundings), this.#surroundings));
    } else if (request.type === "resize") {
      this.#resize(request.size);
    } else if (request.type === "saveState") {
      this.report({ type: "state", bytes: new TextEncoder().encode(this.#stateText()) });
    } else if (request.type === "loadState") {
      try {
        this.#load(parseState(new TextDecoder().decode(request.bytes)));
        this.report({ type: "notice", text: "Loaded the state" });
      } catch {
        this.report({ type: "notice", text: "The state was refused: it was not saved with --reference" });
      }
    }
  }

  #post(message: Writer): void {
    this.report({ type: "packet", bytes: message.finish() });
  }

  #set(info: ParamInfo, wanted: number): number {
    const value = clampValue(info, wanted);
    this.#state.values[info.key] = value;
    this.toWorklet({ type: "param", key: info.key, value });
    return value;
  }

  #announce(info: ParamInfo, wanted: number): void {
    this.#post(new Writer(ToPage.param).u32(info.id).f64(this.#set(info, wanted)));
  }

  #stateText(uiState = this.#state.uiState): string {
    return JSON.stringify({
      ...this.#state,
      choices: choiceTexts(this.#params, this.#state.values),
      uiState,
    });
  }

  #load({ uiState, size, ...stored }: State): void {
    const { values, dropped } = restoreValues(this.project.config, stored);
    for (const info of this.#params) this.#announce(info, values.get(info.key) ?? info.default);
    if (dropped.length > 0)
      this.report({ type: "notice", text: `Could not keep the value of ${dropped.join(", ")}` });
    this.#state.uiState = uiState;
    this.#post(new Writer(ToPage.uiState).text(uiState));
    this.report({ type: "values", values: this.#state.values });
    const { editor } = this.project.config;
    if (editor) this.report({ type: "size", size: editor });
    if (size) this.#resize(size);
  }

  #resize(wanted: Size): boolean {
    const {
      config: { editor },
      sizes,
    } = this.project;
    if (!editor || !sizes || editor.resizable === false) return false;
    const limited = (side: keyof Size): number =>
      Math.min(sizes.max[side], Math.max(sizes.min[side], wanted[side]));
    const width = Math.round(limited("width"));
    const height = Math.round(
      editor.keepAspectRatio ? (width * editor.height) / editor.width : limited("height"),
    );
    this.#state.size = { width, height };
    this.report({ type: "size", size: this.#state.size });
    return true;
  }

  #edit(kind: "begin" | "value" | "end", info: ParamInfo): void {
    if (kind === "begin") this.#gestures.add(info);
    if (kind === "end") this.#gestures.delete(info);
    this.report({ type: "edit", kind, key: info.key, value: this.#state.values[info.key] ?? info.default });
  }

  #want(index: number, isWanted: boolean): void {
    if (isWanted) this.#unseen.set(index, 0);
    else this.#unseen.delete(index);
    this.toWorklet({ type: "want", key: this.#streams[index] ?? "", isWanted });
  }

  #receive(message: Reader): void {
    const type = message.u8();
    if (type === ToPlugin.hello || type === ToPlugin.goodbye) {
      for (const info of this.#gestures) this.#edit("end", info);
      for (const index of this.#unseen.keys()) this.#want(index, false);
    }
    if (type === ToPlugin.hello) {
      message.u32();
      this.#welcome(message.u32());
    } else if (type === ToPlugin.subscribe) {
      this.#want(message.u32(), message.u8() !== 0);
    } else if (type === ToPlugin.framesSeen) {
      const index = message.u32();
      if (this.#unseen.has(index)) this.#unseen.set(index, 0);
    } else if (type >= ToPlugin.beginGesture) {
      const id = message.u32();
      try {
        const reply = new Writer(ToPage.resolved).u32(id);
        this.#answer(type, message, reply);
        this.#post(reply);
      } catch (error) {
        this.#post(new Writer(ToPage.rejected).u32(id).text((error as Error).message));
      }
    }
  }

  #welcome(nonce: number): void {
    const { streams, calls, events } = this.project.config;
    const welcome = new Writer(ToPage.welcome).u32(protocolVersion).u32(nonce).u32(this.#params.length);
    for (const { id, key } of this.#params)
      welcome
        .u32(id)
        .text(key)
        .f64(this.#state.values[key] ?? 0);
    for (const section of [streams, calls, events]) {
      const keys = Object.keys(section ?? {});
      welcome.u32(keys.length);
      for (const key of keys) welcome.text(key);
    }
    writeSurroundings(welcome.text(this.#state.uiState), this.#surroundings);
    this.#post(welcome.text(contractHash(this.project.config)));
  }

  #readParam(message: Reader): ParamInfo {
    const wanted = message.u32();
    const info = this.#params.find(({ id }) => id === wanted);
    if (!info) throw new Error(`unknown parameter ${wanted}`);
    return info;
  }

  #answerEdit(type: number, message: Reader, reply: Writer): void {
    const info = this.#readParam(message);
    if (info.readOnly) throw new Error(`"${info.key}" is read-only`);
    const isOpen = this.#gestures.has(info);
    if (type === ToPlugin.endGesture && !isOpen) throw new Error(`"${info.key}" has no gesture to end`);
    if (!isOpen) this.#edit("begin", info);
    if (type === ToPlugin.setValue) {
      reply.f64(this.#set(info, message.f64()));
      this.#edit("value", info);
    }
    if (type === ToPlugin.endGesture || (type === ToPlugin.setValue && !isOpen)) this.#edit("end", info);
  }

  #loadPreset(name: string): void {
    const { presets = {}, params = {} } = this.project.config;
    if (!Object.hasOwn(presets, name)) throw new Error(`There is no preset "${name}"`);
    for (const info of this.#params) {
      const [declared, value] = [params[info.key], presets[name]?.params?.[info.key]];
      if (declared) this.#announce(info, value === undefined ? info.default : plainValue(declared, value));
    }
    this.#preset = name;
    this.report({ type: "values", values: this.#state.values });
  }

  #answer(type: number, message: Reader, reply: Writer): void {
    if (type <= ToPlugin.endGesture) {
      this.#answerEdit(type, message, reply);
    } else if (type === ToPlugin.setUiState) {
      this.#state.uiState = message.text();
    } else if (type === ToPlugin.paramToText) {
      reply.text(formatValue(this.#readParam(message), message.f64()));
    } else if (type === ToPlugin.textToParam) {
      const value = parseValue(this.#readParam(message), message.text());
      if (value === undefined) throw new Error("The text is not a value");
      reply.f64(value);
    } else if (type === ToPlugin.resize) {
      reply.u8(this.#resize({ width: message.u32(), height: message.u32() }));
    } else if (type === ToPlugin.showParamMenu) {
      this.report({ type: "menu", key: this.#readParam(message).key });
      reply.u8(true);
    } else if (type === ToPlugin.listPresets) {
      const names = Object.keys(this.project.config.presets ?? {});
      reply.text(this.#preset).u32(names.length);
      for (const name of names) reply.text(name).u8(true);
    } else if (type === ToPlugin.loadPreset) {
      this.#loadPreset(message.text());
    } else {
      throw new Error("This needs the built plugin: run trimpot dev without --reference.");
    }
  }
}
