import type { Size } from "../config/plugin.js";
import { PluginError } from "./errors.js";
import type { NativePlugin } from "./native.js";
import type { EditorOptions } from "./surroundings.js";

const pumpMs = 4;

/**
 * A plugin's editor with no window, through CLAP's `clap.webview/3`: its files and its raw messages. While it
 * is open, the plugin's timers run by themselves, and keep Node alive.
 */
export class HostedPage {
  /** Where the page starts. */
  readonly uri: string;
  /** Rejects when the plugin fails in a timer, or the page is closed. */
  readonly ended: Promise<never>;
  readonly #native: NativePlugin;
  readonly #listeners = new Set<(message: Uint8Array) => void>();
  #timer: NodeJS.Timeout | undefined;
  #end: (reason: unknown) => void = () => {};

  /** Use `Plugin.openPage`. */
  constructor(native: NativePlugin, pump: () => void, { hostMenu = true }: EditorOptions = {}) {
    const uri = native.openPage(hostMenu);
    if (uri === undefined) {
      const { name, format } = native.identity();
      const cause =
        format === "vst3" ? "VST3 has no way to offer one, so load the CLAP" : "it lacks clap.webview/3";
      throw new PluginError(`${name} has no editor that can run without a window: ${cause}`);
    }
    this.uri = uri;
    this.#native = native;
    this.ended = new Promise((_, reject) => {
      this.#end = reject;
    });
    this.ended.catch(() => {});
    this.#timer = setInterval(() => {
      try {
        pump();
      } catch (error) {
        this.fail(error);
      }
    }, pumpMs);
  }

  get isOpen(): boolean {
    return this.#timer !== undefined;
  }

  get size(): Size {
    return this.#native.pageSize();
  }

  /** Proposes a size as a host would, and gives the one that the editor took. */
  resize({ width, height }: Size): Size {
    return this.#native.pageSize(width, height);
  }

  /** `path` starts with a slash. */
  resource(path: string): { mimeType: string; data: Uint8Array } | undefined {
    return this.#native.pageResource(path);
  }

  /** Hands the plugin a message from the page, and says whether it took it. */
  send(message: Uint8Array): boolean {
    return this.#native.sendFromPage(message);
  }

  /** The plugin's messages arrive on each pump. Gives a function that unsubscribes. */
  onMessage(listener: (message: Uint8Array) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Passes on the messages that are waiting. Every pump does so. */
  deliver(): void {
    if (!this.isOpen) return;
    for (const message of this.#native.takePageMessages()) {
      for (const listener of this.#listeners) listener(message);
    }
  }

  close(): void {
    if (!this.isOpen) return;
    this.fail(new PluginError("The editor is closed"));
    this.#native.closePage();
  }

  /** Stops the timers, and rejects `ended`. */
  fail(reason: unknown): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#end(reason);
  }
}
