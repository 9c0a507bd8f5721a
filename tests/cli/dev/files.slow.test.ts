import { randomBytes } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { afterAll, expect, test, vi } from "vitest";
import { packagePath } from "../../../common/package.js";
import { temporaryFolder } from "../../support/folders.js";
import { buildMs } from "../../support/patience.js";
import { launchChromium } from "../../web-ui/browser.js";
import { openHost, startDev } from "./dev.js";

const dir = temporaryFolder();
cpSync(packagePath("tests/gui/plugins/probe"), dir, {
  recursive: true,
  filter: (path) => !/\/(\.trimpot|dist|tsconfig\.json)$/.test(path),
});
vi.stubEnv("XDG_DATA_HOME", temporaryFolder());
const [server, browser] = await Promise.all([startDev(dir), launchChromium()]);
afterAll(() => Promise.all([server.stop(), browser.close()]));
const { page, editor, knob, log } = await openHost(browser, server.url);
await knob.waitFor({ timeout: buildMs });
await knob.evaluate(() => Reflect.get(globalThis, "showSamples")());
const status = editor.locator("output");

test("a sample from the browser's dialog reaches the engine and the page, and is saved as a download", async () => {
  const buffer = randomBytes(3 << 20);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), editor.locator("#open").click()]);
  await chooser.setFiles({ name: "kick.wav", mimeType: "audio/wav", buffer });
  await status.getByText(`kick.wav: ${buffer.length} bytes`).waitFor();

  const [download] = await Promise.all([page.waitForEvent("download"), editor.locator("#save").click()]);
  expect(download.suggestedFilename()).toBe("copy.wav");
  expect(buffer.equals(readFileSync(await download.path()))).toBe(true);
});

test("a file that the editor takes from a drop is not played as the input", async () => {
  await editor.locator("#samples").evaluate((target) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["boom"], "snare.wav"));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
  await status.getByText("snare.wav: 4 bytes").waitFor();
  expect(await log.textContent()).not.toContain("snare.wav");
});
