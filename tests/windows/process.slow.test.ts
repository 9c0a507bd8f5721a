/** What a plugin shares with its host's process: COM, DPI awareness, window classes and threads. */
import { describe, expect, test } from "vitest";
import { formats } from "../../testing/index.js";
import { gain, probe } from "./builds.js";
import { ok } from "./com.js";
import { Editor, startHost } from "./editor.js";
import type { Host } from "./host.js";
import { loadUnderWine } from "./plugin.js";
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
