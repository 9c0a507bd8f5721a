/** The page's calls for files, with Wine's own dialogs, and the paths of dropped files. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formats } from "../../testing/index.js";
import type { ChosenFile } from "../../web-ui/bridge/api.js";
import { nativeFiles, readFiles } from "../../web-ui/bridge/native-files.js";
import { ToPage } from "../../web-ui/bridge/protocol.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { probe } from "./builds.js";
import { Dialog } from "./dialog.js";
import { Editor, startHost } from "./editor.js";
import { Wine, windowsPath } from "./wine.js";

const wine = new Wine();
const title = "Wähle 音";

async function openProbe(format: (typeof formats)[number] = "clap") {
  const editor = new Editor(startHost(wine), probe, format);
  const { host, runtime } = editor;
  const page = await editor.connect();
  const textIn = async (file?: ChosenFile): Promise<string> =>
    Buffer.from((file && (await host.settle(file.read()))) ?? []).toString();
  /** The path that the engine is given. */
  const pathOf = async (file?: ChosenFile): Promise<string> => {
    const token = Buffer.from((await file?.token()) ?? "");
    const result = await host.settle(page.call("pathOf", Uint8Array.of(token.length, 0, 0, 0, ...token)));
    return Buffer.from(result.subarray(4)).toString();
  };
  /** What the plugin makes of a dropped file that the page sends it. */
  const locate = (path?: string): Promise<ChosenFile[]> =>
    host.settle(
      new Promise((resolve) => {
        page.link.handlers[ToPage.drag] = (message) => {
          const [_step, _x, _y] = [message.u8(), message.f64(), message.f64()];
          resolve(readFiles(page.link, message));
        };
        runtime.view.post("?", runtime.view.url, path);
      }),
    );
  const hostIsEnabled = (): boolean => (host.call("user32.IsWindowEnabled", editor.parent) & 1) !== 0;
  return { editor, host, page, files: nativeFiles(page.link), textIn, pathOf, locate, hostIsEnabled };
}

describe("the dialog for opening", () => {
  test("stays above the host's window, which goes on, and gives the file to the page and the engine", async () => {
    const { editor, host, page, files, textIn, pathOf, hostIsEnabled } = await openProbe();
    // More than one message holds.
    const content = "0123456789".repeat(110_000);
    const folder = writeFiles(temporaryFolder(awkwardName), { "Kick 音🎛.WAV": content });
    const path = windowsPath(join(folder, "Kick 音🎛.WAV"));
    const opened = files.open({ title, accept: [".wav", ".AIF"] });
    const dialog = await Dialog.find(host, title);
    expect(dialog.owners.at(-1)).toBe(editor.parent);
    expect(dialog.textOf("types")).toBe("*.wav;*.aif");
    expect(hostIsEnabled()).toBe(true);
    expect(await host.settle(page.invoke("echo", 1))).toEqual([1]);

    dialog.enter(path);
    const chosen = await host.settle(opened);
    expect(chosen).toMatchObject([{ name: "Kick 音🎛.WAV", size: content.length }]);
    expect((await textIn(chosen[0])) === content).toBe(true);
    expect(await pathOf(chosen[0])).toBe(path);
    editor.closeCleanly();
  });

  test("gives nothing when it is cancelled, and several files when it may", async () => {
    const { editor, host, files } = await openProbe("vst3");
    const cancelled = files.open({ title });
    (await Dialog.find(host, title)).press("cancel");
    expect(await host.settle(cancelled)).toEqual([]);

    const folder = writeFiles(temporaryFolder(), { "a.wav": "a", "b b.wav": "bb" });
    const opened = files.open({ title, multiple: true });
    const names = readdirSync(folder).map((name) => `"${windowsPath(join(folder, name))}"`);
    (await Dialog.find(host, title)).enter(names.join(" "));
    expect(await host.settle(opened)).toMatchObject([
      { name: "a.wav", size: 1 },
      { name: "b b.wav", size: 2 },
    ]);
    editor.closeCleanly();
  });
});

test("the dialog for saving suggests the name, adds the extension, and asks before it replaces", async () => {
  const { editor, host, files } = await openProbe();
  // The file's path fits in 260 characters, and that of the temporary file beside it does not.
  const base = temporaryFolder(awkwardName);
  const folder = join(base, "x".repeat(249 - windowsPath(base).length));
  writeFiles(folder, { other: "" });
  const save = async (text: string) => {
    const saved = files.save(Buffer.from(text), { title, name: "Größe.wav", accept: [".wav"] });
    const dialog = await Dialog.find(host, title);
    expect(dialog.textOf("name")).toBe("Größe.wav");
    dialog.enter(windowsPath(join(folder, "音")));
    return { saved, dialog };
  };
  expect(await host.settle((await save("first")).saved)).toBe("音.wav");

  const { saved, dialog } = await save("second");
  const question = await Dialog.find(host, title, dialog);
  expect(readFileSync(join(folder, "音.wav"), "utf8")).toBe("first");
  question.press("yes");
  await host.settle(saved);
  expect(readFileSync(join(folder, "音.wav"), "utf8")).toBe("second");
  expect(readdirSync(folder)).toEqual(["other", "音.wav"]);
  editor.closeCleanly();
});

describe("a dialog closes", () => {
  test.each(formats)("with a %s plugin, even behind a question, and lets its library go", async (format) => {
    const { editor, host, files, hostIsEnabled } = await openProbe(format);
    const path = join(writeFiles(temporaryFolder(), { "old.wav": "old" }), "old.wav");
    void files.save(Buffer.from("new"), { title });
    const dialog = await Dialog.find(host, title);
    dialog.enter(windowsPath(path));
    const question = await Dialog.find(host, title, dialog);
    editor.closeCleanly();
    await host.waitFor(() => !editor.isLoaded);
    expect([dialog.isOpen, question.isOpen, hostIsEnabled()]).toEqual([false, false, true]);
    expect(readFileSync(path, "utf8")).toBe("old");
  });

  test("before it has appeared", async () => {
    const { editor, host, page, files } = await openProbe();
    void files.open({ title });
    await host.settle(page.invoke("echo"));
    editor.closeCleanly();
    await host.waitFor(() => !editor.isLoaded);
    expect(host.call("user32.FindWindowW", 0, title)).toBe(0);
  });

  test("when its page is replaced, and when the host destroys its window", async () => {
    const { editor, host, files } = await openProbe();
    void files.open({ title });
    const first = await Dialog.find(host, title);
    const page = await editor.connect();
    await host.waitFor(() => !first.isOpen);

    void nativeFiles(page.link).open({ title });
    const second = await Dialog.find(host, title);
    host.call("user32.DestroyWindow", editor.parent);
    await host.waitFor(() => !second.isOpen);
    editor.closeCleanly();
  });
});

test("a dropped file's path gets the prefix that Windows needs beyond 259 characters", async () => {
  const { editor, textIn, pathOf, locate } = await openProbe();
  const name = join("音".repeat(80), "b".repeat(200), "Long 🎛.wav");
  const path = windowsPath(join(writeFiles(temporaryFolder(), { [name]: "long" }), name));
  const [file] = await locate(path);
  expect(file).toMatchObject({ name: "Long 🎛.wav", size: 4 });
  expect([await textIn(file), await pathOf(file)]).toEqual(["long", `\\\\?\\${path}`]);

  const ofLength = (length: number): string => "C:\\".padEnd(length, "x");
  for (const [dropped, given] of [
    [ofLength(259), ofLength(259)],
    [ofLength(260), `\\\\?\\${ofLength(260)}`],
    [`\\\\?\\${ofLength(260)}`, `\\\\?\\${ofLength(260)}`],
    [`\\\\localhost\\${"x".repeat(250)}`, `\\\\?\\UNC\\localhost\\${"x".repeat(250)}`],
  ]) {
    expect(await pathOf((await locate(dropped))[0])).toBe(given);
  }
  expect([await locate(""), await locate()]).toEqual([[], []]);
  editor.closeCleanly();
});
