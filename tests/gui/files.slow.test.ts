import { createHash, randomBytes } from "node:crypto";
import { readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { ChosenFile, Plugin } from "../../web-ui/index.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { type Display, desktops, until } from "./display.js";
import { pickUp } from "./drag.js";
import type { Page } from "./page.js";
import type config from "./plugins/probe/plugin.config.js";
import { setUpStudio } from "./studio.js";

declare const plugin: Plugin<typeof config>;
declare let held: ChosenFile[];

const sample = randomBytes((2 << 20) + 3);
const sampleDigest = createHash("sha256").update(sample).digest("base64");
const folder = writeFiles(temporaryFolder(), {
  "kick.WAV": sample,
  "a%20b.txt": "typed",
  [`${awkwardName}.wav`]: sample,
});

/** Plain web code, which knows nothing of Trimpot. */
const pages = {
  "index.html": `<!doctype html><body style="background:white">
    <p id="dead" style="height:50px">Takes nothing</p><p id="zone" style="height:50px">Takes files</p><input type="file">
    <script>
      var seen = [], got = [];
      const digest = async (file) =>
        btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()))));
      for (const type of ["dragenter", "dragleave", "drop"])
        addEventListener(type, ({ target }) => target.id && seen.push(type + " " + target.id));
      zone.ondragover = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
      zone.ondrop = async ({ dataTransfer: { files } }) =>
        (got = await Promise.all([...files].map(async (file) => [file.name, file.type, await digest(file)])));
      document.querySelector("input").onchange = async ({ target: { files: [file] } }) => (got = [file.name, await file.text()]);
    </script>`,
};

const text = async (display: Display, command: string, ...args: (string | number)[]) =>
  String(await display.run(command, args).catch(() => ""));

const findDialog = async (display: Display, title: string) =>
  Number(await text(display, "xdotool", "search", "--onlyvisible", "--name", `^${title}$`));

/** Waits until a dialog has the keyboard. */
async function focusedDialog(display: Display, title: string): Promise<number> {
  const dialog = await until(title, () => findDialog(display, title));
  await until(
    "the dialog's focus",
    async () => Number(await text(display, "xdotool", "getwindowfocus")) === dialog,
  );
  return dialog;
}

/** Types a path into a dialog, or cancels it. */
async function answer(display: Display, title: string, path?: string): Promise<void> {
  await focusedDialog(display, title);
  if (path) await display.input(`key ctrl+l key ctrl+a type ${path}`);
  // GTK takes no path until it has looked at the folder, and gives no sign of that.
  await until("the dialog to close", async () => {
    await display.input(`key ${path ? "Return" : "Escape"} sleep 0.5`);
    return !(await findDialog(display, title));
  });
}

/** A compositor shows a window, and takes a dialog away, some time after X11 says so. */
async function reachAndClick(display: Display, page: Page, selector: string): Promise<void> {
  await page.run(
    `void (globalThis.reached = false, onmousemove = ({ target }) => (reached = target.matches("${selector}")))`,
  );
  await until(`the pointer to reach ${selector}`, async () => {
    const { x, y } = await display.middleOf(page, selector);
    await display.input(`mousemove ${x - 1} ${y} mousemove ${x} ${y}`);
    return page.run("reached");
  });
  await display.click(page, selector);
}

const status = (page: Page) => expect.poll(() => page.run("document.querySelector('output').value"));

describe.each(desktops)("under %s", (desktop) => {
  const studio = setUpStudio({ desktop });

  test("a sample is opened and saved by dialogs, while the host plays on and nothing is printed", async () => {
    const { page, plugin: instance, host } = await studio.openProbe("vst3");
    const { display } = studio;
    await page.waitFor(() => "showSamples" in globalThis);
    await page.run("showSamples()");
    await reachAndClick(display, page, "#open");
    await focusedDialog(display, "Load a sample");
    await instance.play(10);
    await studio.screenshot(`dialog-${desktop}`, { width: 1600, height: 1000 });
    await answer(display, "Load a sample", join(folder, "kick.WAV"));
    await status(page).toBe(`kick.WAV: ${sample.length} bytes`);

    const saves = temporaryFolder();
    await reachAndClick(display, page, "#save");
    await answer(display, "Save the sample");
    await status(page).toBe("Cancelled");
    await reachAndClick(display, page, "#save");
    await answer(display, "Save the sample", join(saves, "new"));
    await status(page).toBe("Saved new.wav");
    expect(readdirSync(saves)).toEqual(["new.wav"]);
    expect(sample.equals(readFileSync(join(saves, "new.wav")))).toBe(true);
    expect(statSync(join(saves, "new.wav")).mode).toBe(statSync(join(folder, "kick.WAV")).mode);
    expect(host.log).toBe("");
  });

  test("the dialog of a file input stays above a host that is raised, and gives the page its file", async () => {
    const { page, host } = await studio.openProbe("clap", { pages });
    const { display } = studio;
    await reachAndClick(display, page, "input");
    const dialog = await focusedDialog(display, "Open");
    const owner = Number(/0x\w+/.exec(await text(display, "xprop", "-id", dialog, "WM_TRANSIENT_FOR")));
    expect(await text(display, "xwininfo", "-tree", "-id", owner)).toContain("trimpot-editor");
    expect(await text(display, "xprop", "-id", owner, "WM_STATE")).toContain("Normal");

    await display.run("xdotool", ["windowraise", owner]);
    await page.frames(2);
    const stack = await text(display, "xwininfo", "-root", "-tree");
    const depth = (window: number) => stack.indexOf(`0x${window.toString(16)} `);
    expect(depth(dialog)).toBeLessThan(depth(owner));
    await answer(display, "Open", join(folder, "a%20b.txt"));
    await expect.poll(() => page.run("got")).toEqual(["a%20b.txt", "typed"]);
    expect(host.log).toBe("");
  });

  test("files from a GTK program raise the DOM's events where the pointer is, and arrive whole", async () => {
    const { host, openPage } = await studio.startHost({ pages });
    const page = await openPage(await host.load(studio.probe.clap), { scale: 1.5 });
    const names = [`${awkwardName}.wav`, "kick.WAV"];
    const [dead, zone] = [
      await studio.display.middleOf(page, "#dead"),
      await studio.display.middleOf(page, "#zone"),
    ];
    const drag = await pickUp(
      studio.display,
      names.map((name) => join(folder, name)),
    );
    await drag.hover(dead, () => page.run("seen.includes('dragenter dead')"));
    await drag.hover(zone, () => page.run("seen.includes('dragenter zone')"));
    expect(await drag.drop()).toBe(true);
    await expect.poll(() => page.run("got")).toEqual(names.map((name) => [name, "audio/wav", sampleDigest]));
    expect(await page.run("seen")).toEqual([
      "dragenter dead",
      "dragenter zone",
      "dragleave dead",
      "drop zone",
    ]);
    // Nothing is left lying over the editor.
    await until("a click to get through", async () => {
      await page.run("void (onclick = () => seen.push('click'))");
      await studio.display.input("click 1");
      return page.run("seen.includes('click')");
    });
  });
});

describe("files", () => {
  const studio = setUpStudio();

  /** Drops files on a page that keeps them in `held`. */
  async function holding(...paths: string[]) {
    const probe = await studio.openProbe("clap");
    const { page } = probe;
    await page.waitFor(() => "plugin" in globalThis);
    await page.evaluate(() => {
      Object.assign(globalThis, { held: [] });
      plugin.files.onDrop(document.body, (files) => (held = files));
    });
    const drag = await pickUp(studio.display, paths);
    await drag.hover(
      { x: 200, y: 150 },
      async () => (await page.attribute("body", "data-dragover")) !== null,
    );
    await drag.drop();
    await page.waitFor(() => held.length > 0);
    return probe;
  }

  test("that are dropped give the engine their own path, for as long as the page lasts", async () => {
    const path = join(folder, `${awkwardName}.wav`);
    const { page } = await holding(path);
    expect(await page.attribute("body", "data-dragover")).toBeNull();
    expect(await page.evaluate(() => plugin.calls.loadSample({ sample: held[0] as ChosenFile }))).toEqual({
      path,
      size: sample.length,
    });
    expect(await page.run("JSON.stringify(held)")).not.toContain(folder);

    const token = await page.evaluate(() => held[0]?.token());
    await page.navigate("/index.html");
    await page.ready(2);
    await page.waitFor(() => "plugin" in globalThis);
    const stale = page.evaluate(
      (kept) => plugin.calls.loadSample({ sample: { token: async () => kept } }),
      token ?? "",
    );
    await expect(stale).rejects.toThrow(/not a file that the user chose/);
  });

  test("that cannot be read say why, and one past the limit still reaches the engine", async () => {
    const odd = writeFiles(temporaryFolder(), { huge: "", "folder/file": "" });
    truncateSync(join(odd, "huge"), (512 << 20) + 1);
    const { page } = await holding(...["huge", "folder", "gone"].map((name) => join(odd, name)));
    expect(await page.evaluate(() => Promise.all(held.map((file) => file.read().catch(String))))).toEqual([
      'RangeError: "huge" is over the limit of 512 MiB',
      'Error: Cannot read "folder": it is not a plain file',
      'Error: Cannot read "gone": No such file or directory',
    ]);
    const loaded = await page.evaluate(() => plugin.calls.loadSample({ sample: held[0] as ChosenFile }));
    expect(loaded.size).toBe((512 << 20) + 1);
  });

  test("of 200 MB cross each way, as do calls, and the page is not restarted", async () => {
    const large = join(writeFiles(temporaryFolder(), { large: "" }), "large");
    truncateSync(large, 200e6);
    const { page, host } = await holding(large);
    // Its displays would share the processor.
    await page.run("document.body.replaceChildren()");
    await page.run("void (globalThis.data = new Uint8Array(200e6))");
    const transfers = {
      "a file to the page": "held[0].read().then(({ length }) => length)",
      "a call's arguments": "plugin.calls.resize({ data, size: 0 }).then(() => data.length)",
      "a call's result":
        "plugin.calls.resize({ data: data.slice(0, 0), size: 200e6 }).then((r) => r.data.length)",
    };
    for (const [what, script] of Object.entries(transfers)) {
      await host.status();
      const start = performance.now();
      expect(await page.run(script)).toBe(200e6);
      const [seconds, { longestCallMs }] = [(performance.now() - start) / 1000, await host.status()];
      console.log(`${what}: ${seconds.toFixed(1)} s; the host's longest turn ${longestCallMs.toFixed(1)} ms`);
    }
    expect(page.states).toEqual(["ready"]);
  });

  test("may be under way while the editor is closed and the plugin unloaded", async () => {
    const large = join(writeFiles(temporaryFolder(), { large: "" }), "large");
    truncateSync(large, 500 << 20);
    const { page, plugin: instance, host } = await holding(large);
    await page.evaluate(() => void held[0]?.read());
    await instance.close();
    await instance.unload();
    await (await host.load(studio.probe.clap)).play(50);
    expect(await host.stop()).toBe(0);
  });

  test("that are dropped where nothing takes them, or on a file input, do as in a browser", async () => {
    const { page } = await studio.openProbe("clap", { pages });
    for (const [selector, isOver] of [
      ["#dead", "seen.length > 0"],
      ["input", "seen.includes('input')"],
    ] as const) {
      await page.run("void (document.querySelector('input').ondragenter = () => seen.push('input'))");
      const at = await page.middleOf(selector);
      const drag = await pickUp(studio.display, [join(folder, "a%20b.txt")]);
      await drag.hover(at, () => page.run(isOver));
      await drag.drop();
    }
    await expect.poll(() => page.run("got")).toEqual(["a%20b.txt", "typed"]);
    expect(await page.run("seen")).toEqual(["dragenter dead", "dragleave dead", "input"]);
  });

  test("have one dialog at a time, which goes with its page", async () => {
    const { page } = await studio.openProbe("clap");
    await page.evaluate(() => void trimpot.files.open({ title: "First" }));
    await focusedDialog(studio.display, "First");
    await expect(page.evaluate(() => trimpot.files.open())).rejects.toThrow(/open already/);
    await page.navigate("/index.html");
    await page.ready(2);
    await until("the dialog to close", async () => !(await findDialog(studio.display, "First")));
    const second = page.evaluate(() => trimpot.files.open({ title: "Second" }));
    await answer(studio.display, "Second");
    expect(await second).toEqual([]);
  });

  test("carry a preset out of the preset bar, and back in", async () => {
    const { page, plugin: instance } = await studio.openProbe("clap");
    const file = join(temporaryFolder(), "Shared.json");
    const choose = async (fromEnd: number) => {
      await studio.click(page, "trimpot-preset-bar >> [role=combobox]");
      await page.frames(2);
      await studio.screenshot("preset-menu", { width: 480, height: 320 });
      await studio.click(page, `trimpot-preset-bar >> [role=option]:nth-last-child(${fromEnd})`);
    };
    await page.evaluate(() => setParamValue({ paramId: "gain", value: -9 }));
    await choose(1);
    await answer(studio.display, "Export the preset", file);
    await expect.poll(() => JSON.parse(readFileSync(file, "utf8")).params.gain).toBe(-9);
    await page.evaluate(() => setParamValue({ paramId: "gain", value: 0 }));
    await choose(2);
    await answer(studio.display, "Import a preset", file);
    await expect.poll(() => instance.value("gain")).toBeCloseTo(-9, 6);
    expect(await page.evaluate(() => trimpot.listPresets())).toMatchObject({ current: "Shared" });
  });
});
