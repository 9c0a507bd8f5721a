// The orders in which DAWs size, scale, attach and remove an editor. Those named after a DAW are as JUCE's
// wrapper and other plugins' bug reports describe them: none of these DAWs has been run.
import { describe, expect, test } from "vitest";
import { buildFixture } from "../support/plugins.js";
import type { Size } from "./display.js";
import { cornerColors, cornersPage, formats } from "./studio.js";
import { setUpViews } from "./views.js";

const views = setUpViews();
const pages = cornersPage;
const single = { width: 480, height: 320 };
const double = { width: 960, height: 640 };
const doubling = { resize: double, from: single };

/** Waits until the whole page shows in exactly this much of the screen. */
async function expectCorners({ width, height }: Size): Promise<void> {
  const corners = async () => {
    const at = await views.display.picture({ width, height });
    return [at(1, 1), at(width - 2, 1), at(1, height - 2), at(width - 2, height - 2)];
  };
  await expect.poll(corners).toEqual(cornerColors);
}

describe.each(formats)("%s", (format) => {
  test("a host that makes its window and then sets the scale is asked for the new size", async () => {
    const { createView, heard } = await views.start(format, { pages });
    const view = await createView();
    await view("fit");
    await view("scale", { scale: 2 });
    await view("attach");
    expect(await heard()).toEqual([doubling]);
    await expectCorners(double);
  });

  test("a change of scale leaves the size alone until the host has agreed", async () => {
    const { open, heard } = await views.start(format, { pages });
    const { view, page } = await open();
    await view("scale", { scale: 2 });
    expect(await heard()).toEqual([doubling]);
    await expectCorners(double);
    await page.waitFor(() => innerWidth === 480 && devicePixelRatio === 2);
  });

  test("a host that refuses the size of a new scale has its window filled, and the size is not saved", async () => {
    const { open, createView } = await views.start(format, { pages });
    const { view, page } = await open();
    await view("refuse", { on: true });
    await view("scale", { scale: 2 });
    expect(await view("size")).toEqual(single);
    await page.waitFor(() => innerWidth === 240);
    await expectCorners(single);
    await view("destroy");
    const next = await createView();
    await next("scale", { scale: 1 });
    expect(await next("size")).toEqual(single);
  });

  test("a host that refuses before the editor shows, and reads the size after, gets the scaled one", async () => {
    const view = await (await views.start(format, { pages })).createView();
    await view("fit");
    await view("refuse", { on: true });
    await view("scale", { scale: 2 });
    await view("attach");
    await view("fit");
    await expectCorners(double);
  });

  test("a fixed size holds against Live's proposals, and follows the scale", async () => {
    const built = await buildFixture("tests/gui/plugins/fixed");
    const view = await (await views.start(format, { built })).createView();
    await view("fit");
    await view("attach");
    expect(await view("adjust", { width: 700, height: 100 })).toEqual(single);
    await view("refuse", { on: true });
    await view("scale", { scale: 2 });
    expect(await view("setSize", double)).toBe(true);
    expect(await view("size")).toEqual(double);
  });
});

describe("vst3", () => {
  test.each(["before", "after"])(
    "a view that gets its frame late, %s it is attached, asks then",
    async (when) => {
      const { createView, heard } = await views.start("vst3", { pages, runLoopOnlyInFrame: true });
      const view = await createView();
      await view("frame", { on: false });
      await view("fit");
      await view("scale", { scale: 2 });
      if (when === "after") await view("attach");
      await view("frame", { on: true });
      if (when === "before") await view("attach");
      expect(await heard()).toEqual([doubling]);
      await expectCorners(double);
    },
  );

  test("Live and Bitwig grant a size with no onSize", async () => {
    const { view, page } = await (await views.start("vst3", { pages })).open({ confirmsResize: false });
    await view("scale", { scale: 2 });
    await expectCorners(double);
    expect(await page.evaluate(() => trimpot.requestResize(400, 300))).toBe(true);
    await expectCorners({ width: 800, height: 600 });
  });

  test("Cubase's first scale of 1, with the last window's size, does not make the editor grow", async () => {
    const { createView } = await views.start("vst3", { pages });
    for (const lastSize of [undefined, "before", "after"]) {
      const view = await createView();
      await view("scale", { scale: 1 });
      await view("fit");
      if (lastSize === "before") await view("setSize", double);
      await view("attach");
      if (lastSize === "after") await view("setSize", double);
      await view("scale", { scale: 2 });
      expect([await view("size"), await view("window")]).toEqual([double, double]);
      await view("destroy");
    }
  });

  test("a scale that the host gives only to the first view holds for the next", async () => {
    const { createView } = await views.start("vst3");
    const first = await createView();
    await first("scale", { scale: 2 });
    await first("destroy");
    expect(await (await createView())("size")).toEqual(double);
  });

  test("Audition and Premiere attach a second view before they remove the first", async () => {
    const { open } = await views.start("vst3", { pages, runLoopOnlyInFrame: true });
    const first = await open();
    const second = await open();
    await first.view("destroy");
    expect(await second.page.evaluate(() => trimpot.requestResize(600, 400))).toBe(true);
    await expectCorners({ width: 600, height: 400 });
  });

  test("a view runs on its frame's loop alone, gives it back, and can be attached again", async () => {
    const { host, open, nextPage } = await views.start("vst3", { pages, runLoopOnlyInFrame: true });
    const { view } = await open();
    await view("frame", { on: false });
    expect(await host.ask("timers")).toBe(0);
    await view("detach");
    await view("frame", { on: true });
    await view("attach");
    await nextPage();
    await expectCorners(single);
  });
});
