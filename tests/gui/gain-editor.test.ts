import { beforeAll, describe, expect, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { paramId } from "../../config/param-info.js";
import { buildExample } from "../support/plugins.js";
import { freeAddress, InspectedPage } from "./inspector.js";
import { formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();
let gain: BuildResult;
beforeAll(async () => {
  gain = await buildExample("gain");
});

const knob = "trimpot-knob >> [role=slider]";
const decibels = (peak: number) => 20 * Math.log10(peak / 0.25);

describe.each(formats)("the gain's release build in WebKitGTK, as %s", (format) => {
  test("its knob edits the host and the audio, follows automation, and its spectrum finds a sine", async () => {
    const address = await freeAddress();
    const { host } = await studio.startHost({ env: { WEBKIT_INSPECTOR_HTTP_SERVER: address } });
    const plugin = await host.load(gain[format]);
    await plugin.open();
    const page = await InspectedPage.connect(address);
    const shown = async () => Number(await page.attribute(knob, "aria-valuenow"));
    const heard = async () => decibels((await plugin.audio()).peak);
    const middle = await page.middleOf(knob);
    await expect.poll(heard).toBeCloseTo(0, 3);

    // 200 pixels span the knob's 72 dB.
    await studio.display.drag(middle, 0, 50);
    await studio.display.input("mouseup 1");
    const edits = await plugin.gestures();
    expect(edits.map(({ type }) => type).join()).toMatch(/^begin(,value)+,end$/);
    expect(new Set(edits.map(({ id }) => id))).toEqual(new Set([paramId("gain")]));
    expect(edits.at(-2)?.value).toBeCloseTo(-18, 3);
    await expect.poll(heard).toBeCloseTo(-18, 2);
    expect(await shown()).toBeCloseTo(-18, 3);

    // Nothing of the sine reaches the knob's own pixels, so a change there is the knob turning.
    const dial = async () => {
      const colorAt = await studio.display.picture({ width: middle.x + 60, height: middle.y });
      return Array.from({ length: 120 * 60 }, (_, i) =>
        colorAt(middle.x - 60 + (i % 120), middle.y - 1 - Math.floor(i / 120)),
      ).join();
    };
    await page.frames(3);
    const before = await dial();
    await plugin.automate("gain", -6);
    await expect.poll(shown).toBeCloseTo(-6, 3);
    await expect.poll(async () => (await dial()) !== before).toBe(true);
    expect(await plugin.edits()).toEqual([]);

    // 256 bands centred from 20 Hz to 20 kHz, and a sine of 0.25 turned down by 6 dB.
    const strongest = () =>
      page.evaluate(async () => {
        const frame = await new Promise<Float32Array>((resolve) => {
          const stop = trimpot.subscribeStream("spectrum", (bands) => {
            stop();
            resolve(bands);
          });
        });
        const db = Math.max(...frame);
        return { band: frame.indexOf(db), db };
      });
    await expect
      .poll(async () => Math.abs((await strongest()).db - (20 * Math.log10(0.25) - 6)))
      .toBeLessThan(1);
    const band = Math.round((255 * Math.log(1000 / 20)) / Math.log(1000));
    expect((await strongest()).band).toBe(band);
    await expect
      .poll(() => page.attribute("trimpot-spectrum >> canvas", "aria-label"))
      .toContain(`strongest at ${Math.round(20 * 1000 ** (band / 255))} Hz`);
    await studio.screenshot(`gain-editor-${format}`, await plugin.size());
    expect((await plugin.requests()).filter(({ type }) => type === "violation")).toEqual([]);
  });
});

test("in silence the gain's page gets no frame, runs no timer and draws nothing, until one asks for every frame", async () => {
  const address = await freeAddress();
  const { host } = await studio.startHost({ env: { WEBKIT_INSPECTOR_HTTP_SERVER: address } });
  const plugin = await host.load(gain.clap, { signal: "silence" });
  await plugin.open();
  const page = await InspectedPage.connect(address);
  await expect.poll(() => page.attribute("trimpot-meter >> [role=meter]", "aria-valuetext")).toBe("−∞ dB");
  await page.run(`(() => {
    globalThis.work = [];
    const watched = [[window, "requestAnimationFrame"], [window, "setTimeout"], [CanvasRenderingContext2D.prototype, "clearRect"]];
    for (const [owner, name] of watched) {
      const original = owner[name];
      owner[name] = function (...args) { work.push(name); return original.apply(this, args); };
    }
  })()`);
  const workDuring = async (blocks: number) => {
    await page.run("work.length = 0");
    await plugin.play(blocks);
    return page.run<string[]>("work");
  };
  await expect.poll(() => workDuring(100)).toEqual([]);

  await page.run(`void trimpot.subscribeStream("levels", () => work.push("frame"))`);
  await expect
    .poll(async () => (await workDuring(50)).filter((job) => job === "frame").length)
    .toBeGreaterThan(2);
  expect(await workDuring(10)).not.toContain("clearRect");
});
