/** The process that holds the plugin for `trimpot dev`. Whatever it throws ends it, and becomes an overlay. */
import { describeParams } from "../../config/param-info.js";
import type { PluginConfig } from "../../config/plugin.js";
import {
  type HostedPage,
  loadPlugin,
  type NoteEvent,
  type Plugin,
  PluginCrashError,
} from "../../testing/index.js";
import { loadAddon } from "../../testing/native.js";
import { mainChannels } from "../../testing/render.js";
import { splitPacket, ToPlugin } from "../../web-ui/bridge/protocol.js";
import { blockFrames, previewSampleRate } from "../../web-ui/dev/messages.js";
import type { FromEngine, ToEngine } from "./engine-messages.js";

const tickMs = 16;
const snapshotMs = 250;

const send = (message: FromEngine, sent?: () => void): unknown =>
  process.send?.(message, undefined, {}, sent);

class LiveHost {
  readonly #keys: readonly string[];
  readonly #held = new Set<number>();
  readonly #inputChannels: number;
  readonly #outputChannels: number;
  #page: HostedPage | undefined;
  #size = "";
  #notes: NoteEvent[] = [];
  #tempo: number | undefined;
  #snapshotTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly plugin: Plugin,
    private readonly config: PluginConfig,
    state: Uint8Array | undefined,
  ) {
    this.#keys = describeParams(config).map(({ key }) => key);
    if (state) this.#loadState(state, "The last engine's state");
    plugin.fitLayout(2);
    this.#inputChannels = mainChannels(plugin.buses.inputs);
    this.#outputChannels = mainChannels(plugin.buses.outputs);
    plugin.activate({ sampleRate: previewSampleRate, blockSize: blockFrames });
    setInterval(() => this.#tick(), tickMs);
  }

  handle(message: Exclude<ToEngine, { type: "load" }>): void {
    switch (message.type) {
      case "audio":
        send({ type: "audio", bytes: this.#process(message.bytes) });
        break;
      case "packet":
        this.#page?.send(message.bytes);
        if (splitPacket(message.bytes).some((part) => part.u8() >= ToPlugin.beginGesture)) this.#changed();
        break;
      case "automate":
        // The page may still show a parameter that the config has just lost.
        if (this.#keys.includes(message.key)) this.plugin.setParam(message.key, message.value);
        this.#changed();
        break;
      case "note":
        this.#note(message.key, message.velocity);
        break;
      case "tempo":
        this.#tempo = message.bpm;
        break;
      case "track":
        this.plugin.setTrack(message.track);
        break;
      case "indicate":
        if (this.#keys.includes(message.key)) this.plugin.setIndication(message.key, message.indication);
        break;
      case "resize":
        this.#page?.resize(message.size);
        this.#changed();
        break;
      case "saveState":
        send({ type: "state", bytes: this.#snapshot() });
        break;
      case "loadState":
        if (this.#loadState(message.bytes, "The state")) send({ type: "notice", text: "Loaded the state" });
        this.#changed();
        break;
      case "attach":
        this.#attach();
        break;
      case "ping":
        send({ type: "pong" });
        break;
      case "quit":
        this.#snapshot(() => process.exit());
        break;
    }
  }

  #attach(): void {
    for (const key of this.#held) this.#note(key, 0);
    this.#page?.close();
    this.#size = "";
    this.#reportValues();
    if (!this.config.editor) return;
    const page = this.plugin.openPage();
    page.onMessage((bytes) => send({ type: "packet", bytes }));
    page.ended.catch((error: unknown) => error instanceof PluginCrashError && fail(error));
    this.#page = page;
    this.#tick();
  }

  #note(key: number, velocity: number): void {
    if (velocity > 0) this.#held.add(key);
    else this.#held.delete(key);
    this.#notes.push({ type: velocity > 0 ? "noteOn" : "noteOff", key, velocity });
  }

  #process(bytes: Uint8Array): Uint8Array {
    const sides = (block: Float32Array): Float32Array[] => [
      block.subarray(0, blockFrames),
      block.subarray(blockFrames),
    ];
    const result = new Float32Array(2 * blockFrames);
    this.plugin.process({
      frames: blockFrames,
      input: sides(new Float32Array(new Uint8Array(bytes).buffer)).slice(0, this.#inputChannels),
      output: sides(result).slice(0, this.#outputChannels),
      events: this.#notes.splice(0),
      transport: this.#tempo === undefined ? undefined : { tempo: this.#tempo },
    });
    this.#tempo = undefined;
    if (this.#outputChannels === 1) result.copyWithin(blockFrames, 0);
    return new Uint8Array(result.buffer);
  }

  #tick(): void {
    for (const { type: kind, param, value = 0 } of this.plugin.takeEdits()) {
      send({ type: "edit", kind, key: String(param), value });
    }
    for (const { param } of this.plugin.takeMenuRequests()) send({ type: "menu", key: String(param) });
    // The preview has nowhere to send notes.
    this.plugin.takeEvents();
    for (const { type, detail } of this.plugin.takeRequests()) {
      if (type === "rescanValues") this.#reportValues();
      if (type === "dirty") this.#changed();
      if (type === "log" || type === "violation") send({ type: "notice", text: detail });
    }
    const size = this.#page?.size;
    if (size && JSON.stringify(size) !== this.#size) {
      this.#size = JSON.stringify(size);
      send({ type: "size", size });
    }
  }

  #reportValues(): void {
    send({
      type: "values",
      values: Object.fromEntries(this.#keys.map((key) => [key, this.plugin.getParam(key)])),
    });
  }

  #loadState(state: Uint8Array, what: string): boolean {
    try {
      this.plugin.loadState(state);
    } catch (error) {
      if (error instanceof PluginCrashError) throw error;
      send({ type: "notice", text: `${what} was refused, and no value has changed` });
      return false;
    }
    this.#reportValues();
    return true;
  }

  #changed(): void {
    this.#snapshotTimer ??= setTimeout(() => this.#snapshot(), snapshotMs);
  }

  #snapshot(sent?: () => void): Uint8Array {
    clearTimeout(this.#snapshotTimer);
    this.#snapshotTimer = undefined;
    const bytes = this.plugin.saveState();
    send({ type: "snapshot", bytes }, sent);
    return bytes;
  }
}

function fail(error: unknown): never {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}

let host: LiveHost | undefined;
process.on("uncaughtException", fail);
process.on("disconnect", () => process.exit());
// Ctrl-C reaches the whole process group. The server ends this process in its own time.
process.on("SIGINT", () => {});
process.on("message", async (message: ToEngine) => {
  if (message.type === "load") {
    // No time limit, so that a debugger may stop the engine. The server notices a hang.
    const plugin = await loadPlugin(message.path, {
      config: message.config,
      timeoutSeconds: 0,
      watchRealtime: false,
    });
    host = new LiveHost(plugin, message.config, message.state);
    send({ type: "loaded" });
  } else if (host) host.handle(message);
  else if (message.type === "quit") process.exit();
});
await loadAddon();
