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

test.each([
  [
    "a throw at the start",
    "const plugin =",
    'JSON.parse("{");const plugin =',
    /SyntaxError[\s\S]*ui\/main\.ts:5:/,
  ],
  [
    "a misspelt parameter",
    "params.gain",
    "params.gian",
    /params\.gian: no such key.*gain, bypass\s+at .*ui\/main\.ts:9:/,
  ],
  ["a misspelt stream", "streams.levels", "streams.level", /streams\.level: no such key/],
])("%s is an overlay with its cause, until it is mended", async (_, right, wrong, cause) => {
  const undo = edit(dir, "ui/main.ts", (text) => text.replace(right, wrong));
  await host.overlay.getByText(cause).waitFor();
  undo();
  await host.overlay.waitFor({ state: "hidden" });
  await host.knob.waitFor();
});

test("a later error in the editor can be dismissed", async () => {
  await host.knob.evaluate(() => void Promise.reject(new Error("No such sample")));
  await host.overlay.getByRole("button", { name: "Dismiss" }).click();
  await host.overlay.waitFor({ state: "hidden" });
});

test("nothing has been built", () => {
  expect(existsSync(join(dir, ".trimpot", "dev"))).toBe(false);
});

test("a second tab takes the plugin over, and the first says so", async () => {
  const second = await openHost(browser, server.url);
  await second.knob.waitFor();
  await expect.poll(() => host.overlay.textContent()).toContain("Another tab has the plugin");
});
