import { expect } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import type { Format } from "../../testing/index.js";
import { createBridge, type Session } from "../../web-ui/bridge/session.js";
import { Host } from "./host.js";
import { type LoadOptions, loadUnderWine } from "./plugin.js";
import { Runtime } from "./runtime.js";
import type { Wine } from "./wine.js";

export const origin = "https://trimpot.localhost";
const firstChild = 5;

/** A host with the double installed. */
export function startHost(wine: Wine, env?: NodeJS.ProcessEnv): Runtime {
  const host = new Host(wine, env);
  // Wine's input method would start COM on the thread, which would hide what the plugin does about it.
  host.call("imm32.ImmDisableIME", 0);
  return new Runtime(host, wine);
}

/** A plugin's editor, attached to a window of the host's. WebView2 has been asked to start, and no more. */
export class Editor {
  readonly host;
  readonly plugin;
  readonly request;
  readonly parent: number;
  readonly window: number;

  constructor(
    readonly runtime: Runtime,
    built: BuildResult,
    format: Format = "clap",
    options: LoadOptions & { parent?: number } = {},
  ) {
    this.host = runtime.host;
    const loaded = loadUnderWine(this.host, built[format], built.config, options);
    this.plugin = loaded.plugin;
    this.request = loaded.request;
    const { width, height } = built.config.editor ?? {};
    this.parent = options.parent ?? this.host.request("makeParent", width, height);
    expect(this.request("openEditor")).toBe(true);
    expect(this.request("attach", this.parent)).toBe(true);
    this.window = this.host.call("user32.GetWindow", this.parent, firstChild);
  }

  /** The message in the window, as a screen reader gets it. */
  get message(): string {
    return this.#textFrom("user32.GetWindowTextW");
  }

  get className(): string {
    return this.#textFrom("user32.GetClassNameW");
  }

  get size(): number[] {
    const area = this.host.withMemory(16, (out) => this.host.call("user32.GetClientRect", this.window, out));
    return [area.readInt32LE(8), area.readInt32LE(12)];
  }

  get isLoaded(): boolean {
    const { path, format } = this.plugin;
    return (
      this.host.call(
        "kernel32.GetModuleHandleW",
        `${path
          .split("/")
          .at(-1)
          ?.replace(/\.\w+$/, "")}.${format}`,
      ) !== 0
    );
  }

  /** Completes the start, loads the page and plays its part. */
  async connect(): Promise<Session> {
    this.runtime.finish();
    const { view } = this.runtime;
    view.load();
    const bridge = createBridge({
      send: (packet) => view.post(Buffer.from(packet).toString("base64")),
      onMessage(listener) {
        view.onMessage = (text) => listener(Buffer.from(text, "base64"));
      },
    });
    await this.host.settle(bridge.ready);
    return bridge;
  }

  /** Destroys the plugin, lets the runtime finish what it had begun, and expects nothing to be left. */
  closeCleanly(result?: number): void {
    this.plugin.close();
    while (this.runtime.step(result));
    this.host.pump();
    expect(this.runtime.leftovers()).toEqual([]);
    expect(this.host.call("user32.IsWindow", this.window) | 0).toBe(0);
  }

  #textFrom(getter: string): string {
    const text = this.host.withMemory(2048, (out) => this.host.call(getter, this.window, out, 1024));
    return text.toString("utf16le").split("\0")[0] ?? "";
  }
}
