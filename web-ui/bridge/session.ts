/** One page's conversation with the plugin, over any transport. Free of DOM and Node. */
import type { Bridge, Json, ParamEdit } from "./api.js";
import { Channel, type Transport } from "./channel.js";
import { protocolVersion, type Reader, splitPacket, ToPage, ToPlugin, Writer } from "./protocol.js";
import { type FrameClock, Streams } from "./streams.js";
import { noSurroundings, readSurroundings } from "./surroundings.js";
import { type Link, maxUncutBytes, type Request, receiveData, uploadOf } from "./transfers.js";

export type { Transport };

export interface SessionOptions {
  /** Gets what a page sees on `window`: `param`, those that start with `trimpot:`, and `sendEvent`'s. */
  onEvent?(name: string, detail: Json): void;
  /** Gets what a listener throws, and what is wrong with a message. Default: an unhandled rejection. */
  onError?(error: unknown): void;
  /** Paces streams. Default: each frame is delivered as it arrives. */
  readonly clock?: FrameClock;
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

export interface Session extends Omit<Bridge, "files"> {
  /** For `files`, which are the webview's, the browser's or a test's. */
  readonly link: Link;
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
  const eventListeners = new Set<{ key: string; listener(detail: Uint8Array): void }>();
  const streams = new Streams({
    post: (message) => channel.post(message),
    guarded,
    clock: options.clock,
  });
  let keys: Record<"streams" | "calls" | "events", string[]> = { streams: [], calls: [], events: [] };
  let contract = "";
  let uiState = "";
  let surroundings = noSurroundings;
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

  function subscribeEvent(key: string, listener: (detail: Uint8Array) => void): () => void {
    const entry = { key, listener };
    eventListeners.add(entry);
    return () => void eventListeners.delete(entry);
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

  const request: Request = (type, write, read, upload) =>
    whenReady((resolve, rejected) =>
      channel.request(
        type,
        write,
        { resolved: (result) => resolve(read?.(result) as never), rejected },
        upload,
      ),
    );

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
    streams.start(keys.streams);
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
    [ToPage.frame]: (message) => streams.receive(message),
    [ToPage.streamStopped]: (message) => streams.stop(message),
    [ToPage.event](message) {
      const [sent, detail] = [keys.events[message.u32()], new Uint8Array(message.bytes())];
      for (const { key, listener } of [...eventListeners]) if (key === sent) guarded(() => listener(detail));
    },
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

  const link: Link = { request, guarded, handlers };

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
    subscribeStream: (key, listener, wishes) => streams.subscribe(key, listener, wishes),
    subscribeEvent,
    async call(key, args, transfer) {
      if (!ArrayBuffer.isView(args)) throw new TypeError(`args must be a Uint8Array, not ${show(args)}`);
      const start = (message: Writer): Writer => {
        if (!keys.calls.includes(key)) throw new Error(`unknown call ${show(key)}`);
        return message.u32(keys.calls.indexOf(key));
      };
      const upload = args.length > maxUncutBytes ? uploadOf(link, args, transfer) : undefined;
      const decode = () => request(ToPlugin.decodeCall, (message) => start(message).u32(args.length));
      return request(
        ToPlugin.call,
        (message) =>
          start(message)
            .bytes(upload ? new Uint8Array() : args)
            .u8(Boolean(upload)),
        (result) => receiveData(link, result, transfer),
        upload && (() => upload().then(decode)),
      );
    },
    link,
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
    exportPreset: () =>
      request(
        ToPlugin.exportPreset,
        (message) => message,
        (result) => new Uint8Array(result.bytes()),
      ),
    importPreset: (fileName, bytes) =>
      request(ToPlugin.importPreset, (message) => message.text(fileName).bytes(bytes)),
    forwardKey: ({ down, modifiers, keyCode, code }) =>
      channel.post(new Writer(ToPlugin.unusedKey).u8(down).u8(modifiers).u32(keyCode).text(code)),
    log: (text) => channel.post(new Writer(ToPlugin.log).text(text.slice(0, 1 << 16))),
    setVisible: (visible) => streams.setVisible(visible),
    close() {
      channel.post(new Writer(ToPlugin.goodbye));
      channel.flush();
    },
  };
}
