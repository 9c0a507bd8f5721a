import { existsSync, readdirSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { buildExample } from "../support/plugins.js";
import { type Host, megabytes, type Process, readProc } from "./host.js";
import { cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();

const holdings = (host: Host) => ({
  threads: readdirSync(`/proc/${host.pid}/task`).length,
  descriptors: readdirSync(`/proc/${host.pid}/fd`).length,
  children: readProc(host.pid, `task/${host.pid}/children`),
});

/** The supervisor's parent is init, which in a container may never collect it. Any other zombie counts. */
function remaining(processes: Process[]): Process[] {
  const isInitsZombie = (pid: number) => /^State:\s+Z[\s\S]*^PPid:\s+1$/m.test(readProc(pid, "status"));
  return processes.filter(
    ({ pid, name }) => existsSync(`/proc/${pid}`) && !(name === "trimpot-editor" && isInitsZombie(pid)),
  );
}

describe.each(formats)("the editor's lifetime, as %s", (format) => {
  test("leaves no process after it closes, or after its host is killed", async () => {
    const { host, plugin, openPage } = await studio.openProbe(format, { pages: cornersPage });
    const first = host.helpers();
    expect(first.map(({ name }) => name)).toContain("WebKitWebProces");
    await plugin.close();
    await expect.poll(() => remaining(first)).toEqual([]);
    expect(holdings(host).children).toBe("");

    // The worst case: neither the helper nor the page can notice anything.
    await (await openPage(plugin)).run("void setTimeout(() => { for (;;); })");
    const second = host.helpers();
    process.kill(await host.helper("trimpot-webview"), "SIGSTOP");
    process.kill(host.pid, "SIGKILL");
    await expect.poll(() => remaining(second)).toEqual([]);
  });

  test("starts no process while it stays closed", async () => {
    const { host } = await studio.startHost();
    const plugin = await host.load(studio.probe[format]);
    await plugin.play(100);
    expect(host.helpers()).toEqual([]);
    expect(readProc(host.pid, "maps")).not.toMatch(/libgtk|libwebkit/);
  });

  test("gives back every thread and descriptor over 50 loads, openings and unloads", async () => {
    const { host, probes } = await studio.startHost({ pages: cornersPage });
    await host.status();
    const before = holdings(host);
    for (let round = 0; round < 50; round++) {
      const plugin = await host.load(studio.probe[format]);
      await plugin.open();
      const page = await probes.next();
      if (round % 5 === 0) await page.ready();
      await plugin.close();
      await plugin.unload();
    }
    expect(holdings(host)).toEqual(before);
    expect(readProc(host.pid, "maps")).not.toContain(basename(studio.probe[format]));
    expect(await host.status()).toMatchObject({ timers: 0, descriptors: 0 });
    await expect.poll(() => host.helpers()).toEqual([]);
  });

  test("levels off in memory over 100 reopenings", async () => {
    const { host, openPage } = await studio.startHost({ pages: cornersPage });
    const plugin = await host.load(studio.probe[format]);
    const memory: number[] = [];
    for (let round = 0; round < 100; round++) {
      await openPage(plugin);
      await plugin.close();
      memory.push(megabytes(host.pid, "status", "RssAnon"));
    }
    // Less than 6 kB an opening, which is about half of the page script alone.
    expect(Math.min(...memory.slice(90)) - Math.max(...memory.slice(10, 20))).toBeLessThan(0.45);
    await expect.poll(() => host.helpers()).toEqual([]);
  });

  test("paints the editors of two products side by side, and the second after the first has gone", async () => {
    const gain = await buildExample("gain");
    const { host, openPage } = await studio.startHost({ pages: cornersPage });
    const first = await host.load(studio.probe[format]);
    await openPage(first, { x: 900, y: 0 });
    const second = await host.load(gain[format]);
    await second.open();
    const size = await second.size();
    /** A window with no page has one colour, and text and curves have hundreds. */
    const look = async () => {
      const colorAt = await studio.display.picture(size);
      const pixels = Array.from({ length: size.width * size.height }, (_, i) =>
        colorAt(i % size.width, Math.floor(i / size.width)),
      );
      return new Set(pixels).size;
    };
    await expect.poll(look).toBeGreaterThan(100);
    await studio.expectCorners(await first.size(), { x: 900, y: 0 });
    await studio.screenshot(`two-products-${format}`, { width: 1400, height: 500 });

    await first.unload();
    await second.close();
    await expect.poll(look).toBe(1);
    await second.open();
    await expect.poll(look).toBeGreaterThan(100);
  });

  test("keeps four instances each of two plugins apart, whichever closes first", async () => {
    const gain = await buildExample("gain");
    const { host, openPage } = await studio.startHost({ pages: cornersPage });
    const editors = [];
    for (let i = 0; i < 4; i++) {
      const probe = await host.load(studio.probe[format]);
      editors.push({ plugin: probe, page: await openPage(probe, { x: 700, y: 200 * i }) });
      const other = await host.load(gain[format]);
      await other.open({ x: 0, y: 100 * i });
      editors.push({ plugin: other, page: undefined });
    }
    const webviews = () => host.helpers().filter(({ name }) => name === "WebKitWebProces").length;

    for (const [round, index] of [3, 0, 5, 2, 0, 2, 1, 0].entries()) {
      await expect.poll(webviews).toBe(editors.length);
      for (const [i, { plugin, page }] of editors.entries()) {
        await plugin.automate("gain", -5 * i - round / 2);
        await page?.evaluate((value) => setParamValue({ paramId: "voices", value }), i + round + 1);
      }
      for (const [i, { plugin, page }] of editors.entries()) {
        const db = -5 * i - round / 2;
        await expect.poll(async () => 20 * Math.log10((await plugin.audio()).peak / 0.25)).toBeCloseTo(db, 2);
        if (!page) {
          expect(await plugin.edits()).toEqual([]);
          continue;
        }
        await expect
          .poll(() => page.evaluate((id) => trimpot.values.get(id), paramId("gain")))
          .toBeCloseTo(db, 4);
        const values = (await plugin.gestures()).filter(({ type }) => type === "value");
        expect(values).toMatchObject([{ id: paramId("voices"), value: i + round + 1 }]);
      }
      await editors.splice(index, 1)[0]?.plugin.unload();
    }
    expect(await host.status()).toMatchObject({ timers: 0, descriptors: 0 });
    await expect.poll(() => host.helpers()).toEqual([]);
  });
});
