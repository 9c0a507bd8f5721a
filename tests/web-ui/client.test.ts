import { expect, test } from "vitest";
import { showEditor } from "./browser.js";
import { heard, openGallery } from "./gallery.js";

const page = await openGallery();

test("parameters hold the host's values as soon as the page is connected", async () => {
  await showEditor(page, "tests/web-ui/pages/gallery.ts", () => {
    standIn.automate("cutoff", Math.sqrt(20 * 20000));
    standIn.automate("shape", 3);
    standIn.automate("bypass", 1);
  });
  const { cutoff, ...others } = await page.evaluate(() => {
    const { cutoff, shape, bypass } = plugin.params;
    return { cutoff: [cutoff.normalized, cutoff.text], shape: shape.value, bypass: bypass.value };
  });
  expect(cutoff).toEqual([expect.closeTo(0.5), "632 Hz"]);
  expect(others).toEqual({ shape: "Square", bypass: true });
});

test("a parameter keeps the store contract, with its functions detached", async () => {
  const seen = await page.evaluate(() => {
    const { subscribe, set, get } = plugin.params.gain;
    const seen: number[] = [];
    const unsubscribe = subscribe((value) => seen.push(value));
    set(-6);
    set(-6);
    standIn.automate("gain", -9);
    set(100);
    unsubscribe();
    set(1);
    return [...seen, get()];
  });
  expect(seen).toEqual([0, -6, -9, 12, 1]);
});

test("the controls follow an edit that is made through the bridge's global", async () => {
  await page.evaluate(() => setParamValue({ paramId: "gain", value: -6 }));
  expect(await page.getByRole("slider", { name: "Gain" }).getAttribute("aria-valuetext")).toBe("-6.0 dB");
});

test("nested gestures reach the host as one", async () => {
  await page.evaluate(() => {
    const { mix } = plugin.params;
    mix.beginGesture();
    mix.beginGesture();
    mix.endGesture();
    mix.setNormalized(0.25);
    mix.endGesture();
  });
  expect(await heard(page)).toBe("begin 0.25 end");
});

test.each([
  ["plugin.params.gain.set(NaN)", '"gain" takes a number, not NaN'],
  ["plugin.params.gain.set('-6')", '"gain" takes a number'],
  ["plugin.params.mode.set('Notch')", '"mode" takes Low, Band, High, not Notch'],
  ["plugin.params.legato.set(1)", '"legato" takes true or false'],
  ["plugin.params.reduction.set(1)", '"reduction" is read-only'],
  ["plugin.params.gain.endGesture()", '"gain" has no gesture to end'],
  ["plugin.calls.echo({ path: 'a' })", '"frames" must be a number'],
])("%s fails with the cause and changes nothing", async (script, cause) => {
  await expect(page.evaluate(script)).rejects.toThrow(cause);
  expect(await page.evaluate(() => [...standIn.edits, ...standIn.calls])).toEqual([]);
});

test("calls resolve with a record or reject with the engine's message, and events arrive decoded", async () => {
  const args = { path: "Müsik/音.wav", frames: 0.5 };
  expect(await page.evaluate((args) => plugin.calls.echo(args), args)).toEqual(args);
  await expect(page.evaluate(() => plugin.calls.refuse())).rejects.toThrow("The engine refused");
  const detail = await page.evaluate(
    () =>
      new Promise((resolve) => {
        plugin.events.progress.subscribe(resolve);
        standIn.emit("progress", [1]);
      }),
  );
  expect(detail).toEqual({ done: true });
});

test("UI state follows a state load, and keeps keys that this page does not know", async () => {
  const result = await page.evaluate(() => {
    const seen: string[] = [];
    const tab = plugin.uiState("tab", "main");
    tab.subscribe((value) => seen.push(value));
    standIn.loadUiState("not JSON");
    standIn.loadUiState('{"tab":7}');
    standIn.loadUiState('{"tab":"filter","zoom":2}');
    tab.set("voice");
    return { seen, saved: JSON.parse(standIn.uiState) };
  });
  expect(result.seen).toEqual(["main", "main", "main", "filter", "voice"]);
  expect(result.saved).toEqual({ tab: "voice", zoom: 2 });
});

test("the guide's examples work", async () => {
  await showEditor(page, "tests/web-ui/pages/guide.ts");
  expect(await page.locator("main").textContent()).toMatch(/Low-pass.*4800 frames/);
  await page.getByText("Hold to dim").hover();
  await page.mouse.down();
  expect(await heard(page)).toBe("begin -20");
  await page.mouse.up();
  await page.getByText("Help").click();
  await page.waitForFunction(() => standIn.uiState === '{"showsHelp":true}');
  expect(await heard(page)).toBe("begin 0 end");
});
