/** What a plugin shares with its host's process: COM, DPI awareness, window classes and threads. */
import { describe, expect, test } from "vitest";
import { formats } from "../../testing/index.js";
import { gain, probe } from "./builds.js";
import { ok } from "./com.js";
import { Editor, startHost } from "./editor.js";
import type { Host } from "./host.js";
import { loadUnderWine } from "./plugin.js";
import { type Runtime, registryRoots } from "./runtime.js";
import { Wine } from "./wine.js";

const wine = new Wine();

function apartmentOf(host: Host): string {
  let result = 0;
  const type = host.withMemory(
    8,
    (out) => (result = host.call("ole32.CoGetApartmentType", out, out + 4) | 0),
  );
  return result !== ok ? "none" : type.readInt32LE() === 1 ? "multithreaded" : "single-threaded";
}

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
  ])("its %s apartment", async (name, model, message) => {
    const runtime = startHost(wine);
    const { host } = runtime;
    host.call("ole32.CoInitializeEx", 0, model);
    const editor = new Editor(runtime, gain);
    runtime.finish();
    host.pump();
    await host.waitFor(() => message.test(editor.message));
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

describe.each(formats)("on a desktop at 192 DPI, a %s editor whose host sets no scale", (format) => {
  const [unaware, systemAware, perMonitorAware] = [-1, -2, -3];

  /** A process reads the setting as it starts. */
  function startSharpHost(): Runtime {
    const { host } = startHost(wine);
    const setting = [registryRoots.user, String.raw`Control Panel\Desktop`, "LogPixels"];
    const setDpi = (dpi: number): unknown =>
      host.withMemory(4, (value) => {
        host.writeInt(value, dpi);
        host.call("advapi32.RegSetKeyValueW", ...setting, 4, value, 4);
      });
    setDpi(192);
    try {
      return startHost(wine);
    } finally {
      setDpi(96);
    }
  }

  test("has the scale of the host's window, which Windows stretches if it is unaware of DPI", async () => {
    const runtime = startSharpHost();
    const { host } = runtime;
    const become = (awareness: number): unknown =>
      host.call("user32.SetThreadDpiAwarenessContext", awareness);
    for (const [ofWindow, ofThread, scale] of [
      [systemAware, systemAware, 2],
      [perMonitorAware, perMonitorAware, 2],
      [unaware, unaware, 1],
      [unaware, perMonitorAware, 1],
      [perMonitorAware, unaware, 2],
    ] as const) {
      become(ofWindow);
      const parent = host.request("makeParent", 640, 400);
      become(ofThread);
      const editor = new Editor(runtime, gain, format, { parent });
      runtime.finish();
      const [width, height] = [640 * scale, 400 * scale];
      expect(editor.request("size")).toEqual({ width, height });
      expect(runtime.view.state).toMatchObject({ bounds: [0, 0, width, height], scale });
      become(ofWindow);
      expect(editor.size).toEqual([width, height]);

      become(ofThread);
      editor.request("setSize", { width: width + 100, height });
      become(ofWindow);
      expect(editor.size).toEqual([width + 100, height]);
      editor.closeCleanly();
    }
  });

  test("takes the host's once it sets one", () => {
    const runtime = startSharpHost();
    runtime.host.call("user32.SetThreadDpiAwarenessContext", perMonitorAware);
    const editor = new Editor(runtime, gain, format);
    runtime.finish();
    expect(editor.size).toEqual([1280, 800]);
    editor.request("setScale", 1);
    expect([editor.size, runtime.view.state.scale]).toEqual([[640, 400], 1]);
    editor.closeCleanly();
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

describe.each(formats)("a %s plugin that starts its timer on a thread that loads projects", (format) => {
  const env = { PROBE_TIMER: "1" };

  test.each(["waits", "ends"] as const)("has a live editor, though that thread %s", async (loader) => {
    const editor = new Editor(startHost(wine, env), probe, format, { bareHost: true, loader });
    const page = await editor.connect();
    editor.plugin.setParam("level", 2);
    await editor.host.waitFor(() => page.values.get(editor.plugin.param("level").id) === 2);
    editor.closeCleanly();
  });

  test("may be unloaded from the main thread, before the other reads its messages", () => {
    const { host } = startHost(wine, env);
    const { plugin } = loadUnderWine(host, probe[format], probe.config, { bareHost: true, loader: "waits" });
    const module = (): number => host.call("kernel32.GetModuleHandleW", `Windows Probe.${format}`);
    const messageOnly = -3;
    const timer = host.call("user32.FindWindowExW", messageOnly, 0, `TrimpotTimer.${module()}`, 0);
    const loader = host.request("onLoader", ["call", host.request("find", "kernel32", "GetCurrentThreadId")]);
    expect(host.call("user32.GetWindowThreadProcessId", timer, 0) | 0).toBe(loader | 0);

    plugin.close();
    expect(module()).toBe(0);
    host.request("onLoader", ["pump", 0]);
    expect(host.call("user32.IsWindow", timer) | 0).toBe(0);
  });
});
