import { setImmediate } from "node:timers/promises";
import type { ArgFields, ValuesOf } from "../config/messages.js";
import type { CallsOf, EventsOf, PluginConfig, StreamsOf } from "../config/plugin.js";
import { decodeRecord } from "../config/record.js";
import type { Bridge, Indication, Json, Track, TransferOptions } from "../web-ui/bridge/api.js";
import { callDeclared } from "../web-ui/bridge/calls.js";
import { createBridge, type Session } from "../web-ui/bridge/session.js";
import { EditorFiles } from "./editor-files.js";
import { PluginError } from "./errors.js";
import type { HostedPage } from "./page.js";
import type { ParamRef, ParamTable, ValueOf } from "./params.js";

type Part<T, Key extends string> = T extends { readonly [K in Key]: infer F extends ArgFields }
  ? ValuesOf<F>
  : never;

export interface EditorHost {
  readonly config: PluginConfig | undefined;
  readonly params: ParamTable;
  pump(): void;
  waitFor<T>(condition: () => T, options: { what: string }): Promise<NonNullable<T>>;
}

/** Plays the part of a Trimpot plugin's page, against the real editor code in the binary. */
export class Editor<C extends PluginConfig = PluginConfig> {
  /** All that a page gets as `window.trimpot`: values, UI state, presets and more. */
  readonly bridge: Session & Bridge;
  /** The page's dialogs and drops, and the user's part in them. */
  readonly files: EditorFiles;
  readonly page: HostedPage;
  /** What a page would have heard on `window`, such as `param`. */
  readonly windowEvents: { name: string; detail: Json }[] = [];
  readonly #host: EditorHost;

  /** Use `Plugin.openEditor`. */
  constructor(page: HostedPage, host: EditorHost) {
    this.page = page;
    this.#host = host;
    const send = (packet: Uint8Array): void => {
      try {
        if (page.isOpen) page.send(packet);
      } catch (error) {
        page.fail(error);
      }
    };
    const session = createBridge(
      { send, onMessage: (listener) => page.onMessage(listener) },
      { onEvent: (name, detail) => this.windowEvents.push({ name, detail }) },
    );
    this.files = new EditorFiles(session.link);
    this.bridge = Object.assign(session, { files: this.files });
  }

  beginGesture(param: ParamRef<C>): Promise<void> {
    return this.#reply(this.bridge.beginParamGesture({ paramId: this.#host.params.find(param).id }));
  }

  /** Outside a gesture, the value gets one of its own. */
  setParam<Key extends ParamRef<C>>(param: Key, value: ValueOf<C, Key>): Promise<void> {
    const parameter = this.#host.params.find(param);
    const plain = this.#host.params.plainValue(parameter, value as number | boolean | string);
    return this.#reply(this.bridge.setParamValue({ paramId: parameter.id, value: plain }));
  }

  endGesture(param: ParamRef<C>): Promise<void> {
    return this.#reply(this.bridge.endParamGesture({ paramId: this.#host.params.find(param).id }));
  }

  /** The plain value that the page shows. */
  getParam(param: ParamRef<C>): number | undefined {
    return this.bridge.values.get(this.#host.params.find(param).id);
  }

  /** The track that the page shows. After a change, `settle` first. */
  get track(): Track {
    return this.bridge.surroundings.track;
  }

  /** Whether the page shows a parameter as automated or mapped. After a change, `settle` first. */
  getIndication(param: ParamRef<C>): Indication {
    return this.bridge.surroundings.indications.get(this.#host.params.find(param).id) ?? {};
  }

  /** Asks for the host's menu, as a right click does. `Plugin.takeMenuRequests` then has the request. */
  async showMenu(param: ParamRef<C>, x = 0, y = 0): Promise<boolean> {
    const asked = await this.#reply(this.bridge.showParamMenu(this.#host.params.find(param).id, x, y));
    this.#host.pump();
    return asked;
  }

  async call<Key extends keyof CallsOf<C> & string>(
    key: Key,
    args?: Part<CallsOf<C>[Key], "args">,
    options?: TransferOptions,
  ): Promise<Part<CallsOf<C>[Key], "result">> {
    const result = await this.#reply(
      callDeclared(this.bridge, key, this.#declared("calls", key), args, options),
    );
    return result as Part<CallsOf<C>[Key], "result">;
  }

  /** A list that grows as the plugin sends that event. */
  recordEvent<Key extends keyof EventsOf<C> & string>(key: Key): Part<EventsOf<C>[Key], "detail">[] {
    const { detail } = this.#declared("events", key);
    const heard: Part<EventsOf<C>[Key], "detail">[] = [];
    this.bridge.subscribeEvent(key, (bytes) =>
      heard.push(decodeRecord(detail, bytes) as (typeof heard)[number]),
    );
    return heard;
  }

  /** Listens to a stream while `play` runs, and gives its latest frame. */
  async readStream(key: keyof StreamsOf<C> & string, play: () => unknown): Promise<Float32Array> {
    let latest: Float32Array | undefined;
    const unsubscribe = this.bridge.subscribeStream(key, (frame) => {
      latest = frame.slice();
    });
    try {
      await this.settle();
      latest = undefined;
      await play();
      await this.settle();
      return await this.#host.waitFor(() => latest, { what: `a frame of the stream "${key}"` });
    } finally {
      unsubscribe();
    }
  }

  /** Lets the page and the plugin hear all that the other has said so far. */
  async settle(): Promise<void> {
    for (let round = 0; round < 3; round++) {
      await setImmediate();
      this.#host.pump();
    }
  }

  close(): void {
    this.page.close();
  }

  #reply<T>(promise: Promise<T>): Promise<T> {
    return Promise.race([promise, this.page.ended]);
  }

  #declared<Kind extends "calls" | "events">(
    kind: Kind,
    key: string,
  ): NonNullable<PluginConfig[Kind]>[string] {
    const { config } = this.#host;
    if (!config) throw new PluginError(`Typed ${kind} need the plugin's config: pass it to loadPlugin`);
    const declared = config[kind]?.[key];
    if (!declared) throw new PluginError(`The config has no ${kind}.${key}`);
    return declared as NonNullable<PluginConfig[Kind]>[string];
  }
}
