import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { encodeRecord } from "../../config/record.js";
import { loadPlugin } from "../../testing/index.js";
import type { Progress } from "../../web-ui/bridge/api.js";
import { ToPlugin } from "../../web-ui/bridge/protocol.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import config from "./plugins/probe/plugin.config.js";

let path: string;
let dataHome: string;
beforeAll(async () => {
  path = (await buildFixture("tests/gui/plugins/probe")).clap;
});
beforeEach(() => {
  dataHome = temporaryFolder();
  vi.stubEnv("XDG_DATA_HOME", dataHome);
  vi.stubEnv("HOME", dataHome);
  return () => vi.unstubAllEnvs();
});

async function openEditor() {
  const plugin = await loadPlugin(path, { config });
  onTestFinished(() => plugin.close());
  return { plugin, editor: await plugin.openEditor() };
}

describe("a test's dialogs and drops", () => {
  test("give the engine a file that the user chose", async () => {
    const { editor } = await openEditor();
    const kick = join(writeFiles(temporaryFolder(), { "kick.wav": "boom" }), "kick.wav");

    editor.files.answerDialog(kick);
    const [sample] = await editor.files.open({ accept: [".wav"] });
    const loaded = sample && (await editor.call("loadSample", { sample }));

    expect(basename(loaded?.path ?? "")).toBe("kick.wav");
    expect(readFileSync(loaded?.path ?? "", "utf8")).toBe("boom");
  });

  test("show what was saved, and take no answer for a cancel", async () => {
    const { editor } = await openEditor();
    editor.files.answerDialog("take 1.wav");
    editor.files.answerDialog();
    expect(await editor.files.save(Uint8Array.of(1, 2))).toBe("take 1.wav");
    expect(await editor.files.save(Uint8Array.of(3))).toBeUndefined();
    expect(editor.files.saved).toEqual([{ name: "take 1.wav", bytes: Uint8Array.of(1, 2) }]);
    await expect(editor.files.open()).rejects.toThrow(/call answerDialog first/);
    await expect(editor.files.open({ accept: ["audio/*"] })).rejects.toThrow(/list of extensions/);
  });

  test("keep a copy in its own folder whatever its name", async () => {
    const { editor } = await openEditor();
    const copies = join(dataHome, "trimpot", "copies");
    const [sample] = editor.files.drop({ name: `../../${awkwardName}`, bytes: new Uint8Array() });
    const { path = "" } = (sample && (await editor.call("loadSample", { sample }))) ?? {};
    expect(join(path, "../..")).toBe(copies);
    expect(basename(path)).toBe(`.._.._${awkwardName}`);
  });

  test("let no path and no made-up token stand for a file", async () => {
    const { editor } = await openEditor();
    const forged = { sample: { token: async () => path } };
    await expect(editor.call("loadSample", forged)).rejects.toThrow(/not a file that the user chose/);
    const token = await editor.files.drop({ name: "a", bytes: Uint8Array.of(1) })[0]?.token();
    await expect(editor.call("loadSample", forged)).rejects.toThrow(/not a file that the user chose/);
    await expect(editor.call("loadSample", { sample: path as never })).rejects.toThrow(/must be a file/);
    // A file that was opened may be read, and not written.
    const save = editor.bridge.link.request(ToPlugin.saveFile, (message) => message.text(token ?? "").u32(0));
    await expect(save).rejects.toThrow(/not a file that the user chose/);
  });
});

describe("a call beyond one message", () => {
  test("crosses both ways whole, with progress that only rises", async () => {
    const { editor } = await openEditor();
    const data = randomBytes((33 << 20) + 1);
    const steps: Progress[] = [];
    const result = await editor.call(
      "resize",
      { data, size: data.length },
      { onProgress: (step) => steps.push(step) },
    );
    expect(data.equals(result.data)).toBe(true);
    // The counts of elements take 4 bytes, and the number 8.
    for (const [direction, total] of [
      ["send", data.length + 12],
      ["receive", data.length + 4],
    ] as const) {
      const loaded = steps.filter((step) => step.direction === direction).map((step) => step.loaded);
      expect(loaded.length).toBeGreaterThan(100);
      expect(loaded).toEqual(loaded.toSorted((a, b) => a - b));
      expect(steps).toContainEqual({ direction, loaded: total, total });
    }
  });

  test("is overtaken by an edit, and by no other call", async () => {
    const { editor } = await openEditor();
    const heard = editor.recordEvent("echoed");
    const long = "x".repeat(3 << 20);
    const calls = [editor.call("echo", { text: long }), editor.call("echo", { text: "short" })];
    await editor.setParam("gain", -6);
    expect(heard).toEqual([]);
    await Promise.all(calls);
    expect(heard.map(({ text }) => text.length)).toEqual([long.length, 5]);
  });

  test("is refused past 512 MiB before anything is sent, and a malformed one holds up no other", async () => {
    const { editor } = await openEditor();
    const onProgress = vi.fn();
    await expect(
      editor.bridge.call("resize", new Uint8Array((512 << 20) + 1), { onProgress }),
    ).rejects.toThrow(/512 MiB/);
    expect(onProgress).not.toHaveBeenCalled();
    await expect(editor.bridge.call("resize", new Uint8Array(2 << 20))).rejects.toThrow(
      /after the last field/,
    );
    expect(await editor.call("echo", { text: "next" })).toEqual({ text: "next" });
  });

  test("is answered in one message for a page that knows of no pieces", async () => {
    const { editor } = await openEditor();
    const args = encodeRecord(config.calls.resize.args, { data: new Uint8Array(), size: 2 << 20 });
    const index = Object.keys(config.calls).indexOf("resize");
    const result = await editor.bridge.link.request(
      ToPlugin.call,
      (message) => message.u32(index).bytes(args),
      (reply) => reply.bytes().length,
    );
    expect(result).toBe((2 << 20) + 4);
  });
});

describe("an imported preset", () => {
  const presetWith = (params: object, plugin: string = config.id) =>
    Buffer.from(JSON.stringify({ format: 1, plugin, version: 1, params }));
  const files = () => readdirSync(join(dataHome, "trimpot", "presets", config.id)).sort();

  test("brings back the sound that was exported", async () => {
    const { plugin, editor } = await openEditor();
    await editor.setParam("gain", -7);
    const exported = await editor.bridge.exportPreset();
    await editor.setParam("gain", 3);
    await editor.bridge.importPreset(`${awkwardName}.json`, exported);
    expect([plugin.getParam("gain"), editor.getParam("gain")]).toEqual([-7, -7]);
    expect((await editor.bridge.listPresets()).current).toBe(awkwardName);
  });

  test("gets a number rather than replace another, and is not added twice", async () => {
    const { plugin, editor } = await openEditor();
    await editor.setParam("gain", -1);
    await editor.bridge.savePreset("Pad");
    for (const name of ["pad.json", "pad.json", "Quiet.json", `${"é".repeat(60)}.json`])
      await editor.bridge.importPreset(name, presetWith({ gain: -2 }));
    expect(files()).toEqual(["Pad.json", "Quiet 2.json", "pad 2.json", `${"é".repeat(40)}.json`]);
    await editor.bridge.loadPreset("Pad");
    expect(plugin.getParam("gain")).toBe(-1);
  });

  test.each([
    [presetWith({ gain: -2, mix: 7 }), /params.mix is outside/],
    [presetWith({ gain: -2 }, "com.example.other"), /"plugin" is "com.example.other"/],
    [Buffer.from("RIFF"), /Cannot import the preset "Bad"/],
  ])("changes nothing if any of it is wrong (%#)", async (bytes, cause) => {
    const { plugin, editor } = await openEditor();
    await editor.bridge.savePreset("Mine");
    await expect(editor.bridge.importPreset("Bad.json", bytes)).rejects.toThrow(cause);
    expect([plugin.getParam("gain"), (await editor.bridge.listPresets()).current]).toEqual([0, "Mine"]);
    expect(files()).toEqual(["Mine.json"]);
  });
});

test("a binding that answers later rejects if its reply is dropped", async () => {
  const { editor } = await openEditor();
  const first = editor.bridge.invoke("signIn");
  void editor.bridge.invoke("signIn");
  await expect(first).rejects.toThrow(/without a reply/);
});
