/** One page's conversation with the plugin, over any transport. Free of DOM and Node. */
import type { Bridge, Json, ParamEdit } from "./api.js";
import { Channel, type Transport } from "./channel.js";
import { protocolVersion, type Reader, splitPacket, ToPage, ToPlugin, Writer } from "./protocol.js";
import { noSurroundings, readSurroundings } from "./surroundings.js";

export type { Transport };

export interface SessionOptions {
  /** Gets what a page sees on `window`: `param`, those that start with `trimpot:`, and `sendEvent`'s. */
  onEvent?(name: string, detail: Json): void;
  /** Gets what a listener throws, and what is wrong with a message. Default: an unhandled rejection. */
  onError?(error: unknown): void;
  /** Paces streams. Default: each frame is delivered as it arrives. */
  requestFrame?(callback: () => void): void;
  /** Runs the scripts of `WebviewBase::evaluateJavascript`. */
  evaluate?(script: string): unknown;
  /** Resolves once no mouse button is down. */
  pointerReleased?(): Promise<void>;
}

export interface UnusedKey {
  readonly down: boolean;
  /** Bits from the lowest: Shift, Control, Alt, Meta. */
  readonly modifiers: number;
  readonly keyCode: number;
  readonly code: string;
}

export interface Session extends Bridge {
  /** What the plugin declares, once `ready`. */
  readonly keys: Readonly<Record<"streams" | "calls" | "events", readonly string[]>>;
  beginParamGesture(edit: ParamEdit): Promise<void>;
  setParamValue(edit: Required<ParamEdit>): Promise<void>;
  endParamGesture(edit: ParamEdit): Promise<void>;
  /** Hands a key to the host. */
  forwardKey(key: UnusedKey): void;
  /** Prints a line on the host's standard error, in a debug build. */
  log(text: string): void;
  /** Streams pause while the page is not visible. */
  setVisible(visible: boolean): void;
  /** Tells the plugin that the page has gone, which ends its gestures and streams. */
  close(): void;
}

interface ParamState {
  readonly id: number;
  /** The plugin's value, as last heard. */
  confirmed: number;
  /** Edits under way. They will overwrite whatever the plugin reports meanwhile. */
  unconfirmed: number;
}

type Listeners<T> = Map<string, Set<(value: T) => void>>;

const show = (value: unknown): string => (typeof value === "string" ? JSON.stringify(value) : String(value));

function checkNumber(name: string, value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new TypeError(`${name} must be a finite number, not ${show(value)}`);
}

function checkText(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new TypeError(`${name} must be a string, not ${show(value)}`);
}

/** Greets the plugin at once. Requests made before `ready` wait for it, and keep their order. */
export function createBridge(transport: Transport, options: SessionOptions = {}): Session {
  const channel = new Channel(transport);
  // Tells our welcome from that of the page before a reload.
  const nonce = (Math.random() * 2 ** 32) >>> 0;
  const params = new Map<unknown, ParamState>();
  const values = new Map<number, number>();
  const streamListeners: Listeners<Float32Array> = new Map();
  const eventListeners: Listeners<Uint8Array> = new Map();
  const subscribed = new Set<number>();
  const frames = new Map<number, { bytes: Uint8Array; count: number }>();
  let keys: Record<"streams" | "calls" | "events", string[]> = { streams: [], calls: [], events: [] };
  let contract = "";
  let uiState = "";
  let surroundings = noSurroundings;
  let visible = true;
  let drawing = false;
  let early: (() => void)[] | undefined = [];
  let settleReady: { resolve(): void; reject(error: Error): void };
  const ready = new Promise<void>((resolve, reject) => {
    settleReady = { resolve, reject };
  });

  function guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (options.onError) options.onError(error);
      else void Promise.reject(error);
    }
  }

  const raise = (name: string, detail: Json): void => guarded(() => options.onEvent?.(name, detail));

  function notify<T>(listeners: Listeners<T>, key: string | undefined, value: T): void {
    for (const listener of [...(listeners.get(key ?? "") ?? [])]) guarded(() => listener(value));
  }

  function listen<T>(listeners: Listeners<T>, key: string, listener: (value: T) => void): () => void {
    const entry = (value: T): void => listener(value);
    const set = listeners.get(key) ?? new Set();
    listeners.set(key, set.add(entry));
    syncStreams();
    return () => {
      set.delete(entry);
      syncStreams();
    };
  }

  function syncStreams(): void {
    keys.streams.forEach((key, index) => {
      const wanted = visible && Boolean(streamListeners.get(key)?.size);
      if (wanted === subscribed.has(index)) return;
      if (wanted) subscribed.add(index);
      else subscribed.delete(index);
      channel.post(new Writer(ToPlugin.subscribe).u32(index).u8(wanted));
    });
  }

  function requestDelivery(): void {
    if (drawing || !options.requestFrame) return;
    drawing = true;
    options.requestFrame(deliverFrames);
  }

  function deliverFrames(): void {
    const due = [...frames];
    frames.clear();
    // Asking again before the next frame has come keeps the browser's frame clock from stopping.
    drawing = false;
    if (due.length > 0) requestDelivery();
    for (const [index, { bytes, count }] of due) {
      channel.post(new Writer(ToPlugin.framesSeen).u32(index).u32(count));
      notify(streamListeners, keys.streams[index], new Float32Array(new Uint8Array(bytes).buffer));
    }
  }

  function findParam(paramId: unknown): ParamState {
    const param = params.get(paramId);
    if (!param) throw new Error(`unknown parameter ${show(paramId)}`);
    return param;
  }

  function adoptConfirmed({ id, confirmed, unconfirmed }: ParamState): void {
    if (unconfirmed > 0 || values.get(id) === confirmed) return;
    values.set(id, confirmed);
    raise("param", { paramId: id, value: confirmed });
  }

  function whenReady<T>(start: (resolve: (result: T) => void, reject: (error: Error) => void) => void) {
    return new Promise<T>((resolve, reject) => {
      const run = (): void => {
        try {
          start(resolve, reject);
        } catch (error) {
          reject(error);
        }
      };
      if (early) early.push(run);
      else run();
    });
  }

  function request<T = void>(
    type: number,
    write: (message: Writer) => unknown,
    read?: (result: Reader) => T,
  ) {
    return whenReady<T>((resolve, rejected) =>
      channel.request(type, write, { resolved: (result) => resolve(read?.(result) as T), rejected }),
    );
  }

  const gesture = (type: number, edit: ParamEdit): Promise<void> =>
    request(type, (message) => {
      message.u32(findParam(edit?.paramId).id);
      if (edit.value !== undefined) checkNumber("value", edit.value);
    });

  const presetRequest = (type: number, name: string): Promise<void> =>
    request(type, (message) => message.text(checkText("name", name)));

  function welcome(message: Reader): void {
    const version = message.u32();
    if (message.u32() !== nonce) return;
    if (version !== protocolVersion) {
      settleReady.reject(new Error(`the plugin speaks protocol ${version}, and the page ${protocolVersion}`));
      return;
    }
    message.list(() => {
      const [id, key, confirmed] = [message.u32(), message.text(), message.f64()];
      const param = { id, confirmed, unconfirmed: 0 };
      params.set(id, param).set(key, param);
      values.set(id, confirmed);
    });
    const texts = (): string[] => message.list(() => message.text());
    keys = { streams: texts(), calls: texts(), events: texts() };
    uiState = message.text();
    if (!message.atEnd) surroundings = readSurroundings(message);
    if (!message.atEnd) contract = message.text();
    const waiting = early ?? [];
    early = undefined;
    for (const run of waiting) run();
    syncStreams();
    for (const [paramId, value] of values) raise("param", { paramId, value });
    settleReady.resolve();
  }

  async function evaluate(id: number, script: string): Promise<void> {
    const reply = (ok: boolean, text: string): void =>
      channel.post(new Writer(ToPlugin.evaluated).u32(id).u8(ok).text(text));
    try {
      if (!options.evaluate) throw new Error("this page runs no scripts");
      reply(true, JSON.stringify(await options.evaluate(script)) ?? "null");
    } catch (error) {
      reply(false, String(error));
    }
  }

  const handlers: Record<number, (message: Reader) => void> = {
    [ToPage.resolved]: (message) => channel.settle(message, true),
    [ToPage.rejected]: (message) => channel.settle(message, false),
    [ToPage.param](message) {
      const param = findParam(message.u32());
      param.confirmed = message.f64();
      adoptConfirmed(param);
    },
    [ToPage.frame](message) {
      const index = message.u32();
      frames.set(index, { bytes: message.bytes(), count: (frames.get(index)?.count ?? 0) + 1 });
      if (options.requestFrame) requestDelivery();
      else deliverFrames();
    },
    [ToPage.event]: (message) =>
      notify(eventListeners, keys.events[message.u32()], new Uint8Array(message.bytes())),
    [ToPage.namedEvent]: (message) => raise(message.text(), JSON.parse(message.text())),
    [ToPage.uiState](message) {
      uiState = message.text();
      raise("trimpot:uistate", null);
    },
    [ToPage.presetsChanged]: () => raise("trimpot:presets", null),
    [ToPage.surroundings](message) {
      surroundings = readSurroundings(message);
      raise("trimpot:surroundings", null);
    },
    [ToPage.evaluate]: (message) => void evaluate(message.u32(), message.text()),
    [ToPage.ping]: () => channel.post(new Writer(ToPlugin.pong)),
  };

  function receive(message: Reader): void {
    const type = message.u8();
    if (!early) handlers[type]?.(message);
    else if (type === ToPage.welcome) welcome(message);
  }

  transport.onMessage((packet) =>
    guarded(() => {
      for (const message of splitPacket(packet)) guarded(() => receive(message));
    }),
  );
  channel.post(new Writer(ToPlugin.hello).u32(protocolVersion).u32(nonce));
  channel.flush();

  return {
    ready,
    values,
    get keys() {
      return keys;
    },
    get contract() {
      return contract;
    },
    get uiState() {
      return uiState;
    },
    beginParamGesture: (edit) => gesture(ToPlugin.beginGesture, edit),
    endParamGesture: (edit) => gesture(ToPlugin.endGesture, edit),
    setParamValue: (edit) =>
      whenReady((resolve, reject) => {
        const param = findParam(edit?.paramId);
        const value = checkNumber("value", edit.value);
        const settled = (): void => {
          param.unconfirmed--;
          adoptConfirmed(param);
        };
        values.set(param.id, value);
        param.unconfirmed++;
        channel.request(ToPlugin.setValue, (message) => message.u32(param.id).f64(value), {
          resolved(result) {
            param.confirmed = result.f64();
            settled();
            resolve();
          },
          rejected(error) {
            settled();
            reject(error);
          },
        });
      }),
    setUiState: (text) =>
      whenReady((resolve, reject) => {
        const before = uiState;
        channel.request(ToPlugin.setUiState, (message) => message.text(checkText("the UI state", text)), {
          resolved: () => resolve(),
          rejected(error) {
            if (uiState === text) uiState = before;
            reject(error);
          },
        });
        uiState = text;
      }),
    subscribeStream: (key, listener) => listen(streamListeners, key, listener),
    subscribeEvent: (key, listener) => listen(eventListeners, key, listener),
    call: (key, args) =>
      request(
        ToPlugin.call,
        (message) => {
          if (!keys.calls.includes(key)) throw new Error(`unknown call ${show(key)}`);
          if (!ArrayBuffer.isView(args)) throw new TypeError(`args must be a Uint8Array, not ${show(args)}`);
          message.u32(keys.calls.indexOf(key)).bytes(args);
        },
        (result) => new Uint8Array(result.bytes()),
      ),
    invoke: (name, ...args) =>
      request(
        ToPlugin.invoke,
        (message) => message.text(checkText("name", name)).text(JSON.stringify(args)),
        (result): Json => JSON.parse(result.text()),
      ),
    paramToText: (paramId, value) =>
      request(
        ToPlugin.paramToText,
        (message) => message.u32(findParam(paramId).id).f64(checkNumber("value", value)),
        (result) => result.text(),
      ),
    textToParam: (paramId, text) =>
      request(
        ToPlugin.textToParam,
        (message) => message.u32(findParam(paramId).id).text(checkText("text", text)),
        (result) => result.f64(),
      ),
    requestResize(width, height) {
      const pixels = (name: string, value: number): number =>
        Math.min(0xffff, Math.max(1, Math.round(checkNumber(name, value))));
      return request(
        ToPlugin.resize,
        (message) => message.u32(pixels("width", width)).u32(pixels("height", height)),
        (result) => result.u8() !== 0,
      );
    },
    get surroundings() {
      return surroundings;
    },
    async showParamMenu(paramId, x, y) {
      await options.pointerReleased?.();
      return request(
        ToPlugin.showParamMenu,
        (message) => message.u32(findParam(paramId).id).f64(checkNumber("x", x)).f64(checkNumber("y", y)),
        (result) => result.u8() !== 0,
      );
    },
    listPresets: () =>
      request(
        ToPlugin.listPresets,
        (message) => message,
        (result) => ({
          current: result.text(),
          presets: result.list(() => ({ name: result.text(), factory: result.u8() !== 0 })),
        }),
      ),
    loadPreset: (name) => presetRequest(ToPlugin.loadPreset, name),
    savePreset: (name) => presetRequest(ToPlugin.savePreset, name),
    deletePreset: (name) => presetRequest(ToPlugin.deletePreset, name),
    forwardKey: ({ down, modifiers, keyCode, code }) =>
      channel.post(new Writer(ToPlugin.unusedKey).u8(down).u8(modifiers).u32(keyCode).text(code)),
    log: (text) => channel.post(new Writer(ToPlugin.log).text(text.slice(0, 1 << 16))),
    setVisible(nowVisible) {
      visible = nowVisible;
      syncStreams();
    },
    close() {
      channel.post(new Writer(ToPlugin.goodbye));
      channel.flush();
    },
  };
}
