import fc from "fast-check";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { loadPlugin } from "../../testing/index.js";
import { maxPacketBytes, splitPacket, ToPage, ToPlugin, Writer } from "../../web-ui/bridge/protocol.js";
import { createBridge } from "../../web-ui/bridge/session.js";
import { buildFixture } from "../support/plugins.js";
import { drag, launchChromium } from "../web-ui/browser.js";
import config from "./plugins/probe/plugin.config.js";

let path: string;
beforeAll(async () => {
  path = (await buildFixture("tests/gui/plugins/probe")).clap;
});

async function load() {
  const plugin = await loadPlugin(path, { config });
  onTestFinished(() => plugin.close());
  return plugin;
}

test("a host's own webview shows the page under any prefix, and talks to it by postMessage", async () => {
  const plugin = await load();
  const hosted = plugin.openPage();
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const tab = await browser.newPage();
  const prefix = "/some/prefix";
  // Every request is answered here, so none leaves the browser.
  await tab.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    const frame = `<iframe width="480" height="320" src="${prefix}${hosted.uri}"></iframe>`;
    if (pathname === "/") return route.fulfill({ contentType: "text/html", body: frame });
    const file = pathname.startsWith(prefix) ? hosted.resource(pathname.slice(prefix.length)) : undefined;
    return route.fulfill(
      file ? { contentType: file.mimeType, body: Buffer.from(file.data) } : { status: 404 },
    );
  });
  await tab.exposeFunction(
    "toPlugin",
    (bytes: number[]) => hosted.isOpen && hosted.send(Uint8Array.from(bytes)),
  );
  await tab.addInitScript(
    `if (self === top) addEventListener("message", ({ data }) => toPlugin([...new Uint8Array(data)]))`,
  );
  hosted.onMessage((packet) => {
    tab
      .evaluate((bytes) => frames[0]?.postMessage(Uint8Array.from(bytes).buffer, "*"), [...packet])
      .catch(() => {});
  });
  await tab.goto("http://host.invalid/");

  await drag(tab.frameLocator("iframe").getByRole("slider", { name: "Gain" }), 0, -50);
  await expect.poll(() => plugin.getParam("gain"), { timeout: 30_000 }).toBeCloseTo(-18, 3);
  const page = await tab.frames()[1]?.evaluate("[bridgeAtInit, document.compatMode, document.characterSet]");
  expect(page).toEqual(["function", "CSS1Compat", "UTF-8"]);
});

test("declared calls and events reach the engine and come back", async () => {
  const editor = await (await load()).openEditor();
  const heard = editor.recordEvent("echoed");
  expect(await editor.call("echo", { text: "音" })).toEqual({ text: "音" });
  expect(heard).toEqual([{ text: "音" }]);
});

test("a page of another version is told the plugin's, and gets no further", async () => {
  const plugin = await load();
  const hosted = plugin.openPage();
  const replies: number[][] = [];
  hosted.onMessage((packet) =>
    replies.push(...splitPacket(packet).map((reply) => [reply.u8(), reply.u32(), reply.u32()])),
  );
  hosted.send(new Writer(ToPlugin.hello).u32(99).u32(7).finish());
  hosted.send(new Writer(ToPlugin.listPresets).u32(1).finish());
  hosted.deliver();
  expect(replies).toEqual([[ToPage.welcome, 1, 7]]);
});

test("a malformed or oversize packet is refused, and the editor works on", async () => {
  const plugin = await load();
  const hosted = plugin.openPage();
  const connect = () =>
    createBridge(
      { send: (packet) => hosted.send(packet), onMessage: (listener) => hosted.onMessage(listener) },
      { onError() {} },
    );
  await connect().ready;
  expect(hosted.send(Uint8Array.of(9, 0, 0, 0, ToPlugin.pong))).toBe(false);
  const oversize = Buffer.alloc(maxPacketBytes + 1);
  oversize.writeUInt32LE(oversize.length - 4);
  oversize[4] = ToPlugin.pong;
  expect(hosted.send(oversize)).toBe(false);

  // Presets are left out, since they are files.
  const types = Object.values(ToPlugin).filter(
    (type) => type > ToPlugin.goodbye && type < ToPlugin.listPresets,
  );
  const fields = fc.array(fc.oneof(fc.constantFrom(0, 0, 0, 1, 255), fc.nat(255)), {
    maxLength: 24,
    size: "max",
  });
  for (const [type, bytes] of fc.sample(fc.tuple(fc.constantFrom(...types), fields), {
    seed: 1,
    numRuns: 3000,
  })) {
    hosted.send(Uint8Array.of(bytes.length + 1, 0, 0, 0, type, ...bytes));
  }
  await connect().setParamValue({ paramId: "gain", value: -6 });
  expect(plugin.getParam("gain")).toBe(-6);
});
