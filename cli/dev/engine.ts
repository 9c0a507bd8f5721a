import { type ChildProcess, fork } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { libPath } from "../../common/package.js";
import type { PluginConfig } from "../../config/plugin.js";
import { blockFrames, type EngineReport, type Problem } from "../../web-ui/dev/messages.js";
import type { FromEngine, ToEngine } from "./engine-messages.js";

const blockBytes = 2 * blockFrames * Float32Array.BYTES_PER_ELEMENT;
/** About a second of audio. An engine that is further behind gets no more until it catches up. */
const maxBlocksInFlight = 200;
const pingMs = 1000;
const maxMissedPings = 5;
const quitMs = 2000;
const loadMs = 60_000;
const keptOutputChars = 4000;

export interface EngineListener {
  report(report: EngineReport): void;
  audio(block: Uint8Array): void;
  /** `problem` is different. */
  healthChanged(): void;
}

interface Spare {
  readonly child: ChildProcess;
  readonly loaded: Promise<boolean>;
}

/** The built plugin, in a process of its own: a crash or a hang there leaves the server alone. */
export class Engine {
  problem: Problem | undefined;
  #child: ChildProcess | undefined;
  #spare: Spare | undefined;
  #isLoaded = false;
  #state: Uint8Array | undefined;
  #blocksInFlight = 0;
  #missedPings = 0;

  constructor(private readonly listener: EngineListener) {}

  get isRunning(): boolean {
    return this.#isLoaded;
  }

  /** Starts the next plugin's process ahead of time, while that plugin is being built. */
  warmUp(): Spare {
    if (this.#spare?.child.connected) return this.#spare;
    const child = fork(libPath("cli/dev/engine-process.js"), {
      serialization: "advanced",
      stdio: ["ignore", "inherit", "pipe", "ipc"],
      execArgv: [],
    });
    this.#spare = { child, loaded: this.#supervise(child) };
    return this.#spare;
  }

  /** Replaces the running plugin, and hands its state on. Resolves to false if the new one fails to load. */
  async start(path: string, config: PluginConfig): Promise<boolean> {
    await this.#quit();
    const { child, loaded } = this.warmUp();
    this.#spare = undefined;
    this.#child = child;
    this.#blocksInFlight = this.#missedPings = 0;
    child.send({ type: "load", path, config, state: this.#state } satisfies ToEngine);
    const limit = setTimeout(() => child.kill("SIGKILL"), loadMs);
    this.#isLoaded = await loaded;
    clearTimeout(limit);
    if (this.#isLoaded) this.#setProblem(undefined);
    return this.#isLoaded;
  }

  async stop(): Promise<void> {
    this.#spare?.child.kill();
    await this.#quit();
  }

  async #quit(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    this.#isLoaded = false;
    if (!child) return;
    const closed = new Promise((resolve) => child.once("close", resolve));
    child.send({ type: "quit" } satisfies ToEngine);
    const limit = setTimeout(() => child.kill("SIGKILL"), this.#missedPings > maxMissedPings ? 0 : quitMs);
    await closed;
    clearTimeout(limit);
  }

  send(message: ToEngine): void {
    if (this.#isLoaded) this.#child?.send(message);
  }

  process(block: Uint8Array): void {
    if (!this.#isLoaded || block.length !== blockBytes || this.#blocksInFlight >= maxBlocksInFlight) return;
    this.#blocksInFlight++;
    this.send({ type: "audio", bytes: block });
  }

  #setProblem(problem: Problem | undefined): void {
    this.problem = problem;
    this.listener.healthChanged();
  }

  /** A hung engine is left alive, since it may be waiting at a debugger's breakpoint. */
  #ping(child: ChildProcess): void {
    if (child !== this.#child || !this.#isLoaded) return;
    this.send({ type: "ping" });
    if (this.#missedPings++ !== maxMissedPings) return;
    const text = `It has been silent for ${maxMissedPings} seconds. To see where it is: gdb -p ${child.pid}`;
    this.#setProblem({ title: "The engine does not answer", text, canRestart: true });
  }

  #receive(message: Exclude<FromEngine, { type: "loaded" | "snapshot" }>): void {
    if (this.#missedPings > maxMissedPings) this.#setProblem(undefined);
    this.#missedPings = 0;
    if (message.type === "audio") {
      this.#blocksInFlight--;
      this.listener.audio(message.bytes);
    } else if (message.type !== "pong") this.listener.report(message);
  }

  #supervise(child: ChildProcess): Promise<boolean> {
    let output = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      process.stderr.write(text);
      output = (output + text).slice(-keptOutputChars);
    });
    // Sending to a process that has just died fails. "close" follows, and tells why.
    child.on("error", () => {});
    const pinger = setInterval(() => this.#ping(child), pingMs);
    return new Promise((resolve) => {
      child.on("message", (message: FromEngine) => {
        if (message.type === "loaded") resolve(true);
        else if (message.type === "snapshot") this.#state = message.bytes;
        else if (child === this.#child) this.#receive(message);
      });
      child.on("close", (code, signal) => {
        clearInterval(pinger);
        resolve(false);
        if (child !== this.#child) return;
        const title = this.#isLoaded || signal ? "The engine crashed" : "The engine did not load";
        const text = `Its process ended with ${signal ?? `code ${code}`}.\n${stripVTControlCharacters(output)}`;
        this.#child = undefined;
        this.#isLoaded = false;
        this.#setProblem({ title, text: text.trim(), canRestart: true });
      });
    });
  }
}
