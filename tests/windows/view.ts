/** The double's controller and webview: what the plugin has set, and the events that a test can raise. */
import type { ComObject, Method, Methods } from "./com.js";
import type { Response, Runtime } from "./runtime.js";

const controller3 = "f9614724-5d2b-41dc-aef7-73d62b51543b";
const webview14 = "6daa4f10-4a90-4753-8898-77c5df534165";
const webview22 = "db75dfc7-a857-4632-a398-6969dde26c0a";
const settings6 = "11cb3acd-9bc8-43b8-83bf-f40753714f87";
const messageArguments2 = "06fc7ab7-c90c-4297-9389-33ca01cf6d5e";
const fileId = "f2c19559-6bc1-4583-a757-90021be9afec";
const invalidArgument = 0x80070057 | 0;
const invalidState = 0x8007139f | 0;
const notFound = 0x80070490 | 0;

/** Who makes a request, as bits. */
export const sources = { document: 1, sharedWorker: 2, serviceWorker: 4 };

export const colorText = (color: number): string => Buffer.from(Int32Array.of(color).buffer).toString("hex");

/** The slot of each `add_`, which its `remove_` follows. */
const events = {
  navigationStarting: 4,
  contentLoading: 6,
  navigationCompleted: 12,
  frameNavigationStarting: 14,
  scriptDialog: 18,
  permission: 20,
  processFailed: 22,
  message: 31,
  newWindow: 41,
  resource: 52,
  download: 72,
  clientCertificate: 74,
  authentication: 94,
  certificateError: 103,
};
export type EventName = keyof typeof events | "moveFocus" | "acceleratorKey";

const switches = {
  scriptDialogs: 5,
  statusBar: 7,
  devTools: 9,
  contextMenus: 11,
  hostObjects: 13,
  zoomControl: 15,
  errorPage: 17,
  browserKeys: 21,
  autofill: 25,
  pinchZoom: 27,
  swipe: 29,
};

export class View {
  readonly controller: ComObject;
  readonly state: Record<string, unknown> = { visible: true, suspended: false };
  readonly settings: Record<string, unknown> = {};
  readonly scripts: string[] = [];
  readonly filters: string[] = [];
  readonly navigations: string[] = [];
  readonly counts = { moves: 0, focusings: 0 };
  url = "about:blank";
  closed = false;
  onMessage?: (text: string) => void;
  readonly #handlers = new Map<number, { event: EventName; handler: number }>();
  #lastToken = 0;
  #filteredSources = 0;
  #navigationId = 0;

  constructor(
    readonly runtime: Runtime,
    readonly parent: number,
    readonly inPrivate: boolean,
    /** What shows before the plugin has the controller. */
    readonly firstBackgroundArgb: string,
  ) {
    const { com } = runtime;
    const settings = com.create("settings", this.#settingsMethods(), [settings6]);
    const webview = com.create("webview", this.#webviewMethods(settings), [
      webview14,
      ...runtime.since(122, webview22),
    ]);
    this.controller = com.create("controller", this.#controllerMethods(webview), [controller3]);
    this.controller.onLastRelease = () => com.release(webview);
    webview.onLastRelease = () => com.release(settings);
  }

  leftovers(): string[] {
    return [
      ...[...this.#handlers.values()].map(({ event }) => `the token of ${event} was not removed`),
      ...(this.closed ? [] : ["a controller was not closed"]),
    ];
  }

  handlersOf(event: EventName): number[] {
    return [...this.#handlers.values()]
      .filter((entry) => entry.event === event)
      .map(({ handler }) => handler);
  }

  /** Raises an event whose arguments have these methods, and gives the value put through the slot `answer`. */
  raise(
    event: EventName,
    methods: Methods,
    answer = -1,
    handlers = this.handlersOf(event),
  ): number | undefined {
    const { com, host } = this.runtime;
    let value: number | undefined;
    const put: Method = (word) => {
      value = word | 0;
    };
    const ids = event === "message" ? this.runtime.since(113, messageArguments2) : [];
    const args = com.create(`${event} arguments`, { ...methods, [answer]: put }, ids);
    for (const handler of handlers) host.invoke(handler, 3, 0, args.address);
    com.release(args);
    return value;
  }

  /** Whether the plugin lets a navigation start. */
  mayNavigate(url: string, { byUser = false, frame = false, redirected = false } = {}): boolean {
    const { com } = this.runtime;
    const event = frame ? "frameNavigationStarting" : "navigationStarting";
    if (!frame && !redirected) this.#navigationId++;
    return !this.raise(event, { 0: com.text(url), 1: com.int(byUser), 6: this.#giveNavigationId }, 5);
  }

  commit(url: string, isErrorPage = false): void {
    this.url = url;
    this.raise("contentLoading", { 0: this.runtime.com.int(isErrorPage), 1: this.#giveNavigationId });
  }

  complete(succeeded = true, errorStatus = 0): void {
    const { com } = this.runtime;
    this.raise("navigationCompleted", {
      0: com.int(succeeded),
      1: com.int(errorStatus),
      2: this.#giveNavigationId,
    });
  }

  /** Goes through all the events of a navigation, by default the one that the plugin last asked for. */
  load(url = this.navigations.at(-1) ?? ""): void {
    if (!this.mayNavigate(url, { byUser: true })) throw new Error(`The plugin refused ${url}`);
    this.commit(url);
    this.complete();
  }

  fetch(url: string, { range = "", source = sources.document } = {}): Response | undefined {
    const { com, host, responses } = this.runtime;
    if (!this.filters.some((filter) => url.startsWith(filter.replace(/\*$/, "")))) return undefined;
    if ((this.#filteredSources & source) === 0) return undefined;
    const getHeader: Method = (name, ...rest) =>
      range && host.readText(name).toLowerCase() === "range" ? com.text(range)(...rest, 0) : notFound;
    let response: Response | undefined;
    this.raise("resource", {
      0: com.maker("request", { 0: com.text(url), 6: com.maker("headers", { 0: getHeader }) }),
      2: (address) => (response = responses.get(address)),
    });
    return response;
  }

  /** `path` is that of a file which the page sends along. */
  post(text: string, source = this.url, path?: string): void {
    const { com } = this.runtime;
    const valueAt: Method = (index, ...rest) =>
      path === undefined || (index | 0) !== 0
        ? invalidArgument
        : com.maker("file", { 0: com.text(path) }, [fileId])(...rest, 0);
    this.raise("message", {
      0: com.text(source),
      2: com.text(text),
      3: com.maker("objects", { 1: valueAt }),
    });
  }

  /** Announces a key, as the runtime does before the page gets it. Gives what the plugin put in `Handled`. */
  announceKey(kind: number, key: number, details: number): number | undefined {
    const { com } = this.runtime;
    return this.raise("acceleratorKey", { 0: com.int(kind), 1: com.int(key), 2: com.int(details) }, 5);
  }

  fail(kind: number): void {
    this.raise("processFailed", { 0: this.runtime.com.int(kind) });
  }

  readonly #giveNavigationId: Method = (out) => this.runtime.host.writePointer(out, this.#navigationId);

  #addFilter(filter: number, from: number): void {
    this.filters.push(this.runtime.host.readText(filter));
    this.#filteredSources |= from;
  }

  #event(event: EventName, slot: number): Methods {
    const { com, host } = this.runtime;
    return {
      [slot]: (handler, out) => {
        this.#handlers.set(++this.#lastToken, { event, handler: com.hold(handler) });
        host.writePointer(out, this.#lastToken);
      },
      [slot + 1]: (token) => {
        const entry = this.#handlers.get(token);
        if (entry?.event !== event) throw new Error(`${token} is no token of ${event}`);
        this.#handlers.delete(token);
        com.drop(entry.handler);
      },
    };
  }

  #give(object: ComObject): Method {
    return (out) => {
      object.references++;
      this.runtime.host.writePointer(out, object.address);
    };
  }

  #settingsMethods(): Methods {
    const methods: Methods = { 19: (text) => (this.settings.userAgent = this.runtime.host.readText(text)) };
    for (const [name, slot] of Object.entries(switches)) {
      methods[slot] = (value) => (this.settings[name] = (value | 0) !== 0);
    }
    return methods;
  }

  #webviewMethods(settings: ComObject): Methods {
    const { runtime, state } = this;
    const { host, com } = runtime;
    const methods: Methods = {
      0: this.#give(settings),
      1: (...args) => com.text(this.url)(...args),
      2: (url) => void this.navigations.push(host.readText(url)),
      24: (source, handler) => {
        const text = host.readText(source);
        runtime.defer("script", handler, () => String(this.scripts.push(text)));
      },
      30: (text) => this.onMessage?.(host.readText(text)),
      54: (filter) => this.#addFilter(filter, sources.document),
      65: (handler) => {
        if (state.visible) return invalidState;
        state.suspended = true;
        return runtime.defer("suspend", handler, () => 1);
      },
      66: () => (state.suspended = false),
      120: (filter, _, from) => this.#addFilter(filter, from),
    };
    const pairs = Object.entries(events).map(([event, slot]) => this.#event(event as EventName, slot));
    return Object.assign(methods, ...pairs);
  }

  #controllerMethods(webview: ComObject): Methods {
    const { state, counts } = this;
    const { host } = this.runtime;
    return {
      1: (visible) => (state.visible = (visible | 0) !== 0),
      8: (bounds, zoom) => {
        const bytes = host.read(bounds, 16);
        Object.assign(state, { bounds: [0, 4, 8, 12].map((at) => bytes.readInt32LE(at)), zoom });
      },
      9: () => void counts.focusings++,
      ...this.#event("moveFocus", 10),
      ...this.#event("acceleratorKey", 16),
      20: () => void counts.moves++,
      21: () => (this.closed = true),
      22: this.#give(webview),
      24: (color) => (state.backgroundArgb = colorText(color)),
      26: (scale) => Object.assign(state, { scale }),
      28: (detects) => (state.followsMonitor = (detects | 0) !== 0),
      32: (mode) => (state.rawPixels = (mode | 0) === 0),
    };
  }
}
