/** Drives the real `trimpot dev` and its page, for the tests and the benchmark. */
import { cpSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Browser } from "playwright-core";
import { packagePath } from "../../../common/package.js";
import { startTrimpot } from "../../support/command.js";
import { buildMs } from "../../support/patience.js";
import { newPage } from "../../web-ui/browser.js";

/** The level of the page's sine signal. */
export const sineDb = -12;

export function copyExample(name: string, to: string): string {
  const left = new Set([".trimpot", "dist", "node_modules", "tsconfig.json"]);
  cpSync(packagePath("examples", name), to, { recursive: true, filter: (path) => !left.has(basename(path)) });
  return to;
}

/**
 * Changes a file as editors do, by replacing it. Gives the function that changes it back. Wait for what one
 * save does before the next: two in a row may reload the editor once or twice, and no test can tell which.
 */
export function edit(dir: string, name: string, change: (text: string) => string): () => void {
  const path = join(dir, name);
  const save = (text: string): void => {
    writeFileSync(`${path}.tmp`, text);
    renameSync(`${path}.tmp`, path);
  };
  const before = readFileSync(path, "utf8");
  if (change(before) === before) throw new Error(`The edit leaves ${name} as it was`);
  save(change(before));
  return () => save(before);
}

/** Puts a statement at the start of an engine's `process`. */
export const inProcess =
  (statement: string) =>
  (source: string): string =>
    source.replace(/void process\([^)]*\)[^{]*\{/, (opening) => `${opening}\n${statement}\n`);

export async function startDev(dir: string, ...options: string[]) {
  const { child, output, result } = startTrimpot(["dev", dir, "--no-open", "--port", "0", ...options]);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", () => {
      const address = output.stdout.match(/http:\/\/127\.0\.0\.1:\d+\//);
      if (address) resolve(address[0]);
    });
    void result.then(() => reject(new Error(`trimpot dev exited:\n${output.stderr}`)));
  });
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return result;
  };
  return { url, output, stop, pid: child.pid };
}

export async function openHost(browser: Browser, url: string) {
  const page = await newPage(browser, { viewport: { width: 1180, height: 700 } });
  await page.goto(url);
  const editor = page.frameLocator("iframe");
  const peakDb = async (): Promise<number> => {
    const text = (await page.getByLabel("Output peak").textContent()) ?? "";
    return Number(text.replace("−", "-").replace("∞", "Infinity").replace(" dB", ""));
  };
  return {
    page,
    editor,
    knob: editor.getByRole("slider", { name: "Gain" }),
    overlay: page.getByRole("alert"),
    log: page.getByRole("log"),
    /** What comes out of the AudioWorklet. */
    peakDb,
    /** Does something that reloads the editor, and waits for the new page. No other reload may be under way. */
    async reloadedBy(action: () => unknown): Promise<void> {
      await editor.locator("main").evaluate((main) => main.classList.add("old"));
      await action();
      await editor.locator("main:not(.old)").waitFor({ timeout: buildMs });
    },
    async playSine(): Promise<void> {
      await page.getByLabel("Input signal").selectOption({ label: "Sine, 1 kHz at −12 dB" });
      await page.getByRole("button", { name: "Play" }).click();
    },
  };
}

export type Host = Awaited<ReturnType<typeof openHost>>;
