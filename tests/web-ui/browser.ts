import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { build } from "esbuild";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { packagePath } from "../../common/package.js";
import { patienceMs } from "../support/patience.js";

function findChromium(): string {
  for (const folder of (process.env.PATH ?? "").split(delimiter)) {
    for (const name of ["chromium", "chromium-browser", "google-chrome"]) {
      try {
        accessSync(join(folder, name), constants.X_OK);
        return join(folder, name);
      } catch {}
    }
  }
  throw new Error("Chromium is not on PATH. Install the package chromium, or set CHROMIUM to its path.");
}

export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

interface Bundle {
  script: string;
  style: string;
}

const bundles = new Map<string, Promise<Bundle>>();

async function bundle(entry: string): Promise<Bundle> {
  const { outputFiles } = await build({
    entryPoints: [packagePath(entry)],
    tsconfig: packagePath("tests/web-ui/pages/tsconfig.json"),
    bundle: true,
    format: "esm",
    outdir: "out",
    write: false,
  });
  const text = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "";
  return { script: text(".js"), style: text(".css") };
}

function bundleOnce(entry: string): Promise<Bundle> {
  const result = bundles.get(entry) ?? bundle(entry);
  bundles.set(entry, result);
  return result;
}

export async function newPage(browser: Browser, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 860, height: 440 }, ...options });
  page.setDefaultTimeout(patienceMs);
  return page;
}

/** Loads an editor's script over the stand-in bridge. `before` runs in the page first. */
export async function showScript(page: Page, editor: Bundle, before?: () => void): Promise<void> {
  const bridge = await bundleOnce("tests/web-ui/pages/stand-in.ts");
  await page.goto("about:blank");
  await page.setContent("<!doctype html>");
  await page.addScriptTag({ content: `{${bridge.script}}` });
  if (before) await page.evaluate(before);
  if (editor.style) await page.addStyleTag({ content: editor.style });
  await page.addScriptTag({ content: editor.script, type: "module" });
  await page.waitForSelector("main");
}

/** The same, from a source file of the repository. */
export async function showEditor(page: Page, entry: string, before?: () => void): Promise<void> {
  await showScript(page, await bundleOnce(entry), before);
}

/** Presses the middle of a control and moves the mouse, in a few steps. The caller lets go. */
export async function startDrag(control: Locator, right: number, up: number): Promise<void> {
  const { mouse } = control.page();
  await control.scrollIntoViewIfNeeded();
  const box = await control.boundingBox();
  if (!box) throw new Error("The control is not on screen");
  const [x, y] = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x + right, y - up, { steps: 4 });
}

export async function drag(control: Locator, right: number, up: number): Promise<void> {
  await startDrag(control, right, up);
  await control.page().mouse.up();
}
