/**
 * A double of the WebView2 runtime. It has no browser, and does only what a test tells it to. Its ids and slots
 * are its own, so it also checks those of `gui/src/windows/webview2.h`.
 */
import { Com, type ComObject, type Method, type Methods, ok } from "./com.js";
import type { Host } from "./host.js";
import { colorText, View } from "./view.js";
import { type Wine, windowsPath } from "./wine.js";

const runtimeKey = String.raw`Software\Microsoft\EdgeUpdate\ClientState\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}`;
export const registryRoots = { user: 0x80000001 | 0, machine: 0x80000002 | 0 };
const environment10 = "ee0eb9df-6f12-46ce-b53f-3f47b9c928e0";
const controllerOptions3 = "b32b191a-8998-57ca-b7cb-e04617e4ce4a";

export type Step = "environment" | "controller" | "script" | "suspend";

export interface Pending {
  readonly step: Step;
  complete(result?: number): void;
}

export interface Environment {
  readonly dataFolder: string;
  readonly browserArguments: string;
}

export interface Response {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer;
}

export class Runtime {
  readonly com: Com;
  readonly environments: Environment[] = [];
  readonly views: View[] = [];
  readonly responses = new Map<number, Response>();
  /** The asynchronous calls that wait to be completed, oldest first. */
  readonly pending: Pending[] = [];
  /** Completes each of them before it returns, as the real one may. */
  immediate = false;
  /** An object has only the interfaces that this version of the runtime had. */
  version = 137;

  constructor(
    readonly host: Host,
    wine: Wine,
  ) {
    this.com = new Com(host);
    host.services.createEnvironment = (
      _: boolean,
      __: number,
      folder: number,
      options: number,
      handler: number,
    ) => this.#createEnvironment(folder, options, handler);
    this.install("machine", windowsPath(wine.runtimeFolder));
  }

  get view(): View {
    const view = this.views.at(-1);
    if (!view) throw new Error("There is no webview");
    return view;
  }

  /** Leaves the one registry entry, or none. The machine's is in the 32-bit view, as Microsoft's installer has it. */
  install(where?: keyof typeof registryRoots, folder = ""): void {
    const keys = { user: runtimeKey, machine: runtimeKey.replace("Software", "Software\\Wow6432Node") };
    for (const root of ["user", "machine"] as const)
      this.host.call("advapi32.RegDeleteKeyW", registryRoots[root], keys[root]);
    if (!where) return;
    const size = 2 * folder.length + 2;
    this.host.call(
      "advapi32.RegSetKeyValueW",
      registryRoots[where],
      keys[where],
      "EBWebView",
      1,
      folder,
      size,
    );
  }

  /** Completes the oldest call, and says which it was. */
  step(result = ok): Step | undefined {
    const next = this.pending.shift();
    next?.complete(result);
    return next?.step;
  }

  /** The id, if the runtime is new enough to have that interface. */
  since(version: number, id: string): string[] {
    return this.version >= version ? [id] : [];
  }

  finish(): void {
    while (this.step());
  }

  /** `make` gives the second argument of the handler; an object is released afterwards. */
  defer(step: Step, handler: number, make: () => ComObject | number | string): void {
    this.com.hold(handler);
    const complete = (result = ok): void => {
      const value = result === ok ? make() : 0;
      this.host.invoke(handler, 3, result, typeof value === "object" ? value.address : value);
      if (typeof value === "object") this.com.release(value);
      this.com.drop(handler);
    };
    if (this.immediate) complete();
    else this.pending.push({ step, complete });
  }

  leftovers(): string[] {
    return [...this.com.leftovers(), ...this.views.flatMap((view) => view.leftovers())];
  }

  #createEnvironment(folder: number, options: number, handler: number): void {
    const { host, com } = this;
    const text = Number(host.withMemory(8, (out) => host.invoke(options, 3, out)).readBigUInt64LE());
    this.environments.push({ dataFolder: host.readText(folder), browserArguments: host.readText(text) });
    host.call("ole32.CoTaskMemFree", text);
    this.defer("environment", handler, () =>
      com.create("environment", this.#environmentMethods(), this.since(101, environment10)),
    );
  }

  #environmentMethods(): Methods {
    const { host, com } = this;
    let inPrivate = false;
    let backgroundArgb = "ffffffff";
    const createResponse: Method = (stream, status, _, headers, out) => {
      const response = com.create("response", {});
      const lines = host.readText(headers).split("\r\n");
      this.responses.set(response.address, {
        status: status | 0,
        headers: Object.fromEntries(lines.map((line) => line.split(/: (.*)/))),
        body: this.#readStream(stream),
      });
      host.writePointer(out, response.address);
    };
    const options: Methods = {
      3: (value) => (inPrivate = (value | 0) !== 0),
      7: (color) => (backgroundArgb = colorText(color)),
    };
    const createOptions: Method = com.maker("options", options, this.since(137, controllerOptions3));
    const createController: Method = (parent, _, handler) =>
      this.defer("controller", handler, () => {
        const view = new View(this, parent, inPrivate, backgroundArgb);
        this.views.push(view);
        return view.controller;
      });
    return { 1: createResponse, 17: createOptions, 18: createController };
  }

  #readStream(stream: number): Buffer {
    const { host } = this;
    const size = host.withMemory(80, (status) => host.invoke(stream, 12, status, 1)).readUInt32LE(16);
    return host.withMemory(size + 1, (bytes) => host.invoke(stream, 3, bytes, size, 0)).subarray(0, size);
  }
}
