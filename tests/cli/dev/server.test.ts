import { once } from "node:events";
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { loadProject } from "../../../builder/config/load.js";
import { buildPage } from "../../../builder/ui.js";
import { trimpot } from "../../support/command.js";
import { temporaryFolder, writeFiles } from "../../support/folders.js";
import { patienceMs } from "../../support/patience.js";
import { launchChromium } from "../../web-ui/browser.js";
import { setGain } from "./behaviour.js";
import { copyExample, edit, openHost, startDev } from "./dev.js";

// The gain example, as if another bundler had built its editor into ui/dist.
const parent = writeFiles(temporaryFolder(), { "private.txt": "private" });
const dir = copyExample("gain-plugin", join(parent, "project"));
const files = (await buildPage(await loadProject(dir), { debug: true }))?.files ?? new Map();
const entry = 'entry: "ui/main.ts"';
const writeDist = () => writeFiles(join(dir, "ui/dist"), Object.fromEntries(files));
symlinkSync(join(parent, "private.txt"), join(writeDist(), "linked.txt"));
edit(dir, "plugin.config.ts", (text) => text.replace(entry, 'dist: "ui/dist"'));

const [server, browser] = await Promise.all([startDev(dir, "--reference"), launchChromium()]);
afterAll(() => Promise.all([server.stop(), browser.close()]));
const { port, origin } = new URL(server.url);

async function statusOf(path: string, headers: Record<string, string> = {}) {
  const [response] = await once(get({ host: "127.0.0.1", port, path, headers }), "response");
  return response.resume().statusCode;
}

await vi.waitUntil(async () => (await statusOf("/editor.js")) === 200, patienceMs);

test("it listens on the loopback address alone", () => {
  const suffix = `:${Number(port).toString(16).toUpperCase().padStart(4, "0")}`;
  const listening = readFileSync("/proc/net/tcp", "utf8")
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local, , state]) => local?.endsWith(suffix) && state === "0A");
  expect(listening.map(([, local]) => local)).toEqual([`0100007F${suffix}`]);
});

test("it refuses requests that name another host or come from another site", async () => {
  expect(await statusOf("/", { host: `localhost:${port}` })).toBe(200);
  expect(await statusOf("/", { host: `other.test:${port}` })).toBe(403);
  expect(await statusOf("/editor.js", { origin: "http://other.test" })).toBe(403);
  expect(await statusOf("/editor.js", { "sec-fetch-site": "cross-site", "sec-fetch-dest": "script" })).toBe(
    403,
  );
});

test("its sockets open only for its own pages, and a malformed message closes only the socket", async () => {
  const connect = (from?: string) =>
    new WebSocket(`ws://127.0.0.1:${port}/@trimpot/control`, { origin: from });
  for (const from of ["http://other.test", "null", undefined]) {
    await expect(once(connect(from), "open")).rejects.toThrow("403");
  }
  const socket = connect(origin);
  await once(socket, "open");
  socket.send("nonsense");
  expect((await once(socket, "close"))[0]).toBe(1007);
  expect(await statusOf("/")).toBe(200);
});

test.each(["/../../../private.txt", "/..%2f..%2f..%2fprivate.txt", "/linked.txt", "/plugin.config.ts", "/%"])(
  "it serves only the editor's files, not %s",
  async (path) => {
    expect(await statusOf(path)).toBe(404);
  },
);

test("it shows another bundler's built folder, also after that is made anew", async () => {
  const host = await openHost(browser, server.url);
  await host.knob.waitFor();
  rmSync(join(dir, "ui/dist"), { recursive: true });
  await host.overlay.getByText("has no index.html").waitFor();
  edit(writeDist(), "editor.js", (text) => `${text};document.querySelector("h1").append(" II")`);
  await host.editor.getByText("Gain II").waitFor();
  await host.overlay.waitFor({ state: "hidden" });
  await host.page.close();
});

test("it shows a page from another bundler's dev server, connected to the engine", async () => {
  const bundler = createServer(({ url = "" }, response) => {
    const path = url === "/" ? "/index.html" : url;
    const type = { js: "javascript", css: "css" }[path.split(".").at(-1) ?? ""] ?? "html";
    response.writeHead(200, { "content-type": `text/${type}` }).end(files.get(path));
  });
  await once(bundler.listen(0, "127.0.0.1"), "listening");
  const devUrl = `http://127.0.0.1:${(bundler.address() as AddressInfo).port}/`;
  // The other server may have reloads to come, for the files that were written one by one.
  const project = copyExample("gain-plugin", temporaryFolder());
  const own = await startDev(project, "--reference");
  try {
    const host = await openHost(browser, own.url);
    await host.reloadedBy(() =>
      edit(project, "plugin.config.ts", (text) =>
        text.replace(entry, `devUrl: "${devUrl}", dist: "ui/dist"`),
      ),
    );
    expect(await host.knob.evaluate(() => location.href)).toBe(devUrl);
    await host.playSine();
    await setGain(host, -6);
  } finally {
    bundler.close();
    bundler.closeAllConnections();
    await own.stop();
  }
});

test("the command names what is wrong with its folder or its port", async () => {
  const failure = async (...args: string[]) => {
    const { code, stderr } = await trimpot(["dev", "--no-open", ...args]);
    return `${code} ${stderr}`;
  };
  expect(await failure(parent)).toMatch(/^1 .*has no plugin\.config\.ts/);
  expect(await failure(dir, "--port", "http")).toMatch(/^2 .*A port is a number/);
  expect(await failure(dir, "--port", port)).toMatch(/^1 .*is in use/);
  rmSync(join(dir, "reference.ts"));
  expect(await failure(dir, "--reference")).toMatch(/^1 .*has no reference\.ts/);
});
