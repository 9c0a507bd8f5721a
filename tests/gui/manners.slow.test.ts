import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { until } from "./display.js";
import type { Instance } from "./host.js";
import { formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();

const pages = {
  "index.html": `<!doctype html><body style="background:white;height:2000px">
    <p><input id="text"> <button onclick="presses++">Press</button>
    <p><span>Some words to select</span>
    <p><a id="web" href="https://example.invalid/a?b=$(c)">web</a>
       <a id="tab" href="http://example.invalid/tab" target="_blank">tab</a>
       <a id="file" href="file:///etc/hostname">file</a>
       <a id="own" href="other.html">own</a>
       <a id="part" href="#text">part</a>
    <script>var presses = 0</script>`,
  "other.html": "<title>other</title>",
};

/** A web server on loopback, which counts the connections to it and notes the paths asked for. */
async function startServer() {
  const server = createServer((request, response) => {
    site.paths.push(request.url ?? "");
    response.writeHead(200, { "Access-Control-Allow-Origin": "*", "Content-Type": "text/html" });
    response.end(
      `<title>served</title><script>document.title += typeof trimpot; fetch("/" + document.title)</script>`,
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const site = {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    connections: 0,
    paths: [] as string[],
  };
  server.on("connection", () => site.connections++);
  onTestFinished(() => server.close().closeAllConnections());
  return site;
}

/** The keys that the host gets, up to and including `last`. */
async function keysUntil(plugin: Instance, last: string): Promise<string[]> {
  const keys: string[] = [];
  await until(last, async () => keys.push(...(await plugin.keys())) && keys.includes(last));
  return keys;
}

const windowCount = async () =>
  String(await studio.display.run("xdotool", ["search", "--onlyvisible", "--maxdepth", 1, "--name", ""]))
    .trim()
    .split("\n").length;

describe.each(formats)("the editor's manners, as %s", (format) => {
  test("a hidden editor does no work, and catches up when it is shown", async () => {
    const { page, plugin } = await studio.openProbe(format);
    await page.middleOf("trimpot-knob");
    await expect.poll(() => plugin.value("reading")).toBeGreaterThan(0);
    await page.run(
      "void (globalThis.drawn = 0, (function draw() { drawn++; requestAnimationFrame(draw) })())",
    );

    await plugin.ask("setVisible", { visible: false });
    await page.waitFor(() => document.hidden);
    // For the reading of the last block that was wanted to reach the host.
    await plugin.play(5);
    const work = async () => [await page.run("drawn"), await plugin.value("reading")];
    const before = await work();
    await plugin.automate("voices", 3);
    // Each of these would have raised the reading, and together they last for many frames.
    await plugin.play(50);
    expect(await work()).toEqual(before);

    await plugin.ask("setVisible", { visible: true });
    await expect.poll(() => page.attribute("trimpot-field >> [role]", "aria-valuenow")).toBe("3");
    await expect.poll(async () => (await work()).every((count, i) => count !== before[i])).toBe(true);
    expect(page.states).toEqual(["ready"]);
  });
});

describe("a release build", () => {
  test("has no context menu, reload key, text selection, zoom, dialog or console", async () => {
    const { page, plugin, host } = await studio.openProbe("clap", { pages });
    const words = await page.middleOf("span");
    const windows = await windowCount();
    await studio.click(page, "span", 3);
    await studio.click(page, "#text", 3);
    await studio.display.drag({ x: words.x - 50, y: words.y }, 100, 0);
    await page.receive("mouseup", () => studio.display.input("mouseup 1"));
    await studio.display.input(
      "key F5 key ctrl+r key ctrl+plus key ctrl+a keydown ctrl click 4 keyup ctrl key F12",
    );
    await keysUntil(plugin, "F12 up");
    const state = await page.evaluate(() => {
      console.log("from the page");
      return [String(getSelection()), devicePixelRatio, confirm("Sure?")];
    });
    expect(state).toEqual(["", 1, false]);
    expect(await windowCount()).toBe(windows);
    expect(page.states).toEqual(["ready"]);
    await host.stop();
    expect(host.log).not.toContain("from the page");
  });

  test("opens web links in the system's browser, and lets no link or drop replace the page", async () => {
    const { page, openedLinks } = await studio.openProbe("clap", { pages });
    const expected: string[] = [];
    const opens = async (url: string, action: () => Promise<unknown>) => {
      await action();
      await expect.poll(openedLinks).toEqual([...expected, url]);
      expected.push(url);
      // The product's limit is one link a second, and nothing shows when that second is over.
      await sleep(1100);
    };
    const click = (id: string) => studio.click(page, id);
    await click("#file");
    await click("#own");
    await opens("https://example.invalid/a?b=$(c)", () => click("#web"));
    await opens("http://example.invalid/tab", () => click("#tab"));
    await opens("https://example.invalid/sign-in", () =>
      page.run("void open('https://example.invalid/sign-in')"),
    );
    await opens("https://example.invalid/away", () =>
      page.run("location.href = 'https://example.invalid/away'"),
    );
    await page.run("location.href = 'missing.html'");

    const windows = await windowCount();
    await studio.display.drag(await page.middleOf("#web"), 200, 100);
    await until("the dragged link's icon", async () => (await windowCount()) > windows);
    await page.receive("dragend", () => studio.display.input("mouseup 1"));
    // This host's window takes no drops, so the page gets none from X11. A cancelled one does not navigate.
    const drop = "new DragEvent('drop', { bubbles: true, cancelable: true })";
    expect(await page.run(`document.body.dispatchEvent(${drop})`)).toBe(false);
    await click("#part");
    await page.waitFor(() => location.href === "trimpot://editor/index.html#text");
    expect(page.states).toEqual(["ready"]);
    expect(openedLinks()).toEqual(expected);
  });

  test("opens at most one link a second, however many the page asks for", async () => {
    const { page, openedLinks } = await studio.openProbe("clap", { pages });
    const start = performance.now();
    await page.run("for (let i = 0; i < 20; i++) open('https://example.invalid/' + i)");
    const seconds = (performance.now() - start) / 1000;
    await until("a later link to open", async () => {
      await page.run("void open('https://example.invalid/later')");
      return openedLinks().some((link) => link.endsWith("later"));
    });
    await expect.poll(openedLinks).toContain("https://example.invalid/0");
    expect(openedLinks().filter((link) => !link.endsWith("later")).length).toBeLessThanOrEqual(1 + seconds);
  });

  const reach = (origin: string) => `Promise.all([
    fetch("${origin}/").then(() => true, () => false),
    new Promise((resolve) => Object.assign(new Image(), { onerror: resolve, src: "${origin}/image" })),
    new Promise((resolve) => { try { new WebSocket("${origin.replace("http", "ws")}").onerror = resolve } catch { resolve() } }),
    document.body.insertAdjacentHTML("beforeend", '<iframe src="${origin}/frame"></iframe>'),
  ]).then(([fetched]) => fetched)`;

  test("reaches no server by default, nor a dev address", async () => {
    const site = await startServer();
    const { page, openedLinks } = await studio.openProbe("clap", {
      pages,
      env: { PROBE_DEV_URL: site.origin },
    });
    await page.run(
      `document.head.insertAdjacentHTML("beforeend", '<link rel="preconnect" href="${site.origin}">')`,
    );
    expect(await page.run(reach(site.origin))).toBe(false);
    // WebKit's network process serves a blob after the preconnect, and the server takes our request last.
    await page.evaluate(async () => (await fetch(URL.createObjectURL(new Blob(["last"])))).text());
    await fetch(site.origin);
    expect(site.connections).toBe(1);
    expect(openedLinks()).toEqual([]);
  });

  test("reaches a listed origin and no other, and gives its pages no bridge", async () => {
    const [listed, other] = [await startServer(), await startServer()];
    const { page, plugin } = await studio.openProbe("clap", { pages, env: { PROBE_ORIGIN: listed.origin } });
    expect(await page.run(reach(listed.origin))).toBe(true);
    expect(await page.run(reach(other.origin))).toBe(false);
    expect(other.connections).toBe(0);

    const fromFrame = await page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener("message", ({ data }) => resolve(data));
          const frame = document.createElement("iframe");
          frame.sandbox.add("allow-scripts");
          frame.srcdoc = `<script>webkit.messageHandlers.trimpot.postMessage("AQAAAAI=").then(() => "accepted", String)
            .then((outcome) => parent.postMessage([typeof trimpot, outcome], "*"))</script>`;
          document.body.append(frame);
        }),
    );
    expect(fromFrame).toEqual(["undefined", expect.stringContaining("only the editor's own page")]);

    expect(await page.navigate(other.origin)).toBe(false);
    expect(await page.navigate(listed.origin)).toBe(true);
    await page.ready(2);
    const answer = page.evaluate(() => location.origin);
    await expect.poll(() => listed.paths).toContain("/servedundefined");
    await page.navigate("/other.html");
    expect(await answer).toBe("trimpot://editor");
    expect(await plugin.edits()).toEqual([]);
  });
});

describe("a debug build", () => {
  test("has the console, the context menu and the reload key", async () => {
    const { page, host } = await studio.openProbe("clap", { pages, env: { PROBE_DEBUG: "1" } });
    await page.evaluate(() => console.log("from the page"));
    await expect.poll(() => host.log).toContain("from the page");
    await studio.click(page, "span");
    await studio.display.input("key F5");
    await page.ready(2);
    const windows = await windowCount();
    await studio.click(page, "span", 3);
    await expect.poll(windowCount).toBeGreaterThan(windows);
  });

  test("loads the page from a dev server, with the bridge", async () => {
    const { origin } = await startServer();
    const { page } = await studio.openProbe("clap", { env: { PROBE_DEBUG: "1", PROBE_DEV_URL: origin } });
    expect(await page.evaluate(() => [location.origin, document.title])).toEqual([origin, "servedobject"]);
  });
});
