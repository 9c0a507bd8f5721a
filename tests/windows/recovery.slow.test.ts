/** Finding the WebView2 runtime, and what the editor does when that is missing or fails. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { signal } from "../../testing/index.js";
import { screenshotPath } from "../daw/desktop.js";
import { outputOf } from "../support/command.js";
import { gain, probe } from "./builds.js";
import { failure } from "./com.js";
import { Editor, startHost } from "./editor.js";
import { Wine, windowsPath } from "./wine.js";

const wine = new Wine();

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
    await expect.poll(look).toMatch(/WebView2 Runtime, which is not installed.*Audio is not affected/);
    expect(
      await outputOf("convert", [shot, "-depth", "8", "-format", "%[hex:p{2,2}] %[hex:p{637,397}]", "info:"]),
    ).toBe("14161A 14161A");

    const input = signal(() => 0.5, { frames: 256 });
    expect(editor.plugin.render({ input, params: { gain: -20 } }).channels[0]?.[255]).toBeCloseTo(0.05, 6);
    editor.closeCleanly();
  });

  test("is named in the window when it is damaged, or too old", async () => {
    const runtime = startHost(wine);
    runtime.version = 100;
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
