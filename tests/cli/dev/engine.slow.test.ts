import { afterAll, expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders.js";
import { buildMs } from "../../support/patience.js";
import { launchChromium } from "../../web-ui/browser.js";
import { expectKnob, expectPeak, setGain, testBothModes } from "./behaviour.js";
import { copyExample, edit, inProcess, openHost, sineDb, startDev } from "./dev.js";

const dir = copyExample("gain-plugin", temporaryFolder());
const [server, browser] = await Promise.all([startDev(dir), launchChromium()]);
afterAll(() => Promise.all([server.stop(), browser.close()]));
const host = await openHost(browser, server.url);
const { page, overlay } = host;
await host.knob.waitFor({ timeout: buildMs });

test("the host hears an edit while no audio runs", async () => {
  await host.knob.press("ArrowDown");
  await host.log.getByText("Gain: begin, 1 value to -1.0 dB, end").waitFor();
  await host.playSine();
  await expectPeak(host, sineDb - 1);
});

testBothModes(host, dir);

const editEngine = (change: (source: string) => string) => edit(dir, "src/engine.cpp", change);
const rebuildWith = (change: (source: string) => string) => host.reloadedBy(() => editEngine(change));

test("a compile error is an overlay while the old engine plays on, and the mended one takes over the state", async () => {
  await setGain(host, -5);
  const mistake = "no_such_function();";
  editEngine(inProcess(mistake));
  await overlay.getByText(/engine\.cpp:\d+.*no_such_function/).waitFor({ timeout: buildMs });
  await expectPeak(host, sineDb - 5);
  await rebuildWith((text) => text.replace(mistake, "").replace("dbToGain(", "dbToGain(-20 + "));
  await expectPeak(host, sineDb - 25);
  await overlay.waitFor({ state: "hidden" });
  await expectKnob(host, "-5.0 dB");
  await rebuildWith((text) => text.replace("-20 + ", ""));
  await expectPeak(host, sineDb - 5);
});

test("a crash or a hang is an overlay, and a restart brings back the last state", async () => {
  await rebuildWith(
    inProcess(
      "if (params.gain > 11) __builtin_trap();\nfor (volatile bool stuck = params.gain < -59; stuck;) {}",
    ),
  );

  for (const [position, title, db] of [
    ["1", "crashed", -6] as const,
    ["0", "does not answer", -7] as const,
  ]) {
    await expectKnob(host, `${db + 1}.0 dB`);
    await setGain(host, db);
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await host.log.locator("p:last-child", { hasText: "Saved" }).waitFor();
    await page.getByRole("slider", { name: "Automate Gain" }).fill(position);
    await overlay.getByText(`The engine ${title}`).waitFor();
    await host.reloadedBy(() => overlay.getByRole("button", { name: "Restart the engine" }).click());
    await expectPeak(host, sineDb + db);
  }
});

test("the on-screen keys play an instrument", async () => {
  const synth = await startDev(copyExample("synth-plugin", temporaryFolder()));
  try {
    const { page, editor, peakDb } = await openHost(browser, synth.url);
    await editor.locator("main").waitFor({ timeout: buildMs });
    await page.getByRole("button", { name: "A4" }).hover({ position: { x: 14, y: 80 } });
    await page.mouse.down();
    await expect.poll(peakDb).toBeGreaterThan(-40);
    await page.mouse.up();
    await expect.poll(peakDb).toBeLessThan(-80);
  } finally {
    await synth.stop();
  }
});

test("the tempo reaches an engine that follows it, and a preset reaches the side panel", async () => {
  const delay = await startDev(copyExample("delay-plugin", temporaryFolder()));
  try {
    const { page, editor } = await openHost(browser, delay.url);
    await editor.getByRole("combobox", { name: "Preset" }).click({ timeout: buildMs });
    await editor.getByRole("option", { name: "Dotted Eighths" }).click();
    await page.getByRole("button", { name: "Play" }).click();
    await page.getByLabel("Tempo").fill("90");
    await page.keyboard.press("Enter");
    await editor.getByText(`${(0.75 * 60_000) / 90} ms`).waitFor();
    await expect.poll(() => page.getByLabel("Automate Sync").getAttribute("aria-valuetext")).toBe("On");
  } finally {
    expect(await delay.stop("SIGINT")).toMatchObject({ code: 130 });
  }
});
