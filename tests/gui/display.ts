import { type ChildProcess, execFile, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { packagePath } from "../../common/package.js";
import { patienceMs } from "../support/patience.js";
import type { Page } from "./page.js";

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** Polls until `probe` gives something. */
export async function until<T>(
  what: string,
  probe: () => T | Promise<T>,
  limitMs = patienceMs,
): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(10)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Timed out waiting for ${what}.`);
}

/** Gives the "#rrggbb" of a point. */
export type Picture = (x: number, y: number) => string;

async function bytesOf(
  command: string,
  args: readonly (string | number)[],
  env = process.env,
): Promise<Buffer> {
  const options = { env, encoding: "buffer", maxBuffer: 1 << 26 } as const;
  return (await promisify(execFile)(command, args.map(String), options)).stdout;
}

function toPicture(rgb: Buffer, width: number): Picture {
  return (x, y) => `#${rgb.toString("hex", 3 * (y * width + x), 3 * (y * width + x + 1))}`;
}

export async function readPicture(file: string, { width }: Size): Promise<Picture> {
  return toPicture(await bytesOf("convert", [file, "-depth", 8, "rgb:-"]), width);
}

/** What a server first writes to one of its descriptors, which it does once it is ready. */
function greeting(server: ChildProcess, descriptor: number): Promise<string> {
  return new Promise((resolve, reject) => {
    (server.stdio[descriptor] as Readable).once("data", (data) => resolve(String(data)));
    server.on("error", reject);
    server.on("exit", (code) => reject(new Error(`${server.spawnfile} ended (${code}) as it started.`)));
  });
}

/** A private X server under Openbox, which puts each new window at the top left with no frame. */
export class Display {
  private constructor(
    readonly name: string,
    readonly stop: () => Promise<unknown>,
  ) {}

  static async start(): Promise<Display> {
    // Keys do not repeat, however long a busy machine takes to release them.
    const options = "-screen 0 1600x1000x24 -nolisten tcp -noreset -r -displayfd 3".split(" ");
    const server = spawn("Xvfb", options, { stdio: ["ignore", "ignore", "ignore", "pipe"] });
    const name = `:${Number(await greeting(server, 3))}`;
    const home = mkdtempSync(join(tmpdir(), "trimpot-"));
    const config = packagePath("tests", "gui", "openbox.xml");
    const manager = spawn("openbox", ["--sm-disable", "--config-file", config, "--startup", "echo ready"], {
      env: { PATH: process.env.PATH, HOME: home, DISPLAY: name },
      stdio: ["ignore", "pipe", "ignore"],
    });
    const closed = Promise.all(
      [server, manager].map((child) => new Promise((end) => child.on("close", end))),
    );
    const stop = async () => {
      manager.kill("SIGKILL");
      server.kill();
      await closed;
      rmSync(home, { recursive: true });
    };
    try {
      await greeting(manager, 1);
    } catch (error) {
      await stop();
      throw error;
    }
    return new Display(name, stop);
  }

  run(command: string, args: readonly (string | number)[]): Promise<Buffer> {
    return bytesOf(command, args, { ...process.env, DISPLAY: this.name });
  }

  /** Runs an xdotool script, whose words are separated by spaces. */
  async input(script: string): Promise<void> {
    await this.run("xdotool", script.split(" "));
  }

  /** Waits until the page has had the click: the window manager holds it back, so a key could overtake it. */
  async click(page: Page, selector: string, button: 1 | 3 = 1): Promise<void> {
    const { x, y } = await page.middleOf(selector);
    await page.receive(button === 1 ? "mouseup" : "contextmenu", () =>
      this.input(`mousemove ${x} ${y} click ${button}`),
    );
  }

  /** Presses at `from` and moves in ten steps, as fast as it can unless told. The button stays down. */
  drag({ x, y }: Point, right: number, down: number, { seconds = 0 } = {}): Promise<void> {
    const step = (n: number): string =>
      `sleep ${seconds / 10} mousemove ${Math.round(x + (right * n) / 10)} ${Math.round(y + (down * n) / 10)}`;
    return this.input(
      `mousemove ${x} ${y} mousedown 1 ${Array.from({ length: 10 }, (_, n) => step(n + 1)).join(" ")}`,
    );
  }

  /** The top left of the screen. */
  async picture({ width, height }: Size): Promise<Picture> {
    const rgb = await this.run("import", [
      "-silent",
      "-window",
      "root",
      "-crop",
      `${width}x${height}+0+0`,
      "-depth",
      8,
      "rgb:-",
    ]);
    return toPicture(rgb, width);
  }

  async screenshot(file: string, { width, height }: Size): Promise<void> {
    await this.run("import", [
      "-silent",
      "-window",
      "root",
      "-crop",
      `${width}x${height}+0+0`,
      "+repage",
      file,
    ]);
  }
}
