import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { packagePath } from "../../common/package.js";
import { awkwardName, temporaryFolder } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import { Editor, origin, startHost } from "./editor.js";
import { registryRoots } from "./runtime.js";
import { sources } from "./view.js";
import { Wine, windowsPath } from "./wine.js";

let probe: BuildResult;
beforeAll(async () => {
  probe = await buildFixture("tests/windows/plugin", {
    target: "windows",
    outDir: temporaryFolder(awkwardName),
  });
});
const wine = new Wine();

/** No request is ever made to it: the double has no network. */
const allowed = "http://127.0.0.1:1";

async function openProbe(env?: NodeJS.ProcessEnv, version?: number) {
  const runtime = startHost(wine, env);
  runtime.version = version ?? runtime.version;
  const editor = new Editor(runtime, probe);
  const page = await editor.connect();
  return { runtime, editor, page, host: runtime.host, com: runtime.com, view: runtime.view };
}

test("the options reach the runtime", async () => {
  const release = await openProbe();
  const { userAgent, ...switches } = release.view.settings;
  expect(userAgent).toBe("Probe/1.0");
  expect(Object.values(switches)).toEqual(Array(11).fill(false));
  expect(release.view.state.backgroundArgb).toBe("ff204060");
  expect(release.runtime.environments[0]?.browserArguments).toContain("MAP * ~NOTFOUND");

  const debug = await openProbe({ PROBE_DEBUG: "1", PROBE_ORIGIN: allowed });
  expect(debug.view.settings).toMatchObject({ devTools: true, contextMenus: true, browserKeys: true });
  expect(debug.runtime.environments[0]?.browserArguments).not.toContain("NOTFOUND");
  expect(debug.runtime.environments[0]?.dataFolder).not.toBe(release.runtime.environments[0]?.dataFolder);
});

test("resources come from memory, with their charset and the security policy", async () => {
  const { editor, view } = await openProbe({ PROBE_ORIGIN: allowed });
  expect(view.filters).toEqual([`${origin}/*`]);
  expect(view.fetch(`${origin}/%69ndex.html?x=1`)).toMatchObject({
    status: 200,
    body: readFileSync(packagePath("tests/windows/plugin/page/index.html")),
    headers: {
      "Content-Type": "text/html; charset=utf-8",
      "Content-Security-Policy": expect.stringMatching(/^default-src 'self'.* http:\/\/127\.0\.0\.1:1 /),
    },
  });
  expect(view.fetch(`${origin}/missing.js`)).toMatchObject({ status: 404, body: Buffer.alloc(0) });
  editor.closeCleanly();
});

test.each([
  [137, "ff204060", true],
  [122, "ffffffff", true],
  [102, "ffffffff", false],
])(
  "runtime %i first shows %s, and whether it serves workers is %s",
  async (version, first, servesWorkers) => {
    const { editor, view } = await openProbe({}, version);
    expect([view.firstBackgroundArgb, view.state.backgroundArgb]).toEqual([first, "ff204060"]);
    const served = Object.values(sources).map(
      (source) => view.fetch(`${origin}/index.html`, { source })?.status === 200,
    );
    expect(served).toEqual([true, servesWorkers, servesWorkers]);
    editor.closeCleanly();
  },
);

test("a range of a resource is served as RFC 9110 says", async () => {
  const { editor, view } = await openProbe();
  const file = readFileSync(packagePath("tests/windows/plugin/page/index.html"));
  const size = file.length;
  const huge = "9".repeat(30);
  const expectAnswer = (range: string, status: number, body: Buffer, part?: string): void => {
    const response = view.fetch(`${origin}/index.html`, { range });
    const headers = { "Accept-Ranges": "bytes", "Content-Length": String(body.length) };
    expect(response, range).toMatchObject({ status, body, headers });
    expect(response?.headers["Content-Range"], range).toBe(part && `bytes ${part}/${size}`);
  };
  const parts: [string, number, number][] = [
    ["bytes=0-", 0, size - 1],
    ["bytes=0-0", 0, 0],
    ["Bytes=10-19", 10, 19],
    [`bytes=10-${huge}`, 10, size - 1],
    [`bytes=${size - 1}-${size}`, size - 1, size - 1],
    ["bytes=-5", size - 5, size - 1],
    [`bytes=-${huge}`, 0, size - 1],
  ];
  for (const [range, first, last] of parts) {
    expectAnswer(range, 206, file.subarray(first, last + 1), `${first}-${last}`);
  }
  for (const range of [`bytes=${size}-`, `bytes=${huge}-`, "bytes=-0"]) {
    expectAnswer(range, 416, Buffer.alloc(0), "*");
  }
  for (const range of ["", "bytes=9-5", "bytes=0-1,4-5", "bytes=-", "bytes=a-", "bytes=5", "lines=0-1"]) {
    expectAnswer(range, 200, file);
  }
  expect(view.fetch(`${origin}/missing.wav`, { range: "bytes=0-" })?.status).toBe(404);
  editor.closeCleanly();
});

describe("messages", () => {
  test("carry any text, and a megabyte of it, both ways", async () => {
    const { editor, page, host } = await openProbe();
    const texts = ["", "a", "ab", "\"'\\</script>\0\u2028🎛", "音".repeat(350_000)];
    for (const text of texts) expect(await host.settle(page.invoke("echo", text))).toEqual([text]);
    editor.closeCleanly();
  });

  test("are ignored unless they come from the editor's own origin", async () => {
    const { editor, page, host, view } = await openProbe();
    const post = view.post.bind(view);
    for (const source of [
      allowed,
      `${origin}.test/`,
      `${origin}:8443/`,
      "http://trimpot.localhost/",
      "about:blank",
      "",
    ]) {
      view.post = (text) => post(text, source);
      void page.setParamValue({ paramId: "level", value: 0 });
      await new Promise(setImmediate);
    }
    view.post = post;
    for (const junk of ["", "not base64 !", "AAAA"]) view.post(junk);
    await host.settle(page.invoke("echo"));
    expect(editor.plugin.getParam("level")).toBe(1);
    editor.closeCleanly();
  });

  test("neither reach nor come from an allowed origin's page", async () => {
    const { editor, page, host, view } = await openProbe({ PROBE_ORIGIN: allowed });
    expect(await host.settle(page.invoke("navigate", `${allowed}/sign-in`))).toBe(true);
    view.load(`${allowed}/sign-in`);
    const heard: string[] = [];
    view.onMessage = (text) => heard.push(text);
    editor.plugin.setParam("level", 2);
    void page.setParamValue({ paramId: "level", value: 0 });
    await new Promise(setImmediate);
    // Nothing marks a message that is rightly not sent, so the editor gets several of its ticks to send one.
    host.pump(100);
    expect([heard, editor.plugin.getParam("level")]).toEqual([[], 2]);
    editor.closeCleanly();
  });
});

describe("navigation", () => {
  test("stays on the editor's own files", async () => {
    const { editor, view } = await openProbe();
    expect(view.mayNavigate(`${origin}/index.html?again`)).toBe(true);
    expect(view.mayNavigate("about:srcdoc", { frame: true })).toBe(true);
    for (const url of [
      `${origin}/missing.html`,
      "file:///C:/",
      "about:blank",
      "data:text/html,x",
      "ms-settings:",
    ]) {
      expect(view.mayNavigate(url), url).toBe(false);
    }
    expect(view.mayNavigate("file:///C:/", { frame: true })).toBe(false);
    editor.closeCleanly();
  });

  test("to the web, or in a new window, goes to the user's browser", async () => {
    const { editor, host, com, view } = await openProbe();
    // The prefix's browser becomes a command that notes the address.
    const note = join(temporaryFolder(), "opened");
    const command = `cmd.exe /c echo %1> "${windowsPath(note)}"`;
    const key = String.raw`Software\Classes\http\shell\open`;
    host.call("advapi32.RegDeleteTreeW", registryRoots.machine, key);
    host.call(
      "advapi32.RegSetKeyValueW",
      registryRoots.machine,
      `${key}\\command`,
      0,
      1,
      command,
      2 * command.length + 2,
    );
    const opened = (): Promise<string> =>
      host.waitFor(() => existsSync(note) && readFileSync(note, "utf8").trim()) as Promise<string>;

    expect(view.mayNavigate(`${allowed}/manual`, { byUser: true })).toBe(false);
    expect(await opened()).toBe(`${allowed}/manual`);
    rmSync(note);
    // At most one link opens in a second, and one that comes sooner is dropped.
    host.pump(1100);
    expect(view.raise("newWindow", { 0: com.text(`${allowed}/shop`) }, 3)).toBe(1);
    expect(await opened()).toBe(`${allowed}/shop`);
    editor.closeCleanly();
  });

  test("is put to the editor at each start and redirect, and its end is told", async () => {
    const { editor, runtime, page, host, com, view } = await openProbe({ PROBE_ORIGIN: allowed });
    const heard = async (bridge = page): Promise<string[]> =>
      String(await host.settle(bridge.invoke("takeNavigations")))
        .trim()
        .split("\n");
    const [home, canceled] = [`${origin}/index.html`, 14];
    expect(await heard()).toEqual([`starting ${home}`, `loaded ${home}`]);

    // A sign-in that ends at an address of the plugin's own.
    await host.settle(page.invoke("navigate", `${allowed}/sign-in`));
    expect(view.mayNavigate(`${allowed}/sign-in`)).toBe(true);
    expect(view.mayNavigate("probe://refused?code=42", { redirected: true })).toBe(false);
    view.complete(false, canceled);
    expect(await heard()).toEqual([
      `starting ${allowed}/sign-in`,
      "starting probe://refused?code=42",
      `failed ${allowed}/sign-in`,
    ]);

    expect(view.mayNavigate(`${home}?refused`)).toBe(false);
    view.complete(false, canceled);
    view.raise("newWindow", { 0: com.text(`${allowed}/refused`) }, 3);
    view.mayNavigate("about:srcdoc", { frame: true });
    view.mayNavigate(`${origin}/missing.html`);
    view.complete(false, canceled);
    expect(await heard()).toEqual([
      `starting ${home}?refused`,
      `starting ${allowed}/refused`,
      `starting ${origin}/missing.html`,
      `failed ${origin}/missing.html`,
    ]);

    view.mayNavigate(`${allowed}/first`);
    view.mayNavigate(`${allowed}/second`, { redirected: true });
    view.commit(`${allowed}/second`, true);
    await host.waitFor(() => runtime.pending.length);
    expect(await heard(await editor.connect())).toEqual([
      `starting ${allowed}/first`,
      `starting ${allowed}/second`,
      `failed ${allowed}/second`,
      `starting ${home}`,
      `loaded ${home}`,
    ]);

    expect(runtime.view.mayNavigate(`${origin}/leave`)).toBe(false);
    expect(runtime.view.closed).toBe(true);
    editor.closeCleanly();
  });

  test("that was called off leaves the page, and one that ends in an error page restarts it", async () => {
    const { editor, runtime, page, host, view } = await openProbe();
    const canceled = 14;
    view.complete(false, canceled);
    expect(await host.settle(page.invoke("echo", 1))).toEqual([1]);
    view.commit(`${origin}/index.html`, true);
    await host.waitFor(() => runtime.pending.length);
    expect(view.closed).toBe(true);
    editor.closeCleanly();
  });
});

test("permissions, downloads, passwords and certificates are refused with no prompt", async () => {
  const { editor, com, view } = await openProbe();
  const [cancel, deny] = [1, 2];
  expect(view.raise("permission", {}, 4)).toBe(deny);
  expect(view.raise("download", {}, 2)).toBe(1);
  expect(view.raise("authentication", {}, 4)).toBe(1);
  expect(view.raise("clientCertificate", {}, 8)).toBe(1);
  expect(view.raise("certificateError", {}, 4)).toBe(cancel);
  const accepts = (kind: number): boolean =>
    view.raise("scriptDialog", { 1: com.int(kind) }, 3) !== undefined;
  // Alert, confirm, prompt, and the question before a page is left.
  expect([0, 1, 2, 3].map(accepts)).toEqual([false, false, false, true]);
  editor.closeCleanly();
});

test("presets are saved, replaced and loaded in the user's roaming folder", async () => {
  const { editor, page, host } = await openProbe();
  const [user = ""] = readdirSync(join(wine.prefix, "drive_c/users")).filter((name) => name !== "Public");
  const folder = join(wine.prefix, "drive_c/users", user, "AppData/Roaming/trimpot/presets", probe.config.id);
  rmSync(folder, { recursive: true, force: true });
  const name = "Müsik 音: 1/2?";
  for (const level of [0.25, 0.5]) {
    editor.plugin.setParam("level", level);
    await host.settle(page.savePreset(name));
  }
  editor.plugin.setParam("level", 2);
  await host.settle(page.loadPreset(name));
  expect(editor.plugin.getParam("level")).toBe(0.5);
  expect(readdirSync(folder)).toEqual(["Müsik 音%3A 1%2F2%3F.json"]);
  editor.closeCleanly();
});
