/** A window manager may give the focus to the host's window at each click, before the editor gets the click. */
import { describe, expect, onTestFinished, test } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { startTrimpot } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { desktops } from "./display.js";
import { listenForProbes } from "./probe.js";
import { setUpStudio } from "./studio.js";

const entry = "trimpot-knob >> input";

describe.each(desktops)("under %s", (desktop) => {
  const studio = setUpStudio({ desktop });

  /** An editor in which "-2" has been typed into the knob, and not yet entered. */
  async function startTyping() {
    const probe = await studio.openProbe("clap");
    await studio.click(probe.page, "trimpot-knob >> [role=slider]");
    await studio.press(probe.page, "minus", "2");
    await probe.page.middleOf(entry);
    return probe;
  }

  test("a page that has the focus gets no blur from a click on it", async () => {
    const pages = {
      "index.html": "<!doctype html><p>Text</p><script>var blurs = 0; onblur = () => blurs++</script>",
    };
    const { page } = await studio.openProbe("clap", { pages });
    await studio.click(page, "p");
    await page.waitFor(() => document.hasFocus());
    await page.run("blurs = 0");
    // WebKit misses a loss that is over very soon, so one click would not always show it.
    for (let click = 0; click < 20; click++) await studio.click(page, "p");
    expect(await page.run("blurs")).toBe(0);
  });

  test("a preset can be picked with the mouse", async () => {
    const { page, plugin } = await studio.openProbe("clap");
    await studio.click(page, "trimpot-preset-bar >> [role=combobox]");
    await studio.click(page, "trimpot-preset-bar >> [role=option]");
    expect(await page.evaluate(() => trimpot.listPresets())).toMatchObject({ current: "Quiet" });
    expect(await plugin.value("gain")).toBeCloseTo(-30, 6);
  });

  test("so can an option of a <select>", async () => {
    const pages = { "index.html": '<!doctype html><select id="wave"><option>Sine<option>Square</select>' };
    const { page } = await studio.openProbe("clap", { pages });
    const { x, y } = await studio.display.middleOf(page, "select");
    await studio.display.input(`mousemove ${x} ${y} click 1`);
    const list = await studio.display.popup();
    await studio.display.input(`mousemove ${list.x + 10} ${list.y + list.height - 10} click 1`);
    await expect.poll(() => page.run("wave.value")).toBe("Square");
  });

  test("a click inside a value that is being typed leaves it open", async () => {
    const { page, plugin } = await startTyping();
    await studio.click(page, entry);
    await studio.press(page, "End", "4", "Return");
    expect((await plugin.gestures()).at(1)?.value).toBeCloseTo(-24, 6);
  });

  test("a preset can be picked, and a typed value clicked, in trimpot open too", async () => {
    await buildTool("trimpot_window");
    const folder = temporaryFolder();
    const probes = await listenForProbes(folder);
    const env = { ...studio.display.env, PROBE_DIR: folder };
    const { child, output, result } = startTrimpot(["open", studio.probe.vst3], { env });
    onTestFinished(async () => void (await Promise.all([result, child.kill("SIGINT"), probes.close()])));
    const page = await (await probes.next()).ready();
    await studio.click(page, "trimpot-preset-bar >> [role=combobox]");
    await studio.click(page, "trimpot-preset-bar >> [role=option]");
    expect(await page.evaluate(() => trimpot.listPresets())).toMatchObject({ current: "Quiet" });
    await studio.click(page, "trimpot-knob >> [role=slider]");
    await studio.press(page, "minus", "2");
    await studio.click(page, entry);
    await studio.press(page, "End", "4", "Return");
    await expect.poll(() => output.stdout).toContain("Gain = -24.0 dB");
  });

  test("a value stays open through a click during which the host takes the focus", async () => {
    const { page, plugin } = await startTyping();
    const { x, y } = await studio.display.middleOf(page, entry);
    await page.receive("mousedown", () => studio.display.input(`mousemove ${x} ${y} mousedown 1`));
    await plugin.ask("takeFocus");
    await page.receive("mousemove", () => studio.display.input("mousemove_relative 1 0"));
    await page.receive("mouseup", () => studio.display.input("mouseup 1"));
    // While the host's window has the focus, keys go to whatever part of it is under the pointer.
    await studio.display.input("mousemove 1599 999");
    await studio.press(page, "End", "4", "Return");
    expect((await plugin.gestures()).at(1)?.value).toBeCloseTo(-24, 6);
  });

  test("a press in another window takes the focus from the page, which enters the value", async () => {
    const { host, openPage } = await studio.startHost();
    const other = await host.load(studio.probe.clap);
    await (await openPage(other, { scale: 2 })).middleOf("trimpot-knob");
    const [behind, { width, height }] = [await studio.display.origin(), await other.size()];
    const plugin = await host.load(studio.probe.clap);
    const page = await openPage(plugin);
    await studio.click(page, "trimpot-knob >> [role=slider]");
    await studio.press(page, "minus", "2");
    // The other window is twice as large, so one of its corners shows wherever the desktop has put the two.
    const front = await studio.display.origin();
    const x = behind.x + (front.x > behind.x + width / 4 ? 5 : width - 5);
    await studio.display.input(`mousemove ${x} ${behind.y + height - 5} mousedown 1`);
    await expect.poll(() => plugin.value("gain")).toBeCloseTo(-2, 6);
    expect(await page.evaluate(() => document.hasFocus())).toBe(false);
  });
});
