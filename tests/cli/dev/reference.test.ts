import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders.js";
import { launchChromium } from "../../web-ui/browser.js";
import { expectPeak, setGain, testBothModes } from "./behaviour.js";
import { copyExample, edit, openHost, sineDb, startDev } from "./dev.js";

const dir = copyExample("gain-plugin", temporaryFolder("Müsik 音"));
const [server, browser] = await Promise.all([startDev(dir, "--reference"), launchChromium()]);
afterAll(() => Promise.all([server.stop(), browser.close()]));
const host = await openHost(browser, server.url);
await host.playSine();

testBothModes(host, dir);

const referenceThat = (statement: string) => () =>
  `import { defineReference } from "trimpot/dsp";
   import config from "./plugin.config.js";
   export default defineReference(config, ({ params }) => ({ process({ outputs }) { ${statement} } }));`;

test("saving the reference engine swaps it; what it throws is an overlay", async () => {
  await setGain(host, -5);
  const undo = edit(dir, "reference.ts", referenceThat("outputs[0].fill(10 ** (params.gain / 10));"));
  await expectPeak(host, -10);
  edit(dir, "reference.ts", referenceThat('throw new Error("Out of tape");'));
  await host.overlay.getByText("Out of tape").waitFor();
  undo();
  await host.overlay.waitFor({ state: "hidden" });
  await expectPeak(host, sineDb - 5);
});

test("nothing has been built", () => {
  expect(existsSync(join(dir, ".trimpot", "dev"))).toBe(false);
});

test("a second tab takes the plugin over, and the first says so", async () => {
  const second = await openHost(browser, server.url);
  await second.knob.waitFor();
  await expect.poll(() => host.overlay.textContent()).toContain("Another tab has the plugin");
});
