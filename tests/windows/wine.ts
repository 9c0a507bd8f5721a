import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { cacheRoot } from "../../builder/cache.js";
import { withLock } from "../../builder/lock.js";
import { buildTool } from "../../builder/tools.js";
import { startProgram } from "../support/command.js";
import { awkwardName } from "../support/folders.js";

export const windowsPath = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;

const folder = join(cacheRoot(), "wine");

/** One Wine prefix in the cache, which test files take turns to use. */
export class Wine {
  readonly prefix = join(folder, "prefix");
  readonly runtimeFolder = join(folder, awkwardName, "130.0.2849.80");
  readonly env: NodeJS.ProcessEnv = {
    ...process.env,
    WINEPREFIX: this.prefix,
    WINEDEBUG: "-all",
    // No offer to download Mono or Gecko, and no entries in the user's menus.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
    LC_ALL: "C.UTF-8",
  };
  hostProgram = "";

  /** Runs Wine, with a display of its own, for the length of the test file. */
  constructor() {
    let release: (() => void) | undefined;
    let display: ReturnType<typeof startProgram> | undefined;

    beforeAll(async () => {
      this.hostProgram = await buildTool("trimpot_wine_host", { target: "windows" });
      const runtime = await buildTool("trimpot_wine_runtime", { target: "windows" });
      release = await new Promise<() => void>((held, failed) => {
        withLock(folder, {}, () => new Promise<void>(held)).catch(failed);
      });
      mkdirSync(join(this.runtimeFolder, "EBWebView", "x64"), { recursive: true });
      copyFileSync(runtime, join(this.runtimeFolder, "EBWebView", "x64", "EmbeddedBrowserWebView.dll"));

      const server = startProgram(
        "Xvfb",
        "-screen 0 1280x900x24 -nolisten tcp -noreset -displayfd 1".split(" "),
      );
      display = server;
      await new Promise((started, ended) => {
        server.child.stdout.on("data", () => server.output.stdout.endsWith("\n") && started(undefined));
        server.result.then(({ stderr }) => ended(new Error(`Xvfb ended: ${stderr}`)), ended);
      });
      this.env.DISPLAY = `:${server.output.stdout.trim()}`;
      this.#boot();
    });

    afterAll(async () => {
      // This ends the processes of our prefix alone.
      if (release) await startProgram("wineserver", ["-k"], { env: this.env }).result;
      display?.child.kill();
      await display?.result;
      release?.();
    });
  }

  #boot(): void {
    const run = (command: string, ...args: string[]): unknown =>
      execFileSync(command, args, { env: this.env, stdio: "ignore" });
    mkdirSync(this.prefix, { recursive: true });
    // A run that was killed may have left a server behind, tied to a display that has gone.
    run("sh", "-c", "wineserver -k; wineserver -w; wineserver -p60");
    const ready = join(this.prefix, "ready");
    if (!existsSync(ready)) run("wine", "wineboot", "--init");
    writeFileSync(ready, "");
  }
}
