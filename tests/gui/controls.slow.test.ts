import { expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { setUpStudio } from "./studio.js";

const studio = setUpStudio();

test("the controls of trimpot/ui work by mouse and keyboard in WebKitGTK", async () => {
  const { page, plugin, host } = await studio.openProbe("clap", { env: { PROBE_DEBUG: "1" } });
  await plugin.resize({ width: 960, height: 400 });
  await page.waitFor(() => innerWidth === 960);
  const { display } = studio;
  /** The value that the next gesture leaves, which must be the only one. */
  const gesture = async (key: string) => {
    const edits = await plugin.gestures();
    expect(edits.map(({ type }) => type).join()).toMatch(/^begin(,value)+,end$/);
    expect(edits.every(({ id }) => id === paramId(key))).toBe(true);
    return edits.at(-2)?.value;
  };

  const knob = await page.middleOf("trimpot-knob >> [role=slider]");
  await display.drag(knob, 0, 100);
  await display.input("mouseup 1");
  expect(await gesture("gain")).toBeCloseTo(-36, 3);
  // Each press is away from the one before, or the two could make a double click.
  await display.input("keydown shift");
  await page.receive("mouseup", async () => {
    await display.drag({ x: knob.x - 12, y: knob.y }, 0, -50);
    await display.input("mouseup 1");
  });
  await display.input("keyup shift");
  expect(await gesture("gain")).toBeCloseTo(-36 + 1.8, 3);
  await display.input(`mousemove ${knob.x + 12} ${knob.y} mousedown 1 mouseup 1 mousedown 1 mouseup 1`);
  expect(await gesture("gain")).toBe(0);
  await display.input("click 4");
  expect(await gesture("gain")).toBeGreaterThan(0);
  await display.input("key Home");
  expect(await gesture("gain")).toBe(-60);
  await display.input("key minus key 7 key period key 5 key Return");
  expect(await gesture("gain")).toBe(-7.5);

  await display.drag(await page.middleOf("trimpot-slider >> [role=slider]"), 300, 0);
  await display.input("mouseup 1");
  expect(await gesture("mix")).toBe(1);
  await display.input("key Tab key Up");
  expect(await gesture("voices")).toBe(9);
  await display.input("key shift+Tab key Home");
  expect(await gesture("mix")).toBe(0);

  await studio.click(page, "trimpot-select >> [role=combobox]");
  await studio.click(page, "trimpot-select >> [role=option]:last-child");
  expect(await gesture("shape")).toBe(2);
  const focusMovesTo = (name: string) =>
    expect.poll(() => page.run("document.activeElement.localName")).toBe(name);
  await display.input("key Tab");
  await focusMovesTo("trimpot-toggle");
  await studio.click(page, "main trimpot-toggle >> [role=switch]");
  expect(await gesture("legato")).toBe(1);
  await display.input("key shift+Tab");
  await focusMovesTo("trimpot-select");

  await plugin.automate("mix", 0.25);
  await expect
    .poll(() => page.attribute("trimpot-slider >> [role=slider]", "aria-valuetext"))
    .toMatch(/^25 ?%$/);
  await expect.poll(() => page.attribute("trimpot-spectrum >> canvas", "aria-label")).toMatch(/strongest at/);
  await expect
    .poll(async () => Number(await page.attribute("trimpot-meter >> [role=meter]", "aria-valuenow")))
    .toBe(-12);
  await studio.screenshot("controls-webkitgtk", await plugin.size());
  expect(await plugin.keys()).not.toContain("Up down");
  expect(host.log).not.toMatch(/error:/);
});

test.each([1, 1.5, 2])(
  "1rem is 16 pixels of the page at a scale of %d, and grows with the window",
  async (scale) => {
    const { host, openPage } = await studio.startHost();
    const plugin = await host.load(studio.probe.clap);
    const page = await openPage(plugin, { scale });
    await page.middleOf("trimpot-knob");
    await page.run(`document.body.insertAdjacentHTML("beforeend", '<p id="ruler" style="width:10rem">')`);
    const width = () => page.run<number>("ruler.getBoundingClientRect().width");
    await expect.poll(width).toBeCloseTo(160, 0);
    await plugin.resize({ width: 720 * scale, height: 480 * scale });
    await expect.poll(width).toBeCloseTo(240, 0);
  },
);
