import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "../support/folders.js";
import { patienceMs } from "../support/patience.js";
import type { Wine } from "./wine.js";

type Message = [string, ...never[]] | { value?: unknown; error?: string };

/**
 * The program in `native/`, for the length of one test. Calls block, and its message loop runs only in `pump`,
 * so a test decides the order of everything.
 */
export class Host {
  /** What the program may ask of the test. */
  readonly services: Record<string, (...args: never[]) => unknown> = {};
  readonly #log: string;
  readonly #to: number;
  readonly #from: number;
  readonly #decoder = new StringDecoder();
  readonly #chunk = Buffer.alloc(1 << 16);
  #unread = "";
  #failure: unknown;

  constructor(wine: Wine, env: NodeJS.ProcessEnv = {}) {
    const cwd = temporaryFolder();
    this.#log = join(cwd, "log");
    execFileSync("mkfifo", ["to", "from"], { cwd });
    // However the program ends, a last line follows, so that no read waits for ever.
    const script = `{ timeout -k 5 ${(4 * patienceMs) / 1000} wine "$0" 2>log; echo; echo '{"error":"The host has ended"}'; } <to >from`;
    const child = spawn("sh", ["-c", script, wine.hostProgram], {
      cwd,
      env: { ...wine.env, ...env },
      stdio: "ignore",
    });
    const ended = once(child, "exit");
    this.#to = openSync(join(cwd, "to"), "w");
    this.#from = openSync(join(cwd, "from"), "r");
    onTestFinished(async () => {
      closeSync(this.#to);
      await ended;
      closeSync(this.#from);
    });
  }

  request<T = number>(...request: [string, ...unknown[]]): T {
    this.#write(request);
    for (;;) {
      const message = this.#readMessage();
      if (Array.isArray(message)) {
        this.#write({ value: this.#serve(message) });
        continue;
      }
      if (this.#failure) throw this.#failure;
      if (message.error)
        throw new Error(`${request[0]}: ${message.error}\n${readFileSync(this.#log, "utf8")}`);
      return (message.value ?? undefined) as T;
    }
  }

  pump(ms = 0): void {
    this.request("pump", ms);
  }

  /** Pumps until the condition gives something truthy. */
  async waitFor<T>(condition: () => T): Promise<NonNullable<T>> {
    for (const end = Date.now() + patienceMs; Date.now() < end; await new Promise(setImmediate)) {
      this.pump(2);
      const value = condition();
      if (value) return value;
    }
    throw new Error(`Waited in vain for ${condition}`);
  }

  async settle<T>(promise: Promise<T>): Promise<T> {
    let settled = false;
    const watched = Promise.allSettled([promise]).then(() => (settled = true));
    await this.waitFor(() => settled);
    await watched;
    return promise;
  }

  /** Calls a function such as `user32.GetParent`. Text goes as UTF-16. */
  call(name: string, ...args: (number | string)[]): number {
    return this.request("call", this.request("find", ...name.split(/\.(?=\w+$)/)), ...args);
  }

  /** Calls a COM method, whose slot counts those of `IUnknown`. */
  invoke(object: number, slot: number, ...args: (number | string)[]): number {
    return this.request("call", this.readPointer(this.readPointer(object) + 8 * slot), object, ...args) | 0;
  }

  /** Gives `use` zeroed memory, and returns what it then holds. */
  withMemory(size: number, use: (address: number) => unknown): Buffer {
    const address = this.request("allocate", size);
    use(address);
    return this.read(address, size);
  }

  read(address: number, size: number): Buffer {
    return Buffer.from(this.request<number[]>("read", address, size));
  }

  readPointer(address: number): number {
    return Number(this.read(address, 8).readBigUInt64LE());
  }

  readText(address: number): string {
    return this.request("readText", address);
  }

  writeInt(address: number, value: number): void {
    this.request("write", address, [...new Uint8Array(Int32Array.of(value).buffer)]);
  }

  writePointer(address: number, value: number): void {
    this.request("write", address, [...new Uint8Array(BigInt64Array.of(BigInt(value)).buffer)]);
  }

  #serve([name, ...args]: [string, ...never[]]): unknown {
    try {
      return this.services[name]?.(...args) ?? 0;
    } catch (error) {
      this.#failure ??= error;
      return -1;
    }
  }

  #write(message: unknown): void {
    writeFileSync(this.#to, `${JSON.stringify(message)}\n`);
  }

  #readMessage(): Message {
    for (let from = 0; ; ) {
      const end = this.#unread.indexOf("\n", from);
      if (end >= 0) {
        const line = this.#unread.slice(0, end).trim();
        this.#unread = this.#unread.slice(end + 1);
        return line ? JSON.parse(line) : this.#readMessage();
      }
      from = this.#unread.length;
      const count = readSync(this.#from, this.#chunk);
      if (count === 0) return { error: "The host has ended" };
      this.#unread += this.#decoder.write(this.#chunk.subarray(0, count));
    }
  }
}
