/** Drives `native/script_host.cpp`. Free of Vitest, since the benchmark uses it too. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { paramId } from "../../config/param-info.js";
import { type Size, until } from "./display.js";

export interface Edit {
  type: "begin" | "value" | "end";
  id: number;
  value: number;
}

export interface OpenOptions {
  /** 1 unless given. With 0 the host sets none. */
  scale?: number;
  /** Both or neither. */
  x?: number;
  y?: number;
  show?: boolean;
}

export interface HostStatus {
  timers: number;
  descriptors: number;
  /** The longest turn of the run loop since the last status. */
  longestCallMs: number;
  xErrors: number;
  ownsXErrors: boolean;
}

export interface Process {
  pid: number;
  /** At most 15 characters. */
  name: string;
}

/** A file of /proc, or "" once its process has gone. */
export function readProc(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

/** A field in kB of a file such as `status`, as megabytes. */
export function megabytes(pid: number, file: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, "m").exec(readProc(pid, file))?.[1]) / 1024;
}

/** Every process that inherited `PROBE_DIR=folder`, whoever its parent is by now. */
export function processesOf(folder: string): Process[] {
  return readdirSync("/proc")
    .filter(
      (pid) => /^\d+$/.test(pid) && readProc(pid, "environ").split("\0").includes(`PROBE_DIR=${folder}`),
    )
    .map((pid) => ({ pid: Number(pid), name: readProc(pid, "comm").trim() }));
}

export class Host {
  /** What the host, its plugins and their helpers have printed. */
  log = "";
  /** How long the host's thread took over the last command. */
  lastCommandMs = 0;
  readonly exited: Promise<number | string | null>;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly replies: AsyncIterator<string>;

  /** `env.PROBE_DIR` must be this host's alone. */
  constructor(
    [command, ...args]: readonly [string, ...string[]],
    private readonly env: NodeJS.ProcessEnv & { PROBE_DIR: string },
    cwd?: string,
  ) {
    this.child = spawn(command, args, { env: { ...process.env, ...env }, cwd });
    this.child.stderr.on("data", (text) => {
      this.log += text;
    });
    this.child.stdin.on("error", () => {});
    this.replies = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    this.exited = new Promise((resolve) => this.child.on("exit", (code, signal) => resolve(code ?? signal)));
  }

  get pid(): number {
    return this.child.pid ?? Number.NaN;
  }

  async ask<T = void>(command: string, args: object = {}): Promise<T> {
    this.child.stdin.write(`${JSON.stringify({ command, ...args })}\n`);
    const { done, value } = await this.replies.next();
    if (done) throw new Error(`The host ended (${await this.exited}) during "${command}".\n${this.log}`);
    const { error, result, ms } = JSON.parse(value);
    if (error) throw new Error(error);
    this.lastCommandMs = ms;
    return result;
  }

  /** Loads a plugin, and plays it a 1 kHz sine that peaks at 0.25, or another of the test signals. */
  async load(path: string, options: { bareHost?: boolean; signal?: string } = {}): Promise<Instance> {
    return new Instance(this, await this.ask<number>("load", { path, ...options }));
  }

  status(): Promise<HostStatus> {
    return this.ask("status");
  }

  /** The processes that the host's plugins started. */
  helpers(): Process[] {
    return processesOf(this.env.PROBE_DIR).filter(({ pid }) => pid !== this.pid);
  }

  async helper(name: "trimpot-editor" | "trimpot-webview" | "WebKitWebProces"): Promise<number> {
    return (await until(name, () => this.helpers().find((found) => found.name === name))).pid;
  }

  /** Unloads every plugin and exits. */
  async stop(): Promise<number | string | null> {
    this.child.stdin.end();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), 60_000);
    return this.exited.finally(() => clearTimeout(timer));
  }
}

/** One loaded plugin. Parameters go by key. */
export class Instance {
  constructor(
    private readonly host: Host,
    private readonly instance: number,
  ) {}

  ask<T = void>(command: string, args: object = {}): Promise<T> {
    return this.host.ask(command, { instance: this.instance, ...args });
  }

  /** Gives the parent's children as they are right after attaching. */
  open(options: OpenOptions = {}): Promise<(Size & { mapped: boolean })[]> {
    return this.ask("open", options);
  }

  close = (): Promise<void> => this.ask("close");
  unload = (): Promise<void> => this.ask("unload");
  size = (): Promise<Size> => this.ask("size");
  /** As the user would, by the window's corner. */
  resize = (size: Size): Promise<Size> => this.ask("resize", size);
  value = (key: string): Promise<number> => this.ask("value", { id: paramId(key) });
  automate = (key: string, value: number): Promise<void> => this.ask("automate", { id: paramId(key), value });
  /** These four give what has come since they were last called. */
  edits = async (): Promise<Edit[]> =>
    // CLAP reports the probe's read-only parameter in the same way.
    (await this.ask<Edit[]>("edits")).filter(({ id }) => id !== paramId("reading"));
  keys = (): Promise<string[]> => this.ask("keys");
  requests = (): Promise<{ type: string; detail: string }[]> => this.ask("requests");
  /** `hashes` has one entry for each different block, and `peak` is the last block's. */
  audio = (): Promise<{ peak: number; blocks: number; hashes: string[] }> => this.ask("audio");

  /** Waits until the audio thread has played this many more blocks. */
  async play(blocks: number): Promise<void> {
    await this.audio();
    let played = 0;
    await until(`${blocks} blocks`, async () => {
      played += (await this.audio()).blocks;
      return played >= blocks;
    });
  }

  /** The edits up to the end of the next gesture, or of the next `count`. */
  async gestures(count = 1): Promise<Edit[]> {
    const edits: Edit[] = [];
    await until("the end of a gesture", async () => {
      for (const edit of await this.edits()) edits.push(edit);
      return edits.filter(({ type }) => type === "end").length >= count;
    });
    return edits;
  }
}
