/** An editor from its start to its destruction, at whichever moment that comes. */
import { describe, expect, test } from "vitest";
import { formats } from "../../testing/index.js";
import { gain, probe } from "./builds.js";
import { ok } from "./com.js";
import { Editor, origin, startHost } from "./editor.js";
import { Wine } from "./wine.js";

const wine = new Wine();

const aborted = 0x80004004 | 0;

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
