import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { until } from "./display.js";
import { cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();
/** The probe's size in CSS pixels, times a scale. */
const sizeAt = (scale: number) => ({ width: 480 * scale, height: 320 * scale });

async function setResources(text: string): Promise<void> {
  const xprop = (...args: string[]) => studio.display.run("xprop", ["-root", ...args]);
  await xprop("-format", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER", text);
  onTestFinished(async () => void (await xprop("-remove", "RESOURCE_MANAGER")));
}

describe.each(formats)("a %s editor whose host sets no scale", (format) => {
  test("has the desktop's from the first size on, until the host sets one, and saves CSS pixels", async () => {
    await setResources("Xft.antialias:\t1\nXft.dpi:\t192\n");
    const { host, openPage } = await studio.startHost({ pages: cornersPage });
    const plugin = await host.load(studio.probe[format]);
    const page = await openPage(plugin, { scale: 0 });
    await studio.expectCorners(sizeAt(2));
    expect(await page.run("[innerWidth, devicePixelRatio]")).toEqual([480, 2]);
    expect((await plugin.requests()).filter(({ type }) => type === "resize")).toEqual([]);

    await plugin.resize({ width: 1000, height: 700 });
    await plugin.ask("scale", { scale: 1 });
    await studio.expectCorners({ width: 500, height: 350 });
    await page.waitFor(() => innerWidth === 500 && devicePixelRatio === 1);
    await plugin.close();
    await plugin.open({ scale: 1 });
    expect(await plugin.size()).toEqual({ width: 500, height: 350 });
  });
});

async function sizeWithNoScale() {
  const plugin = await (await studio.startHost()).host.load(studio.probe.clap);
  await plugin.open({ scale: 0 });
  return plugin.size();
}

test.each([
  ["144.0", 1.5],
  ["100", 1],
  ["72", 1],
  ["large", 1],
])("an Xft.dpi of %s is a scale of %f", async (dpi, scale) => {
  await setResources(`Xft.dpi: ${dpi}`);
  expect(await sizeWithNoScale()).toEqual(sizeAt(scale));
});

test("a scale that the desktop tells only to GTK counts too", async () => {
  const folder = writeFiles(temporaryFolder(), {
    settings: "Gdk/WindowScalingFactor 2\nNet/DoubleClickTime 400\n",
  });
  const daemon = spawn("xsettingsd", ["--config", join(folder, "settings")], {
    env: { ...process.env, ...studio.display.env },
  });
  const ended = once(daemon, "exit");
  onTestFinished(async () => void (await Promise.all([ended, daemon.kill()])));
  let log = "";
  daemon.stderr.on("data", (text) => {
    log += text;
  });
  await until("xsettingsd", () => log.includes("Took ownership"));
  expect(await sizeWithNoScale()).toEqual(sizeAt(2));
});

test("a page is as on a display of its scale, whole or not, and follows a change", async () => {
  const image = (fill: string) =>
    `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" id="${fill}"/>`)}`;
  const html = `${cornersPage["index.html"]}<select style="margin:20px">${"<option>Sine".repeat(5)}</select>
    <img id="picture" srcset="${image("low")} 1x, ${image("high")} 2x"><p id="words" style="font-size:10px">Some words</p>
    <script>var moved = 0, resizes = 0; onmousemove = (event) => moved += event.movementY; onresize = () => resizes++</script>`;
  const { host, openPage } = await studio.startHost({ pages: { "index.html": html } });
  const plugin = await host.load(studio.probe.clap);
  const page = await openPage(plugin, { scale: 2 });
  await expect.poll(() => page.run("picture.currentSrc")).toContain("high");

  const lists: number[] = [];
  const scales = [2, 1, 1.5, 2.5];
  for (const scale of scales) {
    await plugin.ask("scale", { scale });
    await studio.expectCorners(sizeAt(scale));
    const facts = `[innerWidth, devicePixelRatio, matchMedia("(min-resolution: 2dppx)").matches, getComputedStyle(words).fontSize]`;
    await expect.poll(() => page.run(facts)).toEqual([480, scale, scale >= 2, "10px"]);
    if (scale !== 2) expect(await page.run("resizes")).toBeGreaterThan(0);

    await page.receive("mousemove", () => studio.display.input("mousemove 300 200"));
    await page.run("moved = resizes = 0");
    await studio.display.input(`mousemove_relative 0 ${40 * scale}`);
    await expect.poll(() => page.run("moved")).toBeCloseTo(40, 6);

    const { x, y } = await studio.display.middleOf(page, "select");
    await studio.display.input(`mousemove ${x} ${y} click 1`);
    const list = await studio.display.popup();
    // Right below the <select>, which is about 20 CSS pixels high.
    expect((list.y - y) / scale).toBeCloseTo(10, -1);
    lists.push(list.height);
    await page.receive("change", () =>
      studio.display.input(`key ${lists.length % 2 ? "Down" : "Up"} Return`),
    );
  }
  // A list's padding has only GTK's whole scale.
  for (const [i, scale] of scales.entries())
    expect(Number(lists[i]) / Number(lists[1]) / scale).toBeCloseTo(1, 0.5);
});
