import { contractHash } from "../../config/contract.js";
import type { ArgFields, Call, Fields, ValuesOf } from "../../config/messages.js";
import { describeParams } from "../../config/param-info.js";
import type { Param, ParamValue } from "../../config/params.js";
import type { CallsOf, EventsOf, ParamsOf, PluginConfig, StreamsOf } from "../../config/plugin.js";
import { decodeRecord } from "../../config/record.js";
import { tellWitness } from "../../config/witness.js";
import type { Bridge, StreamOptions, Track, TransferOptions } from "../bridge/api.js";
import { callDeclared } from "../bridge/calls.js";
import { onDrop, type PluginFiles } from "./files.js";
import { createParameter, type Parameter } from "./parameter.js";
import { createPresets, type PresetFiles, type Presets } from "./presets.js";
import "./preview.js";
import type { Store, Unsubscribe } from "./store.js";
import { watchSurroundings } from "./surroundings.js";
import { watchKeys } from "./typos.js";
import { createUiState, type UiState } from "./ui-state.js";

/** Frames from the audio thread. The engine fills a stream only while it has a subscriber. */
export interface FrameStream {
  readonly length: number;
  /** The latest frame that a subscriber got, if any. */
  get(this: void): Float32Array | undefined;
  /** Calls `listener` at most once in each animation frame. */
  subscribe(this: void, listener: (frame: Float32Array) => void, options?: StreamOptions): Unsubscribe;
}

export interface EngineEvent<Detail> {
  subscribe(this: void, listener: (detail: Detail) => void): Unsubscribe;
}

type Caller<C extends Call> = keyof C["args"] extends never
  ? ((args: Record<string, never>, options: TransferOptions) => Promise<ValuesOf<C["result"]>>) &
      (() => Promise<ValuesOf<C["result"]>>)
  : (args: ValuesOf<C["args"]>, options?: TransferOptions) => Promise<ValuesOf<C["result"]>>;

/** The running plugin, typed from its config. */
export interface Plugin<C extends PluginConfig = PluginConfig> {
  readonly config: C;
  readonly params: {
    readonly [Key in keyof ParamsOf<C>]: Parameter<ParamValue<Extract<ParamsOf<C>[Key], Param>>>;
  };
  readonly streams: { readonly [Key in keyof StreamsOf<C>]: FrameStream };
  /** Each rejects with the engine's message if the engine refuses. */
  readonly calls: { readonly [Key in keyof CallsOf<C>]: Caller<Extract<CallsOf<C>[Key], Call>> };
  readonly events: {
    readonly [Key in keyof EventsOf<C>]: EventsOf<C>[Key] extends { readonly detail: infer F extends Fields }
      ? EngineEvent<ValuesOf<F>>
      : never;
  };
  readonly presets: Presets & PresetFiles;
  readonly files: PluginFiles;
  /** A value of the page's own, such as the open tab, that is saved with the plugin. */
  readonly uiState: UiState;
  /** The name and colour of the track that the plugin is on, as far as the host tells. */
  readonly track: Store<Track>;
  /** Asks the host for another size, in CSS pixels. Resolves to whether it agreed. */
  resize(this: void, width: number, height: number): Promise<boolean>;
}

/** What the controls need of any plugin. */
export interface AnyPlugin {
  readonly config: PluginConfig;
  readonly params: Readonly<Record<string, Parameter>>;
  readonly streams: Readonly<Record<string, FrameStream>>;
  readonly presets: Presets;
}

function mapEntries<In, Out>(
  record: Readonly<Record<string, In>> | undefined,
  map: (key: string, value: In) => Out,
): Record<string, Out> {
  return Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, map(key, value)]));
}

function createStream(key: string, length: number, bridge: Bridge): FrameStream {
  let latest: Float32Array | undefined;
  return {
    length,
    get: () => latest,
    subscribe(listener, options) {
      const keep = (frame: Float32Array): void => {
        latest = frame;
        listener(frame);
      };
      return bridge.subscribeStream(key, keep, options);
    },
  };
}

function createParams(config: PluginConfig, bridge: Bridge): Record<string, Parameter> {
  const refreshers = new Map<unknown, () => void>();
  addEventListener("param", ({ detail }) => refreshers.get(detail.paramId)?.());
  // The page's own edits raise no event, yet the controls must also follow those that go around the client.
  const send = setParamValue;
  globalThis.setParamValue = (edit) => {
    const sent = send(edit);
    refreshers.get(edit?.paramId)?.();
    return sent;
  };
  return Object.fromEntries(
    describeParams(config).map((info) => {
      const [parameter, refresh] = createParameter(info, bridge);
      refreshers.set(info.id, refresh).set(info.key, refresh);
      return [info.key, parameter];
    }),
  );
}

async function createPlugin(config: PluginConfig): Promise<AnyPlugin> {
  tellWitness(config);
  // An element with the id "trimpot" is a global too, but not an own property.
  if (!Object.hasOwn(globalThis, "trimpot")) {
    if (parent === window) throw new Error("This page is not inside a plugin. Open it with `trimpot dev`.");
    // A plugin brings its own bridge, so its page never loads this one. A release build defines the flag to drop it.
    if (!(globalThis as { trimpotEmbedded?: true }).trimpotEmbedded)
      (await import("../bridge/install.js")).connectPage();
  }
  const bridge = trimpot;
  await bridge.ready;
  if (bridge.contract && bridge.contract !== contractHash(config)) {
    throw new Error(
      "This page was built against another plugin.config.ts than the plugin. Build both again.",
    );
  }
  const plugin = {
    config,
    params: watchKeys("params", createParams(config, bridge)),
    streams: watchKeys(
      "streams",
      mapEntries(config.streams, (key, { length }) => createStream(key, length, bridge)),
    ),
    calls: mapEntries(
      config.calls,
      (key, declared) => (values?: ValuesOf<ArgFields>, options?: TransferOptions) =>
        callDeclared(bridge, key, declared, values, options),
    ),
    events: mapEntries(config.events, (key, { detail }) => ({
      subscribe: (listener: (detail: ValuesOf<Fields>) => void) =>
        bridge.subscribeEvent(key, (bytes) => listener(decodeRecord(detail, bytes))),
    })),
    presets: createPresets(bridge, config.name),
    files: { ...bridge.files, onDrop },
    uiState: createUiState(bridge),
    track: watchSurroundings(bridge, ({ track }) => track),
    resize: (width: number, height: number) => bridge.requestResize(width, height),
  };
  announce(plugin);
  return plugin;
}

let connection: Promise<AnyPlugin> | undefined;
let announce: (plugin: AnyPlugin) => void;

/** Resolves once the page has called `connect`. Controls that are written as HTML wait for it. */
export const connected = new Promise<AnyPlugin>((resolve) => {
  announce = resolve;
});

/**
 * Connects the page to its plugin. It resolves once every parameter holds the host's value, so
 * whatever is drawn after it is right from the first frame. Later calls give the same object.
 */
export function connect<C extends PluginConfig>(config: C): Promise<Plugin<C>> {
  connection ??= createPlugin(config);
  return connection as Promise<unknown> as Promise<Plugin<C>>;
}
