import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { formats, signal } from "../../testing/index.js";
import { screenshotPath } from "../daw/desktop.js";
import { outputOf } from "../support/command.js";
import { buildExample, buildFixture } from "../support/plugins.js";
import { failure, ok } from "./com.js";
import { Editor, origin, startHost } from "./editor.js";
import type { Host } from "./host.js";
import { Wine, windowsPath } from "./wine.js";

let gain: BuildResult;
let probe: BuildResult;
beforeAll(async () => {
  gain = await buildExample("gain", { target: "windows" });
  probe = await buildFixture("tests/windows/plugin", { target: "windows" });
});
const wine = new Wine();

const aborted = 0x80004004 | 0;

function apartmentOf(host: Host): string {
  let result = 0;
  const type = host.withMemory(
    8,
    (out) => (result = host.call("ole32.CoGetApartmentType", out, out + 4) | 0),
  );
  return result !== ok ? "none" : type.readInt32LE() === 1 ? "multithreaded" : "single-threaded";
}

describe.each(formats)("in %s", (format) => {
  test("the editor starts step by step, takes a gesture, and releases everything", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain, format);
    expect(editor.size).toEqual([640, 400]);
    expect([runtime.step(), runtime.step()]).toEqual(["environment", "controller"]);
    expect(runtime.view.parent).toBe(editor.window);
    expect(runtime.view.navigations).toEqual([]);
    expect(runtime.step()).toBe("script");
    expect(runtime.view.navigations).toEqual([`${origin}/index.html`]);

    const page = await editor.connect();
    const edit = { paramId: "gain", value: -6 };
    await editor.host.settle(
      Promise.all([page.beginParamGesture(edit), page.setParamValue(edit), page.endParamGesture(edit)]),
    );
    expect(editor.plugin.takeEdits()).toEqual([
      { type: "begin", param: "gain" },
      { type: "value", param: "gain", value: expect.closeTo(-6, 9) },
      { type: "end", param: "gain" },
    ]);
    editor.plugin.setParam("gain", 3);
    await editor.host.waitFor(() => page.values.get(editor.plugin.param("gain").id) === 3);

    expect(editor.isLoaded).toBe(true);
    editor.closeCleanly();
    expect(editor.isLoaded).toBe(false);
  });

  test("bounds and scale follow the host, from before the controller exists", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain, format);
    editor.request("setScale", 1.5);
    const page = await editor.connect();
    const { state } = runtime.view;
    expect(state).toMatchObject({ bounds: [0, 0, 960, 600], scale: 1.5, zoom: 1 });
    expect(state).toMatchObject({ followsMonitor: false, rawPixels: true });

    editor.request("setScale", 2);
    expect(state).toMatchObject({ bounds: [0, 0, 1280, 800], scale: 2, zoom: 1 });
    editor.request("setSize", { width: 1000, height: 700 });
    expect([state.bounds, editor.size]).toEqual([
      [0, 0, 1000, 700],
      [1000, 700],
    ]);
    expect(await editor.host.settle(page.requestResize(600, 450))).toBe(true);
    expect([state.bounds, editor.size]).toEqual([
      [0, 0, 1200, 900],
      [1200, 900],
    ]);
    editor.closeCleanly();
  });

  test.each([
    ["environment", 0],
    ["controller", 1],
    ["script", 2],
  ])("the plugin may be unloaded while its %s is on the way", (step, done) => {
    for (const result of [ok, aborted]) {
      const runtime = startHost(wine);
      const editor = new Editor(runtime, probe, format);
      for (let i = 0; i < done; i++) runtime.step();
      expect(runtime.pending[0]?.step).toBe(step);
      editor.closeCleanly(result);
      expect(runtime.views.flatMap((view) => view.navigations)).toEqual([]);
    }
  });

  test("with no timer from the host, the editor runs on a window of its own", async () => {
    const editor = new Editor(startHost(wine), gain, format, { bareHost: true });
    const page = await editor.connect();
    editor.plugin.setParam("gain", 3);
    await editor.host.waitFor(() => page.values.get(editor.plugin.param("gain").id) === 3);
    // Nothing is playing and nothing hears the edit, but it is saved.
    await editor.host.settle(page.setParamValue({ paramId: "gain", value: -9 }));
    const state = editor.plugin.saveState();
    expect(Buffer.from(state).includes(Buffer.from(Float64Array.of(-9).buffer))).toBe(true);
    editor.closeCleanly();
    expect(editor.isLoaded).toBe(false);
  });
});

describe("destruction", () => {
  test("is safe while the page loads, while it is being suspended, and with messages unread", async () => {
    const runtime = startHost(wine);
    const loading = new Editor(runtime, probe);
    runtime.finish();
    runtime.view.mayNavigate(`${origin}/index.html`);
    loading.closeCleanly();

    const editor = new Editor(runtime, probe);
    const page = await editor.connect();
    void page.setParamValue({ paramId: "level", value: 0 });
    await new Promise(setImmediate);
    editor.request("setVisible", false);
    expect(runtime.pending.map(({ step }) => step)).toEqual(["suspend"]);
    editor.closeCleanly();
  });

  test("is safe inside one of the runtime's callbacks", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, probe);
    await editor.connect();
    expect(runtime.view.fetch(`${origin}/destroy`)).toBeUndefined();
    expect(runtime.view.closed).toBe(true);
    editor.closeCleanly();
  });

  test("leaves a handler harmless that the runtime keeps and calls later", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, probe);
    await editor.connect();
    const { com, view } = runtime;
    const kept = view.handlersOf("download").map((handler) => com.hold(handler));
    expect(view.raise("download", {}, 2, kept)).toBe(1);
    editor.plugin.close();
    expect(view.raise("download", {}, 2, kept)).toBeUndefined();
    for (const handler of kept) com.drop(handler);
    expect(runtime.leftovers()).toEqual([]);
  });

  test("of the host's window under the editor closes the browser", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, probe);
    await editor.connect();
    editor.host.call("user32.DestroyWindow", editor.parent);
    editor.request("setSize", { width: 500, height: 400 });
    await editor.host.waitFor(() => runtime.view.closed);
    editor.closeCleanly();
  });
});

describe("recovery", () => {
  test.each([
    ["browser", 0],
    ["render", 1],
  ])("from the end of the %s process ends the gesture and brings the current values", async (_, kind) => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain);
    const first = await editor.connect();
    await editor.host.settle(first.beginParamGesture({ paramId: "gain" }));
    runtime.view.fail(kind);
    await editor.host.waitFor(() => runtime.pending.length);
    expect(runtime.view.leftovers()).toEqual([]);
    expect(editor.plugin.takeEdits().map(({ type }) => type)).toEqual(["begin", "end"]);

    editor.plugin.setParam("gain", -12);
    const second = await editor.connect();
    expect(second.values.get(editor.plugin.param("gain").id)).toBe(-12);
    expect(runtime.environments).toHaveLength(2);
    editor.closeCleanly();
  });

  test("is left to the runtime when only its GPU process ends", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, probe);
    const page = await editor.connect();
    runtime.view.fail(6);
    expect(await editor.host.settle(page.invoke("echo", 1))).toEqual([1]);
    editor.closeCleanly();
  });

  test("tries again after a failure at any step, and gives up with the cause after five", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain);
    for (const good of [0, 1, 2, 3, 0]) {
      await editor.host.waitFor(() => runtime.pending.length);
      for (let i = 0; i < good; i++) runtime.step();
      if (!runtime.step(failure)) runtime.view.complete(false);
    }
    expect(await editor.host.waitFor(() => editor.message)).toMatch(
      /did not start.*0x80004005.*not restarted/,
    );
    expect(runtime.environments).toHaveLength(5);
    editor.closeCleanly();
  });
});

describe("the runtime", () => {
  test("may complete each step before it returns", async () => {
    const runtime = startHost(wine);
    runtime.immediate = true;
    const editor = new Editor(runtime, probe);
    expect(runtime.view.navigations).toHaveLength(1);
    await editor.connect();
    editor.closeCleanly();
  });

  test("is found when it is installed for the user alone, and gets a private folder of the user's", () => {
    const runtime = startHost(wine);
    runtime.install("user", windowsPath(wine.runtimeFolder));
    const editor = new Editor(runtime, gain);
    runtime.finish();
    const folder = runtime.environments[0]?.dataFolder ?? "";
    expect(folder).toMatch(/^C:\\users\\[^\\]+\\AppData\\Local\\trimpot\\webview2\\Trimpot Gain\\/);
    expect(existsSync(join(wine.prefix, "drive_c", ...folder.split("\\").slice(1)))).toBe(true);
    expect(runtime.view.inPrivate).toBe(true);
    editor.closeCleanly();
  });

  test("is named in the window when there is none, and audio works", async () => {
    const runtime = startHost(wine);
    runtime.install();
    const editor = new Editor(runtime, gain);
    await editor.host.waitFor(() => editor.message);
    const shot = screenshotPath("windows-no-runtime");
    const look = async (): Promise<string> => {
      editor.host.pump(200);
      await outputOf("import", ["-window", "root", "-crop", "640x400+0+0", "+repage", shot], wine);
      return (await outputOf("tesseract", [shot, "-"], { env: { OMP_THREAD_LIMIT: "1" } })).replace(
        /\s+/g,
        " ",
      );
    };
    await expect
      .poll(look, { timeout: 60_000 })
      .toMatch(/WebView2 Runtime, which is not installed.*Audio is not affected/);
    expect(
      await outputOf("convert", [shot, "-depth", "8", "-format", "%[hex:p{2,2}] %[hex:p{637,397}]", "info:"]),
    ).toBe("14161A 14161A");

    const input = signal(() => 0.5, { frames: 256 });
    expect(editor.plugin.render({ input, params: { gain: -20 } }).channels[0]?.[255]).toBeCloseTo(0.05, 6);
    editor.closeCleanly();
  });

  test("is named in the window when it is damaged, or too old", async () => {
    const runtime = startHost(wine);
    runtime.old = true;
    const old = new Editor(runtime, gain);
    runtime.finish();
    expect(await old.host.waitFor(() => old.message)).toMatch(/needs version 102 or later/);
    old.closeCleanly();

    runtime.install("machine", "C:\\gone");
    const damaged = new Editor(runtime, gain);
    expect(await damaged.host.waitFor(() => damaged.message)).toMatch(/did not load.*0x7E/);
    damaged.closeCleanly();
  });
});

describe("the host keeps", () => {
  test("a thread without COM, also when the runtime answers late", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain);
    await editor.connect();
    expect(apartmentOf(editor.host)).toBe("single-threaded");
    editor.closeCleanly();
    expect(apartmentOf(editor.host)).toBe("none");

    new Editor(runtime, gain).closeCleanly();
    await editor.host.waitFor(() => apartmentOf(editor.host) === "none");
  });

  test.each([
    ["single-threaded", 2, /^$/],
    ["multithreaded", 0, /multithreaded COM apartment/],
  ])("its %s apartment", (name, model, message) => {
    const runtime = startHost(wine);
    const { host } = runtime;
    host.call("ole32.CoInitializeEx", 0, model);
    const editor = new Editor(runtime, gain);
    runtime.finish();
    host.pump();
    expect(editor.message).toMatch(message);
    editor.closeCleanly();
    expect(apartmentOf(host)).toBe(name);
    host.call("ole32.CoUninitialize");
    expect(apartmentOf(host)).toBe("none");
  });

  test("its DPI awareness, and each kind gets a data folder of its own", () => {
    const runtime = startHost(wine);
    const { host } = runtime;
    const awareness = (): number =>
      host.call(
        "user32.GetAwarenessFromDpiAwarenessContext",
        host.call("user32.GetThreadDpiAwarenessContext"),
      ) | 0;
    for (const wanted of [0, 2]) {
      host.call("user32.SetThreadDpiAwarenessContext", -1 - wanted);
      const editor = new Editor(runtime, gain);
      runtime.finish();
      expect(awareness()).toBe(wanted);
      editor.closeCleanly();
    }
    expect(new Set(runtime.environments.map(({ dataFolder }) => dataFolder)).size).toBe(2);
  });
});

test("each binary has window classes of its own, for as long as it has windows", async () => {
  const runtime = startHost(wine);
  const { host } = runtime;
  const editors = [
    new Editor(runtime, gain),
    new Editor(runtime, gain),
    new Editor(runtime, gain, "vst3"),
    new Editor(runtime, probe),
  ];
  runtime.finish();
  const names = editors.map(({ className }) => className);
  expect(names.map((name) => names.indexOf(name))).toEqual([0, 0, 2, 3]);

  const module = host.call("kernel32.GetModuleHandleW", "Trimpot Gain.clap");
  const isRegistered = (): boolean =>
    (host.call("user32.GetClassInfoW", module, names[0] ?? "", host.request("allocate", 80)) & 0xffff) !== 0;
  editors[0]?.request("closeEditor");
  expect(isRegistered()).toBe(true);
  editors[1]?.request("closeEditor");
  expect(isRegistered()).toBe(false);
});

describe("the window", () => {
  test("is suspended while the host hides it, but not before it has loaded", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain);
    editor.request("setVisible", false);
    runtime.finish();
    const { state } = runtime.view;
    expect(state).toMatchObject({ visible: false, suspended: false });
    await editor.connect();
    expect(state).toMatchObject({ visible: false, suspended: true });
    editor.request("setVisible", true);
    expect(state).toMatchObject({ visible: true, suspended: false });
    editor.request("setVisible", false);
    expect(state).toMatchObject({ visible: false, suspended: true });
    editor.closeCleanly();
  });

  test("is not taken for hung while it sleeps in a hidden window, and then catches up", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain, "vst3");
    const { host, plugin } = editor;
    const page = await editor.connect();
    host.call("user32.ShowWindow", editor.parent, 0);
    await host.waitFor(() => runtime.view.state.suspended);
    plugin.setParam("gain", 3);
    // The page cannot answer meanwhile, and is given 8 s when it is visible.
    host.pump(9000);
    expect([runtime.view.closed, page.values.get(plugin.param("gain").id)]).toEqual([false, 0]);
    host.call("user32.ShowWindow", editor.parent, 5);
    await host.waitFor(() => page.values.get(plugin.param("gain").id) === 3);
    expect(runtime.view.state).toMatchObject({ visible: true, suspended: false });
    editor.closeCleanly();
  });

  test("notices when the host's own is moved, hidden or exchanged", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain);
    const { host } = editor;
    await editor.connect();
    const { state, counts } = runtime.view;
    host.pump(50);
    expect(counts.moves).toBe(0);
    host.call("user32.MoveWindow", editor.parent, 30, 40, 640, 400, 0);
    await host.waitFor(() => counts.moves === 1);
    host.call("user32.ShowWindow", editor.parent, 0);
    await host.waitFor(() => state.suspended);

    const other = host.request("makeParent", 640, 400);
    expect(editor.request("attach", other)).toBe(true);
    expect(host.call("user32.GetParent", editor.window)).toBe(other);
    expect([state.visible, counts.moves, runtime.views.length]).toEqual([true, 2, 1]);
    editor.closeCleanly();
  });

  test("takes the focus only when it is given, and hands it back on Tab", async () => {
    const runtime = startHost(wine);
    const editor = new Editor(runtime, gain, "vst3");
    const { host } = editor;
    await editor.connect();
    const { view } = runtime;
    expect(view.counts.focusings).toBe(0);
    editor.request("setFocus", true);
    expect(view.counts.focusings).toBe(1);
    host.call("user32.SetFocus", editor.window);
    expect(view.counts.focusings).toBe(2);
    expect(view.raise("moveFocus", {}, 2)).toBe(1);
    await host.waitFor(() => host.call("user32.GetFocus") === editor.parent);
    editor.closeCleanly();
  });

  test("posts the host the keys that the page does not use, as Windows would", async () => {
    const editor = new Editor(startHost(wine), gain);
    const page = await editor.connect();
    const names: Record<number, string> = { 256: "down", 257: "up", 260: "system down" };
    const heard: unknown[] = [];
    editor.host.services.key = (message: number, key: number, details: number) => {
      if (names[message]) heard.push([names[message], key, details.toString(16)]);
    };
    const space = { modifiers: 0, keyCode: 32, code: "Space" };
    for (const down of [true, true, false]) page.forwardKey({ ...space, down });
    page.forwardKey({ down: true, modifiers: 2, keyCode: 83, code: "KeyS" });
    page.forwardKey({ down: true, modifiers: 4, keyCode: 37, code: "ArrowLeft" });
    await editor.host.waitFor(() => heard.length === 5);
    // From the top: release, repeat and Alt bits, the extended bit, the scan code, and a count of one.
    expect(heard).toEqual([
      ["down", 32, "390001"],
      ["down", 32, "40390001"],
      ["up", 32, "c0390001"],
      ["down", 83, "1f0001"],
      ["system down", 37, "214b0001"],
    ]);
    editor.closeCleanly();
  });
});
