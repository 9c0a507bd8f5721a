import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, chmodSync, closeSync, existsSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { packagePath } from "../../common/package.js";
import { startProgram } from "../support/command.js";
import { awkwardName, temporaryFolder } from "../support/folders.js";
import { patienceMs } from "../support/patience.js";

/** Long enough that a DAW which is only slow is seldom asked twice. */
const repeatMs = 10_000;
const isRunning = (child: ChildProcess): boolean => child.exitCode === null && child.signalCode === null;

/** Where the tests leave their screenshots, for a person to look at. */
export function screenshotPath(name: string): string {
  mkdirSync(packagePath("build", "screenshots"), { recursive: true });
  return packagePath("build", "screenshots", `${name}.png`);
}

/**
 * A user of its own for one test's DAW: an empty home, a private display, and none of the real user's
 * settings. All that it starts is stopped when the test ends.
 */
export class Desktop {
  readonly work = temporaryFolder();
  readonly home = join(this.work, awkwardName);
  readonly env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(
      Object.keys(process.env)
        .filter((name) => /^(XDG_|WAYLAND_|DISPLAY$|SESSION_MANAGER$|NSM_URL$)/.test(name))
        .map((name) => [name, undefined]),
    ),
    HOME: this.home,
    TMPDIR: this.work,
    XDG_RUNTIME_DIR: this.work,
    LC_ALL: "C.UTF-8",
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    NO_AT_BRIDGE: "1",
    JACK_NO_START_SERVER: "1",
  };
  readonly #log = join(this.work, "log");
  readonly #children: ChildProcess[] = [];

  constructor() {
    chmodSync(this.work, 0o700);
    mkdirSync(this.home);
    appendFileSync(this.#log, "");
    onTestFinished(async () => {
      for (const child of this.#children.toReversed()) await this.stop(child);
    });
  }

  /** An error that carries the end of what the programs printed. */
  failure(message: string): Error {
    return new Error(`${message}\n${readFileSync(this.#log, "utf8").split("\n").slice(-20).join("\n")}`);
  }

  /** Runs a program to its end, and gives its output, or undefined if it failed or hung. */
  async attempt(command: string, args: readonly (string | number)[], env?: NodeJS.ProcessEnv) {
    const limited = ["-k", "2", String(patienceMs / 1000), command, ...args.map(String)];
    const { code, stdout, stderr } = await startProgram("timeout", limited, { env: { ...this.env, ...env } })
      .result;
    appendFileSync(this.#log, stderr);
    return code === 0 ? stdout : undefined;
  }

  async run(command: string, args: readonly (string | number)[], env?: NodeJS.ProcessEnv): Promise<string> {
    const output = await this.attempt(command, args, env);
    if (output === undefined) throw this.failure(`${command} ${args.join(" ")} failed or hung.`);
    return output;
  }

  start(command: string, args: readonly string[], env?: NodeJS.ProcessEnv): ChildProcess {
    const log = openSync(this.#log, "a");
    const child = spawn(command, args, {
      env: { ...process.env, ...this.env, ...env },
      stdio: ["ignore", log, log, command === "Xvfb" ? "pipe" : "ignore"],
    });
    closeSync(log);
    this.#children.push(child);
    return child;
  }

  /** Asks a program to quit, and says whether it did so cleanly. */
  async stop(child: ChildProcess): Promise<boolean> {
    if (isRunning(child)) {
      const timer = setTimeout(() => child.kill("SIGKILL"), patienceMs);
      child.kill();
      await once(child, "exit");
      clearTimeout(timer);
    }
    this.#children.splice(0, Infinity, ...this.#children.filter((other) => other !== child));
    return child.exitCode === 0;
  }

  /** Polls until `probe` gives something. Fails at once if any program that should be running has gone. */
  async waitFor<T>(what: string, probe: () => T | Promise<T>): Promise<NonNullable<T>> {
    const deadline = Date.now() + patienceMs;
    for (;;) {
      const gone = this.#children.find((child) => !isRunning(child));
      if (gone)
        throw this.failure(`${gone.spawnfile} ended (${gone.signalCode ?? gone.exitCode}) before ${what}.`);
      const found = await probe();
      if (found) return found;
      if (Date.now() > deadline) {
        const shot = screenshotPath(`timeout-${Date.now()}`);
        await this.attempt("import", ["-window", "root", shot]);
        throw this.failure(`Timed out waiting for ${what}. See ${shot}`);
      }
      await sleep(200);
    }
  }

  /** A DAW drops input that it is not ready for, and gives no sign of when it is. `action` must bear repeating. */
  repeatUntil<T>(
    what: string,
    action: () => Promise<void>,
    probe: () => T | Promise<T>,
  ): Promise<NonNullable<T>> {
    let due = 0;
    return this.waitFor(what, async () => {
      const found = due > 0 ? await probe() : undefined;
      if (found || Date.now() < due) return found;
      await action();
      due = Date.now() + repeatMs;
      return undefined;
    });
  }

  /** Starts an X server on a free display, with a window manager. */
  async startDisplay(): Promise<void> {
    const server = this.start(
      "Xvfb",
      "-screen 0 1600x1000x24 -nolisten tcp -noreset -displayfd 3".split(" "),
    );
    let number = "";
    server.stdio[3]?.on("data", (data) => {
      number += data;
    });
    await this.waitFor("Xvfb to start", () => number.endsWith("\n"));
    this.env.DISPLAY = `:${number.trim()}`;
    const ready = join(this.work, "wm-ready");
    this.start("openbox", ["--sm-disable", "--startup", `touch '${ready}'`]);
    await this.waitFor("openbox to start", () => existsSync(ready));
  }

  /** The id of a visible window whose title contains `text`. */
  async findWindow(text: string): Promise<number | undefined> {
    const pattern = text.replace(/[[\].*^$+?(){}|\\]/g, "\\$&");
    return (
      Number(await this.attempt("xdotool", ["search", "--onlyvisible", "--limit", 1, "--name", pattern])) ||
      undefined
    );
  }

  waitForWindow(text: string): Promise<number> {
    return this.waitFor(`a window titled "${text}"`, () => this.findWindow(text));
  }

  async waitForFocus(text: string): Promise<number> {
    const window = await this.waitForWindow(text);
    await this.waitFor(
      `"${text}" to have the focus`,
      async () => Number(await this.attempt("xdotool", ["getactivewindow"])) === window,
    );
    return window;
  }

  /** Runs an xdotool script, whose words are separated by spaces. */
  async input(script: string): Promise<void> {
    await this.run("xdotool", script.split(" "));
  }
}
