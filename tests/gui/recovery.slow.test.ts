import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { until } from "./display.js";
import type { Host } from "./host.js";
import type { ProbePage } from "./probe.js";
import { cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();

const mishaps: Record<string, (host: Host, page: ProbePage) => Promise<unknown>> = {
  "its helper is killed": async (host) => process.kill(await host.helper("trimpot-webview"), "SIGKILL"),
  "its web process is killed": async (host) => process.kill(await host.helper("WebKitWebProces"), "SIGKILL"),
  "its page loops for ever": (_, page) => page.run("void setTimeout(() => { for (;;); })"),
  "its helper is stopped": async (host) => process.kill(await host.helper("trimpot-webview"), "SIGSTOP"),
};

describe.each(formats)("an editor in trouble, as %s", (format) => {
  test.each(Object.entries(mishaps))(
    "comes back when %s, at no cost to the host or the audio",
    async (_, mishap) => {
      const { host, openPage } = await studio.startHost({ pages: cornersPage });
      const plugin = await host.load(studio.probe[format]);
      const undisturbed = await until("audio", async () => (await plugin.audio()).hashes[0]);
      const page = await openPage(plugin);
      await page.evaluate(() => beginParamGesture({ paramId: "mix" }));
      const before = host.helpers();

      await mishap(host, page);
      // Far more than a socket holds, so a host that waited for the helper would never answer.
      await page.sendEvent("bulk", JSON.stringify("x".repeat(8 << 20)));
      await plugin.automate("voices", 3);

      await page.ready(2);
      await studio.expectCorners(await plugin.size());
      expect(await page.evaluate((id) => trimpot.values.get(id), paramId("voices"))).toBe(3);
      expect((await plugin.gestures()).map(({ type }) => type)).toEqual(["begin", "end"]);
      expect((await plugin.audio()).hashes).toEqual([undisturbed]);
      expect(page.states).toEqual(["ready", "starting", "ready"]);
      // A host that waited for a hung page would be held for 8 seconds. This leaves room for a busy machine.
      expect((await host.status()).longestCallMs).toBeLessThan(6000);
      const isOld = ({ pid }: { pid: number }) => before.some((old) => old.pid === pid);
      await expect.poll(() => host.helpers().filter(isOld)).toEqual([]);
    },
  );

  test("comes back at the last page that loaded, and not at the first or at one that is missing", async () => {
    const pages = { "index.html": "<title>first</title>", "two.html": "<title>second</title>" };
    const { host, page } = await studio.openProbe(format, { pages });
    await page.run("void setTimeout(() => location.href = 'two.html?tab=3')");
    await page.ready(2);
    expect(await page.navigate("/missing.html")).toBe(true);
    process.kill(await host.helper("trimpot-webview"), "SIGKILL");
    await page.ready(3);
    expect(await page.run("[document.title, location.search]")).toEqual(["second", "?tab=3"]);
  });

  test("stops restarting a page that keeps dying, says so, and starts afresh when reopened", async () => {
    const { host, plugin, page, openPage } = await studio.openProbe(format, { pages: cornersPage });
    for (let life = 1; life <= 5; life++) {
      await page.ready(life);
      process.kill(await host.helper("trimpot-webview"), "SIGKILL");
    }
    expect(await until("the failure", () => page.error)).toMatch(/kept failing/);
    await expect.poll(() => host.helpers()).toEqual([]);
    await expect(page.run("1")).rejects.toThrow(/kept failing/);
    expect(page.states.filter((state) => state !== "starting")).toEqual([
      ...Array(5).fill("ready"),
      "failed",
    ]);
    await plugin.close();
    await openPage(plugin);
    await studio.expectCorners(await plugin.size());
  });
});

test("a host that pauses does not cost the editor its page", async () => {
  const { host, page } = await studio.openProbe("clap", { pages: cornersPage });
  process.kill(host.pid, "SIGSTOP");
  // The pause is the input: it is longer than the 8 seconds after which a page counts as hung.
  await sleep(9000);
  process.kill(host.pid, "SIGCONT");
  await page.frames(10);
  expect(page.states).toEqual(["ready"]);
});
