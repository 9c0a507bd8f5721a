import { describe, expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { screenshotPath } from "../daw/desktop.js";
import { until } from "./display.js";
import { formats } from "./studio.js";
import { setUpViews } from "./views.js";

const views = setUpViews();
const bytes = (text: string): number[] => [...Buffer.from(text)];
const controls = { knob: "gain", slider: "mix", field: "voices", select: "shape", toggle: "legato" };

describe.each(formats)("%s", (format) => {
  test("a right click on each control opens its menu there, when the host can grab the pointer", async () => {
    const { open, heard } = await views.start(format);
    const { page } = await open({ menus: "popup", scale: 2 });
    const menus = async () => (await heard()).filter((request) => "menu" in request);
    await page.run(`void addEventListener("contextmenu", () => (globalThis.isPressed = true))`);
    const before = await page.run("[...trimpot.values].slice(0, 5)");
    const expected: object[] = [];
    for (const [control, key] of Object.entries(controls)) {
      const { x, y } = await page.middleOf(`main trimpot-${control}`);
      await page.run("isPressed = false");
      await views.display.input(`mousemove ${2 * x} ${2 * y} mousedown 3`);
      await until("the press", () => page.run("isPressed"));
      // A menu that did not wait would have been asked for by the time that this is answered.
      await page.frames(3);
      await views.display.input("mouseup 3");
      expected.push({ menu: paramId(key), x: 2 * x, y: 2 * y, grabbed: true });
      await expect.poll(menus).toEqual(expected);
    }
    expect(await page.run("[...trimpot.values].slice(0, 5)")).toEqual(before);
  });

  test.each(["destroy", "unload"])(
    "the editor follows the host in a modal menu, and survives %s",
    async (end) => {
      const { host, open, heard } = await views.start(format);
      const { view, page } = await open({ menus: "modal" });
      expect(await page.run("plugin.params.gain.showMenu(-5, 9000)")).toBe(true);
      await expect.poll(heard).toMatchObject([{ x: 0, y: 319 }]);
      await host.ask("automate", { id: paramId("voices"), value: 3 });
      await until("the value", () => page.run("plugin.params.voices.value === 3"));
      expect(await page.run("plugin.params.gain.showMenu(0, 0)")).toBe(false);
      await view(end);
      await host.ask("dismiss");
      await host.ask("unload");
      expect(await host.ask("timers")).toBe(0);
      expect(await host.stop(), host.log).toBe(0);
    },
  );

  test("the page knows the track from its start, follows it from any thread, and knows of no menu", async () => {
    const { host, open } = await views.start(format);
    await host.ask("track", { name: bytes("Bäss 🎸"), color: 0xff102030 });
    const { page } = await open();
    expect(await page.run("plugin.track.get()")).toEqual({ name: "Bäss 🎸", color: "#102030" });
    expect(await page.run("plugin.params.gain.hasMenu")).toBe(false);
    expect(await page.run("trimpot.showParamMenu('gain', 0, 0)")).toBe(false);

    // 255 characters are all that either format's buffer holds with a zero; CLAP's host leaves that out.
    await host.ask("track", { name: bytes("x".repeat(300)), color: 0x00000001 });
    await expect
      .poll(() => page.run("plugin.track.get()"))
      .toEqual({ name: "x".repeat(format === "clap" ? 256 : 255), color: "#000001" });
    expect(await host.ask("requests")).not.toContain("violation");
  });
});

test("the menu key opens the focused control's menu, but a text field and Shift are left alone", async () => {
  const { open, heard } = await views.start("clap");
  const { page } = await open({ menus: "popup" });
  const knob = await page.middleOf("trimpot-knob");
  const { display } = views;
  await display.input("keydown shift");
  await display.click(page, "trimpot-knob", 3);
  await display.input("keyup shift");
  await display.click(page, "trimpot-field >> .handle");
  await display.click(page, "trimpot-field >> input", 3);
  await page.receive("keyup", () => display.input("key Menu key Escape"), 2);
  await display.click(page, "trimpot-knob");
  const expected: object[] = [];
  for (const key of ["Menu", "shift+F10"]) {
    await display.input(`key ${key}`);
    expected.push({
      menu: paramId("gain"),
      x: expect.closeTo(knob.x, -0.5),
      y: expect.closeTo(knob.y, -0.5),
    });
    await expect.poll(heard).toMatchObject(expected);
  }
});

test("a debug build gives a control's click to the host, and with Shift to the inspector's menu", async () => {
  const { open, heard } = await views.start("clap", { env: { PROBE_DEBUG: "1" } });
  const { page } = await open({ menus: "popup" });
  const windows = async () =>
    String(await views.display.run("xwininfo", ["-root", "-children"])).split("\n").length;
  const before = await windows();
  await views.display.click(page, "trimpot-knob", 3);
  await expect.poll(heard).toMatchObject([{ grabbed: true }]);
  expect(await windows()).toBe(before);
  await views.display.input("keydown shift click 3 keyup shift");
  await expect.poll(windows).toBeGreaterThan(before);
  expect(await heard()).toHaveLength(1);
});

test("each control marks what a CLAP host indicates from another thread, in any encoding", async () => {
  const { host, open } = await views.start("clap");
  const label = [...bytes("R"), 0xe9, ...bytes("so")];
  await host.ask("indicate", { id: paramId("gain"), state: 2, label });
  await host.ask("indicate", { id: 12345, state: 2 });
  const { page } = await open({ scale: 2 });
  expect(await page.run("plugin.params.gain.indication.get()")).toEqual({
    automation: { state: "playing" },
    mapping: { label: "R\ufffdso" },
  });
  const states = [
    ["slider", 1, "present"],
    ["field", 3, "recording"],
    ["select", 4, "overriding"],
    ["toggle", 99, "present"],
  ] as const;
  for (const [control, state, part] of states) {
    await host.ask("indicate", { id: paramId(controls[control]), state });
    await page.middleOf(`main trimpot-${control} >> [part="automation ${part}"]`);
  }
  await views.display.screenshot(screenshotPath("indications"), { width: 960, height: 640 });
});
