import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { formats, setUpStudio } from "./studio.js";

describe("under AddressSanitizer", () => {
  const studio = setUpStudio({ sanitize: "address" });

  test.each(formats)(
    "the editor or the %s plugin may go 0 to 200 ms after opening, 200 times",
    async (format) => {
      const { host } = await studio.startHost();
      let plugin = await host.load(studio.probe[format]);
      for (let round = 0; round < 200; round++) {
        await plugin.open();
        // No wait, but the input: any moment must do. Densest at the start, where the steps are shortest.
        await sleep(200 * (round / 199) ** 2);
        await (round % 2 ? plugin.close() : plugin.unload());
        if (round % 2 === 0) plugin = await host.load(studio.probe[format]);
      }
      expect(await host.stop(), host.log).toBe(0);
      expect(host.log).not.toMatch(/Sanitizer|runtime error/);
    },
  );

  test.each(formats)(
    "a busy %s page may be closed, killed or destroyed from its own callback",
    async (format) => {
      const { host, plugin, page, openPage } = await studio.openProbe(format);
      const keepBusy = `void setInterval(() => {
      setParamValue({ paramId: "gain", value: -60 * Math.random() });
      plugin.calls.echo({ text: "x" });
      trimpot.invoke("announce", 1);
    })`;
      await page.waitFor(() => "plugin" in globalThis);
      await page.run(keepBusy);
      await plugin.gestures(20);
      process.kill(await host.helper("trimpot-webview"), "SIGKILL");
      await page.ready(2);
      await page.waitFor(() => "plugin" in globalThis);
      await plugin.edits();
      await page.run(keepBusy);
      await plugin.gestures(20);
      await page.run(
        "void setTimeout(() => { trimpot.invoke('destroy'); setParamValue({ paramId: 'mix', value: 1 }) })",
      );
      await expect.poll(() => host.helpers()).toEqual([]);
      await plugin.close();
      const reopened = await openPage(plugin);
      await reopened.waitFor(() => "plugin" in globalThis);
      await plugin.edits();
      await reopened.run(keepBusy);
      await plugin.gestures(20);
      expect(await host.stop(), host.log).toBe(0);
      expect(host.log).not.toMatch(/Sanitizer|runtime error/);
    },
  );
});

describe("under ThreadSanitizer", () => {
  const studio = setUpStudio({ sanitize: "thread" });

  test.each(formats)(
    "a %s editor opens, edits and closes while automation and state loads race it",
    async (format) => {
      const { host, openPage } = await studio.startHost();
      const plugin = await host.load(studio.probe[format]);
      const state = await plugin.ask("save");
      for (let round = 0; round < 4; round++) {
        const page = await openPage(plugin);
        await page.run(
          `void setInterval(() => setParamValue({ paramId: "gain", value: -60 * Math.random() }))`,
        );
        for (let step = 0; step < 10; step++) {
          await plugin.automate("gain", -step);
          await plugin.gestures(2);
          await plugin.ask("restore", { state });
        }
        await plugin.close();
      }
      expect(await host.stop(), host.log).toBe(0);
      expect(host.log).not.toMatch(/Sanitizer/);
    },
  );
});
