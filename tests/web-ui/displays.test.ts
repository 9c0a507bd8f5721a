import type { MeterElement } from "trimpot/ui";
import { expect, test } from "vitest";
import { newPage, showEditor } from "./browser.js";
import { openGallery } from "./gallery.js";

const page = await openGallery();
const reading = () => page.getByRole("meter").getAttribute("aria-valuetext");

async function publish(key: string, frame: number[]) {
  await expect.poll(() => page.evaluate((key) => standIn.listeners(key), key)).toBe(1);
  await page.evaluate(([key, frame]) => standIn.publish(key, frame), [key, frame] as const);
}

/** The "r,g,b,a" of each row of a meter's first bar, from the top. */
const barRows = () =>
  page
    .locator("trimpot-meter canvas")
    .first()
    .evaluate((canvas: HTMLCanvasElement) =>
      Array.from({ length: canvas.height }, (_, y) =>
        String(canvas.getContext("2d")?.getImageData(1, y, 1, 1).data),
      ),
    );

test("a meter reads the highest peak, and falls to silence when the stream stops", async () => {
  await publish("levels", [-50, -53, -48, Number.NaN]);
  await expect.poll(reading).toBe("−48.0 dB");
  await page.evaluate(() => standIn.stop("levels"));
  await expect.poll(reading).toBe("−∞ dB");
});

test("a meter falls to silence when a stream of the page's own making sends no more", async () => {
  const first = await page.locator("trimpot-meter").evaluate(
    (meter: MeterElement) =>
      new Promise((resolve) => {
        const subscribe = (listener: (frame: Float32Array) => void) => {
          listener(Float32Array.of(-50, -53));
          resolve(meter.shadowRoot?.querySelector("[role=meter]")?.ariaValueText);
          return () => {};
        };
        meter.stream = { length: 2, get: () => undefined, subscribe };
      }),
  );
  expect(first).toBe("−50.0 dB");
  await expect.poll(reading).toBe("−∞ dB");
});

test("a meter's bar is as high as its level, red above 0 dB, and follows the theme while still", async () => {
  await publish("levels", [6, 3, -60, -60]);
  const rows = await barRows();
  const rowAt = (db: number) => Math.floor((rows.length * (6 - db)) / 66);
  expect([rows[rowAt(4.5)]?.split(",")[3], rows[rowAt(1.5)], rows[rowAt(-30)]]).toEqual([
    String(0.4 * 255),
    "255,107,94,255",
    "255,176,59,255",
  ]);
  await page.evaluate(() => document.body.style.setProperty("--trimpot-accent", "#010203"));
  await expect.poll(async () => (await barRows())[rowAt(-30)]).toBe("1,2,3,255");
});

test("a display that draws only what changed looks as one that is drawn afresh", async () => {
  const pictures = () =>
    page.locator("canvas").evaluateAll((all: HTMLCanvasElement[]) =>
      all.flatMap((canvas) => {
        const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
        return [...pixels].filter((_, index) => index % 4 === 3);
      }),
    );
  // Levels that rise are drawn at once.
  for (let step = 0; step < 6; step++) {
    const bands = Array.from({ length: 256 }, (_, band) => -80 + band / 8 + (band % 40 < 5 * step ? 9 : 0));
    await publish("spectrum", bands);
    await publish("levels", [-40 + 9 * step, -50 + step, -30, -33]);
  }
  const patched = await pictures();
  await page.evaluate(() => dispatchEvent(new Event("resize")));
  const fresh = await pictures();
  expect(fresh.filter((alpha) => alpha > 0).length).toBeGreaterThan(1000);
  // A clip shifts the antialiasing of a slanting line a little.
  expect(fresh.filter((alpha, index) => Math.abs(alpha - (patched[index] ?? 0)) > 64)).toEqual([]);
});

test("a spectrum draws a band's peak at its frequency and level", async () => {
  const band = Math.round((255 * Math.log(1000 / 20)) / Math.log(20000 / 20));
  await publish(
    "spectrum",
    Array.from({ length: 256 }, (_, index) => (index === band ? -45 : -Infinity)),
  );
  const canvas = page.getByRole("img", { name: /strongest at (9[89]\d Hz|1\.0[01] kHz), −45 dB/ });
  const top = () =>
    canvas.evaluate((canvas: HTMLCanvasElement) => {
      const { width, height } = canvas;
      const pixels = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
      const first = pixels.findIndex((value) => value > 0) >> 2;
      return { x: (first % width) / width, y: first / width / height };
    });
  await expect
    .poll(top)
    .toEqual({ x: expect.closeTo(band / 255, 1.8), y: expect.closeTo((6 + 45) / (6 + 96), 1.3) });
});

test("a hidden display stops listening, so that the engine can stop analysing", async () => {
  const listeners = () => page.evaluate(() => standIn.listeners("spectrum"));
  await expect.poll(listeners).toBe(1);
  await page.locator("trimpot-spectrum").evaluate((element) => element.toggleAttribute("hidden"));
  await expect.poll(listeners).toBe(0);
});

test("a spectrum has one canvas pixel for each screen pixel", async () => {
  const browser = page.context().browser();
  if (!browser) throw new Error("The page has no browser");
  const dense = await newPage(browser, { deviceScaleFactor: 2 });
  await showEditor(dense, "tests/web-ui/pages/gallery.ts");
  const density = () =>
    dense.locator("trimpot-spectrum canvas").evaluate((c: HTMLCanvasElement) => c.width / c.clientWidth);
  await expect.poll(density).toBe(2);
  await dense.close();
});
