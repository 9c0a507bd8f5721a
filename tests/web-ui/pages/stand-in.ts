/** A bridge with no plugin behind it, which records what the page asks and lets a test play the host. */
import { paramId } from "trimpot";
import type { Bridge, PresetEntry, StreamOptions, Surroundings } from "trimpot/ui";

export type Edit = [kind: "begin" | "value" | "end", paramId: number | string, value: number | undefined];

const values = new Map<number, number>();
const streams = new Map<string, Map<(frame: Float32Array) => void, StreamOptions | undefined>>();
const events = new Map<string, (detail: Uint8Array) => void>();

const standIn = {
  edits: [] as Edit[],
  calls: [] as [key: string, args: number[]][],
  uiState: "",
  presets: [
    { name: "Clean", factory: true },
    { name: "Broken", factory: true },
    { name: "Loud", factory: true },
  ] as PresetEntry[],
  current: "",
  saved: [] as [name: string | undefined, bytes: number[]][],
  menus: [] as [paramId: number | string, x: number, y: number][],
  surroundings: { hasParamMenu: false, track: {}, indications: new Map() } as Surroundings,
  tell(news: Partial<Surroundings>): void {
    standIn.surroundings = { ...structuredClone(standIn.surroundings), ...news };
    dispatchEvent(new CustomEvent("trimpot:surroundings"));
  },
  automate(key: string, value: number): void {
    values.set(paramId(key), value);
    dispatchEvent(new CustomEvent("param", { detail: { paramId: paramId(key), value } }));
  },
  loadUiState(text: string): void {
    standIn.uiState = text;
    dispatchEvent(new CustomEvent("trimpot:uistate"));
  },
  publish(key: string, frame: number[]): void {
    for (const listener of streams.get(key)?.keys() ?? []) listener(Float32Array.from(frame));
  },
  stop(key: string): void {
    for (const options of streams.get(key)?.values() ?? []) options?.onStop?.();
  },
  listeners: (key: string): number => streams.get(key)?.size ?? 0,
  emit: (key: string, detail: number[]): void => events.get(key)?.(Uint8Array.from(detail)),
};

const bridge: Bridge = {
  ready: Promise.resolve(),
  values,
  get uiState() {
    return standIn.uiState;
  },
  async setUiState(text) {
    standIn.uiState = text;
  },
  subscribeStream(key, listener, options) {
    const listeners = streams.get(key) ?? new Map();
    streams.set(key, listeners.set(listener, options));
    return () => void listeners.delete(listener);
  },
  /** Answers with the arguments, and refuses a call that has none. */
  async call(key, args) {
    standIn.calls.push([key, [...args]]);
    if (args.length === 0) throw new Error("The engine refused");
    return args;
  },
  subscribeEvent(key, listener) {
    events.set(key, listener);
    return () => void events.delete(key);
  },
  invoke: async () => null,
  paramToText: async (_, value) => `1:${value}`,
  async textToParam(_, text) {
    if (!text.startsWith("1:")) throw new Error("Not a ratio");
    return Number(text.slice(2));
  },
  requestResize: async () => true,
  get surroundings() {
    return standIn.surroundings;
  },
  showParamMenu: async (...request) => standIn.menus.push(request) > 0,
  listPresets: async () => ({ presets: [...standIn.presets], current: standIn.current }),
  async loadPreset(name) {
    if (name === "Broken") throw new Error("Broken.json: line 3 is not <b>JSON</b>");
    standIn.current = name;
  },
  async savePreset(name) {
    standIn.presets = [...standIn.presets.filter((preset) => preset.name !== name), { name, factory: false }];
    standIn.current = name;
  },
  async deletePreset(name) {
    standIn.presets = standIn.presets.filter((preset) => preset.name !== name);
    standIn.current = "";
  },
  exportPreset: async () => Uint8Array.of(1, 2),
  async importPreset(fileName) {
    throw new Error(`${fileName} is not for this plugin`);
  },
  files: {
    open: async () => [
      { name: "Pad.json", size: 0, read: async () => new Uint8Array(), token: async () => "" },
    ],
    async save(bytes, options) {
      standIn.saved.push([options?.name, [...bytes]]);
      return options?.name;
    },
  },
};

const record =
  (kind: Edit[0]) =>
  async (edit: { paramId: number | string; value?: number }): Promise<void> => {
    if (kind === "value") {
      values.set(typeof edit.paramId === "string" ? paramId(edit.paramId) : edit.paramId, edit.value ?? 0);
    }
    standIn.edits.push([kind, edit.paramId, edit.value]);
  };

Object.assign(globalThis, {
  standIn,
  trimpot: bridge,
  beginParamGesture: record("begin"),
  setParamValue: record("value"),
  endParamGesture: record("end"),
});

export type StandIn = typeof standIn;
