import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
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
  env: NodeJS.ProcessEnv,
): Promise<Buffer> {
  const options = { env, encoding: "buffer", maxBuffer: 1 << 26 } as const;
  return (await promisify(execFile)(command, args.map(String), options)).stdout;
}

/** What a server has written to one of its descriptors, once that matches. */
function greeting(server: ChildProcess, descriptor: number, pattern = /.+/): Promise<string> {
  let text = "";
  return new Promise((resolve, reject) => {
    (server.stdio[descriptor] as Readable).on("data", (data) => {
      text = (text + data).slice(-4096);
      const [found] = pattern.exec(text) ?? [];
      if (found) resolve(found);
    });
    server.on("error", reject);
    server.on("exit", (code) => reject(new Error(`${server.spawnfile} ended (${code}) early.\n${text}`)));
  });
}

export const desktops = ["Openbox", "Metacity", "Weston"] as const;
export type DesktopName = (typeof desktops)[number];

const westonConfig = `[shell]
background-color=0xff101010
panel-position=none
startup-animation=none
close-animation=none
[keyboard]
repeat-rate=0
`;

/**
 * A private X server with a desktop. Openbox puts each new window at the top left with no frame, and the others
 * frame it and choose its place. Weston fills the server's screen and has programs on its Xwayland, so input and
 * pictures pass through the compositor.
 */
export class Display {
  /** What a program needs to run on this desktop. */
  env: { DISPLAY: string } & NodeJS.ProcessEnv = { DISPLAY: "" };
  /** The server that has the pointer, the keyboard and the screen. */
  private seat = "";
  private readonly home = mkdtempSync(join(tmpdir(), "trimpot-"));
  private readonly stops: (() => Promise<unknown>)[] = [];

  private constructor(readonly desktop: DesktopName) {}

  /** `layouts` are the keyboard's, such as "us,de". */
  static async start(desktop: DesktopName = "Openbox", layouts?: string): Promise<Display> {
    const display = new Display(desktop);
    try {
      await display.startServer(layouts);
      if (desktop === "Openbox") await display.startOpenbox();
      if (desktop === "Metacity") await display.startMetacity();
      if (desktop === "Weston") await display.startWeston();
    } catch (error) {
      await display.stop();
      throw error;
    }
    return display;
  }

  get name(): string {
    return this.env.DISPLAY;
  }

  async stop(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) await stop();
    rmSync(this.home, { recursive: true, force: true });
  }

  private launch(command: string, args: string[], signal: NodeJS.Signals = "SIGTERM"): ChildProcess {
    const { home } = this;
    const child = spawn(command, args, {
      env: {
        PATH: process.env.PATH,
        HOME: home,
        XDG_RUNTIME_DIR: home,
        DISPLAY: this.seat,
        DBUS_SESSION_BUS_ADDRESS: "disabled:",
      },
      stdio: ["ignore", "pipe", "pipe"],
    });
    child.stdout.resume();
    child.stderr.resume();
    const ended = new Promise((end) => child.on("exit", end).on("error", end));
    this.stops.push(() => Promise.all([ended, child.kill(signal)]));
    return child;
  }

  private async startServer(layouts?: string): Promise<void> {
    // Keys do not repeat, however long a busy machine takes to release them.
    const options = "-screen 0 1600x1000x24 -nolisten tcp -noreset -r -displayfd 1".split(" ");
    this.seat = this.env.DISPLAY = `:${await greeting(this.launch("Xvfb", options), 1)}`;
    if (layouts) await this.run("setxkbmap", [layouts]);
  }

  private async startOpenbox(): Promise<void> {
    const config = packagePath("tests", "gui", "openbox.xml");
    const options = ["--sm-disable", "--config-file", config, "--startup", "echo ready"];
    await greeting(this.launch("openbox", options, "SIGKILL"), 1);
  }

  private async startMetacity(): Promise<void> {
    await once(this.launch("metacity", ["--sm-disable", "--compositor=none"], "SIGKILL"), "spawn");
    await until("Metacity", async () => (await this.run("xprop", ["-root"])).includes("_NET_WORKAREA("));
  }

  private async startWeston(): Promise<void> {
    writeFileSync(join(this.home, "weston.ini"), westonConfig);
    const weston = this.launch("weston", [
      ...["--backend=x11-backend.so", "--use-pixman", "--xwayland", "--socket=wayland-0", "--idle-time=0"],
      ...["--width=1600", "--height=1000", `--config=${join(this.home, "weston.ini")}`],
    ]);
    this.env = {
      DISPLAY: await greeting(weston, 2, /(?<=listening on display ):\d+(?=\n)/),
      WAYLAND_DISPLAY: join(this.home, "wayland-0"),
      XDG_SESSION_TYPE: "wayland",
      GDK_BACKEND: "wayland",
    };
    await until("Xwayland", async () => (await this.run("xprop", ["-root"])).includes("_NET_SUPPORTED("));
    // With no window manager around Weston, only this tells it that it has the keyboard.
    const [window] =
      /0x\w+(?= "Weston)/.exec(String(await this.runAtSeat("xwininfo", ["-root", "-tree"]))) ?? [];
    // Its pointer follows the server's by relative steps, and only the screen's edges bring the two together.
    await this.input(`windowfocus ${window} mousemove 0 0 mousemove 1599 999`);
  }

  /** Runs a program on the desktop. */
  run(command: string, args: readonly (string | number)[]): Promise<Buffer> {
    return bytesOf(command, args, { ...process.env, ...this.env });
  }

  private runAtSeat(command: string, args: readonly (string | number)[]): Promise<Buffer> {
    return bytesOf(command, args, { ...process.env, DISPLAY: this.seat });
  }

  /** Moves the pointer and presses keys by an xdotool script, whose words are separated by spaces. */
  async input(script: string): Promise<void> {
    await this.runAtSeat("xdotool", script.split(" "));
  }

  /** Where the desktop has put the top left of the topmost editor. */
  async origin(): Promise<Point> {
    if (this.desktop === "Openbox") return { x: 0, y: 0 };
    // The helper's menus and dialogs have the same name, but are less deep in the tree.
    const place = /^ {11,}0x\w+ "trimpot-editor".* \+(-?\d+)\+(-?\d+)$/m;
    const [, x, y] = await until("an editor's window", async () =>
      place.exec(String(await this.run("xwininfo", ["-root", "-tree"]))),
    );
    return { x: Number(x), y: Number(y) };
  }

  /** Waits until an editor shows the list of a `<select>`, and gives its place. */
  popup(): Promise<Point & Size> {
    return until("a popup", async () => {
      const tree = String(await this.run("xwininfo", ["-root", "-tree"]));
      for (const [id] of tree.matchAll(/0x\w+(?= "trimpot-editor")/g)) {
        const facts = String(await this.run("xwininfo", ["-id", id]).catch(String));
        const read = (name: string) => Number(new RegExp(`${name}: +(-?\\d+)`).exec(facts)?.[1]);
        if (/IsViewable\s+Override Redirect State: yes/.test(facts)) {
          return { x: read("X"), y: read("Y"), width: read("Width"), height: read("Height") };
        }
      }
    });
  }

  /** Where the middle of an element of the topmost editor is on the screen. */
  async middleOf(page: Page, selector: string): Promise<Point> {
    const { x, y } = await page.middleOf(selector);
    const [origin, scale] = await Promise.all([this.origin(), page.run<number>("devicePixelRatio")]);
    return { x: origin.x + Math.round(x * scale), y: origin.y + Math.round(y * scale) };
  }

  /** Waits until the page has had the click: the window manager holds it back, so a key could overtake it. */
  async click(page: Page, selector: string, button: 1 | 3 = 1): Promise<void> {
    const { x, y } = await this.middleOf(page, selector);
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
    const rgb = await this.runAtSeat("import", [
      "-silent",
      "-window",
      "root",
      "-crop",
      `${width}x${height}+0+0`,
      "-depth",
      8,
      "rgb:-",
    ]);
    return (x, y) => `#${rgb.toString("hex", 3 * (y * width + x), 3 * (y * width + x + 1))}`;
  }

  async screenshot(file: string, { width, height }: Size): Promise<void> {
    await this.runAtSeat("import", [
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
