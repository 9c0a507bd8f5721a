/** The scripts and files that the back end gives WebView2, run by the engine that WebView2 is made from. */
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { screenshotPath } from "../daw/desktop.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { drag, launchChromium, newPage } from "../web-ui/browser.js";
import { gain, probe } from "./builds.js";
import { Editor, origin, startHost } from "./editor.js";
import { Wine, windowsPath } from "./wine.js";

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());
const wine = new Wine();

const webviewObject = `{
  const webview = Object.assign(new EventTarget(), {
    postMessage: (text) => void toPlugin(text),
    postMessageWithAdditionalObjects: (text, [file]) => void toPlugin(text, file.name),
  });
  (globalThis.chrome ??= {}).webview = webview;
}`;

/** Files that the page sends along are taken to be in `folder`. */
async function show(built: BuildResult, folder = "") {
  const runtime = startHost(wine);
  const editor = new Editor(runtime, built, "vst3");
  runtime.finish();
  const { view, host } = runtime;
  const [width = 0, height = 0] = editor.size;
  const page = await newPage(browser, { viewport: { width, height } });
  const pumping = setInterval(() => host.pump(), 10);
  onTestFinished(async () => {
    clearInterval(pumping);
    await page.close();
  });

  await page.exposeFunction("toPlugin", (text: string, name?: string) =>
    view.post(text, view.url, name && windowsPath(join(folder, name))),
  );
  view.onMessage = (text) => {
    const deliver = `chrome.webview.dispatchEvent(new MessageEvent("message", { data: ${JSON.stringify(text)} }))`;
    page.evaluate(deliver).catch(() => "The page has gone");
  };
  await page.route("**", (route) => {
    const request = route.request();
    if (request.isNavigationRequest()) view.commit(request.url());
    return route.fulfill(view.fetch(request.url()) ?? { contentType: "text/html", body: "<p>Elsewhere" });
  });
  // Playwright's own call would wrap each script in a function.
  const session = await page.context().newCDPSession(page);
  await session.send("Page.enable");
  for (const source of [webviewObject, ...view.scripts]) {
    await session.send("Page.addScriptToEvaluateOnNewDocument", { source });
  }
  await page.goto(view.navigations[0] ?? "");
  await page.evaluate("trimpot.ready");
  return { editor, page, host, session };
}

test("the gain's editor shows, edits and hands on the space bar", async () => {
  const { editor, page, host } = await show(gain);
  const keys: number[] = [];
  host.services.key = (_: number, key: number) => void keys.push(key);
  await drag(page.getByRole("slider", { name: "Gain" }), 0, -40);
  const types: string[] = [];
  await host.waitFor(
    () => types.push(...editor.plugin.takeEdits().map(({ type }) => type)) && types.includes("end"),
  );
  expect(types.join(" ")).toMatch(/^begin( value)+ end$/);
  expect(editor.plugin.getParam("gain")).toBeLessThan(0);

  await page.keyboard.press("Space");
  await host.waitFor(() => keys.includes(32));
  await page.screenshot({ path: screenshotPath("windows-gain-in-chromium") });
});

test("the bridge and the init script run in the editor's own page, and in no frame or other origin", async () => {
  const { page } = await show(probe);
  const globals =
    "[typeof trimpot, typeof trimpotNative, (() => { try { return probe } catch { return 'none' } })()]";
  expect(await page.title()).toBe("Müsik 音");
  expect(await page.evaluate(globals)).toEqual(["object", "object", "object"]);
  expect(await page.frames()[1]?.evaluate(globals)).toEqual(["undefined", "undefined", "none"]);
  await page.goto("https://other.localhost/");
  expect(await page.evaluate(globals)).toEqual(["undefined", "undefined", "none"]);
});

test("a link reaches a fragment but no other page, while a script may load one", async () => {
  const { page } = await show(probe);
  await page.click("#link");
  await page.click("#fragment");
  await page.waitForURL(`${origin}/index.html#end`);
  await page.evaluate("document.body.onclick = () => { location.href = '/index.html?script' }");
  await page.mouse.click(380, 100);
  await page.waitForURL(`${origin}/index.html?script`);
  expect(await page.evaluate("trimpot.invoke('echo', 1)")).toEqual([1]);
});

test("dropped files are the browser's own, and the engine can have their paths", async () => {
  const contents = { "Kick 音.wav": "kick", "Snare.wav": "snare" };
  const folder = writeFiles(temporaryFolder(awkwardName), contents);
  const files = Object.keys(contents).map((name) => join(folder, name));
  const { editor, page, session } = await show(probe, folder);
  const drop = async (): Promise<void> => {
    for (const type of ["dragEnter", "dragOver", "drop"] as const) {
      const data = { items: [], files, dragOperationsMask: 1 };
      await session.send("Input.dispatchDragEvent", { type, x: 380, y: 280, data });
    }
  };
  await page.evaluate(`{
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => (globalThis.isReal = event.isTrusted));
    addEventListener("trimpot:drop", ({ detail }) => (globalThis.chosen = detail));
  }`);
  await drop();
  await page.waitForFunction("globalThis.isReal");
  const texts = "Promise.all(chosen.map(async (file) => new TextDecoder().decode(await file.read())))";
  expect(await page.evaluate(texts)).toEqual(Object.values(contents));
  const paths = `Promise.all(chosen.map(async (file) => {
    const token = new TextEncoder().encode(await file.token());
    const result = await trimpot.call("pathOf", Uint8Array.of(token.length, 0, 0, 0, ...token));
    return new TextDecoder().decode(result.subarray(4));
  }))`;
  expect(await page.evaluate(paths)).toEqual(files.map(windowsPath));

  editor.runtime.version = 112;
  await page.evaluate("delete chrome.webview.postMessageWithAdditionalObjects; isReal = false");
  await drop();
  await page.waitForFunction("isReal");
  expect(await page.evaluate(texts)).toEqual(Object.values(contents));
  await expect(page.evaluate(paths)).rejects.toThrow('The system gives no path for "Kick 音.wav"');
});
