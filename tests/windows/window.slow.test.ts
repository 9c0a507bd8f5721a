/** The editor's window inside the host's: hiding, moving, the focus and keys. */
import { describe, expect, test } from "vitest";
import { gain } from "./builds.js";
import { Editor, startHost } from "./editor.js";
import { Wine } from "./wine.js";

const wine = new Wine();

test("the window is suspended while the host hides it, but not before it has loaded", async () => {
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

test("the window is not taken for hung while it sleeps in a hidden window, and then catches up", async () => {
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

test("the window notices when the host's own is moved, hidden or exchanged", async () => {
  const runtime = startHost(wine);
  const editor = new Editor(runtime, gain);
  const { host } = editor;
  const page = await editor.connect();
  const { state, counts } = runtime.view;
  // The editor looks at its place on the same timer that brings the page a value.
  editor.plugin.setParam("gain", 3);
  await host.waitFor(() => page.values.get(editor.plugin.param("gain").id) === 3);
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

test("the window takes the focus only when it is given, and hands it back on Tab", async () => {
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

describe("a key that the page does not use", () => {
  const modifiers = { shift: 16, ctrl: 17, alt: 18, leftCtrl: 162, rightCtrl: 163, rightAlt: 165 };
  type Modifier = keyof typeof modifiers;
  const messages: Record<number, string> = { 256: "down", 257: "up", 260: "system down" };
  const [keyDown, systemKeyDown] = [0, 2];
  const controlZ = { down: true, modifiers: 2, keyCode: 90, code: "KeyZ" };

  async function openEditor() {
    const editor = new Editor(startHost(wine), gain);
    const { host, runtime } = editor;
    const page = await editor.connect();
    const held = (): string =>
      Object.entries(modifiers)
        .flatMap(([name, key]) => (host.call("user32.GetKeyState", key) & 0x8000 ? name : []))
        .join("+");
    const hold = (names: Modifier[]): unknown =>
      host.withMemory(256, (state) => {
        for (const name of names) host.request("write", state + modifiers[name], [0x80]);
        host.call("user32.SetKeyboardState", state);
      });
    /** The user presses the key, and has let go of everything before the page answers. */
    const tap = (names: Modifier[], key: number, details: number, kind = keyDown): void => {
      hold(names);
      expect(runtime.view.announceKey(kind, key, details)).toBeUndefined();
      hold([]);
    };
    const heard: unknown[] = [];
    host.services.key = (message: number, key: number, details: number) => {
      if (messages[message]) heard.push([messages[message], key, details.toString(16), held()]);
    };
    return { editor, host, page, held, tap, heard };
  }

  test("is posted to the host as Windows would", async () => {
    const { editor, host, page, heard } = await openEditor();
    const space = { modifiers: 0, keyCode: 32, code: "Space" };
    for (const down of [true, true, false]) page.forwardKey({ ...space, down });
    page.forwardKey({ down: true, modifiers: 2, keyCode: 83, code: "KeyS" });
    page.forwardKey({ down: true, modifiers: 4, keyCode: 37, code: "ArrowLeft" });
    page.forwardKey({ ...space, down: true, modifiers: 1 });
    await host.waitFor(() => heard.length === 6);
    // From the top: release, repeat and Alt bits, the extended bit, the scan code, and a count of one.
    expect(heard).toEqual([
      ["down", 32, "390001", ""],
      ["down", 32, "40390001", ""],
      ["up", 32, "c0390001", ""],
      ["down", 83, "1f0001", "ctrl+leftCtrl"],
      ["system down", 37, "214b0001", "alt"],
      ["down", 32, "390001", "shift"],
    ]);
    editor.closeCleanly();
  });

  test("arrives with the scan code and modifiers that it was pressed with, which then end", async () => {
    const { editor, host, page, held, tap, heard } = await openEditor();
    // On a German keyboard, Z is where an American one has Y.
    tap(["ctrl", "rightCtrl"], 90, 0x150001);
    tap(["alt", "rightAlt"], 37, 0x204b0001, systemKeyDown);
    page.forwardKey({ ...controlZ, code: "KeyY" });
    page.forwardKey({ down: true, modifiers: 4, keyCode: 37, code: "Numpad4" });
    await host.waitFor(() => heard.length === 2);
    expect(heard).toEqual([
      ["down", 90, "150001", "ctrl+rightCtrl"],
      ["system down", 37, "204b0001", "alt+rightAlt"],
    ]);
    host.pump();
    expect(held()).toBe("");
    editor.closeCleanly();
  });

  test("keeps AltGr, of which the page knows nothing, for as long as that is down", async () => {
    const { editor, host, page, tap, heard } = await openEditor();
    const altGr = { modifiers: 0, keyCode: 18, code: "AltRight" };
    const nine = { down: true, modifiers: 0, keyCode: 57, code: "Digit9" };
    tap(["ctrl", "leftCtrl", "alt", "rightAlt"], 18, 0x21380001);
    tap(["ctrl", "leftCtrl", "alt", "rightAlt"], 57, 0x200a0001);
    for (const key of [
      { ...altGr, down: true },
      nine,
      { ...nine, down: false },
      { ...altGr, down: false },
      nine,
    ]) {
      page.forwardKey(key);
    }
    await host.waitFor(() => heard.length === 4);
    expect([heard[1], heard[3]]).toEqual([
      ["down", 57, "200a0001", "ctrl+alt+leftCtrl+rightAlt"],
      ["down", 57, "a0001", ""],
    ]);
    editor.closeCleanly();
  });

  test("is not confused with a shortcut that the page did use", async () => {
    const { editor, host, page, tap, heard } = await openEditor();
    tap(["ctrl", "leftCtrl"], 90, 0x2c0001);
    page.forwardKey({ ...controlZ, modifiers: 0 });
    await host.waitFor(() => heard.length);
    expect(heard).toEqual([["down", 90, "2c0001", ""]]);
    editor.closeCleanly();
  });

  test("leaves no modifier down when the host closes the editor for it", async () => {
    const { editor, host, page, held } = await openEditor();
    let heldAtKey = "";
    host.services.key = () => {
      heldAtKey ||= held();
      editor.request("closeEditor");
    };
    page.forwardKey(controlZ);
    await host.waitFor(() => heldAtKey);
    expect([heldAtKey, held()]).toEqual(["ctrl+leftCtrl", ""]);
    editor.closeCleanly();
  });
});
