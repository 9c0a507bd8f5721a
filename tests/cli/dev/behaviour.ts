import { expect, test } from "vitest";
import { violationsIn } from "../../web-ui/accessibility.js";
import { drag } from "../../web-ui/browser.js";
import { edit, type Host, sineDb } from "./dev.js";

export const expectPeak = (host: Host, db: number) => expect.poll(host.peakDb).toBeCloseTo(db, 0.5);

export const expectKnob = (host: Host, text: string) =>
  expect.poll(() => host.knob.getAttribute("aria-valuetext")).toBe(text);

/** Types a gain into the editor, and waits until it is heard. */
export async function setGain(host: Host, db: number): Promise<void> {
  await host.knob.press("Enter");
  await host.page.keyboard.type(`${db}\n`);
  await expectPeak(host, sineDb + db);
}

/** One second of a mono 16-bit WAV file that holds a 500 Hz sine. */
function sineFile(db: number): number[] {
  const rate = 48000;
  const samples = Int16Array.from(
    { length: rate },
    (_, i) => 32767 * 10 ** (db / 20) * Math.sin((1000 * Math.PI * i) / rate),
  );
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const format = words(16, 0x0001_0001, rate, 2 * rate, 0x0010_0002);
  const header = ["RIFF", words(36 + 2 * rate), "WAVEfmt ", format, "data", words(2 * rate)];
  return [...Buffer.concat([...header.map((part) => Buffer.from(part)), Buffer.from(samples.buffer)])];
}

/** What both modes of `trimpot dev` do alike, on a copy of the gain example that is playing the sine. */
export function testBothModes(host: Host, dir: string): void {
  const { page, editor, knob, log, overlay } = host;

  test("dragging the knob is one gesture, and changes the level that comes out of the worklet", async () => {
    await setGain(host, 0);
    await drag(knob, 0, -50);
    await expectPeak(host, sineDb - 18);
    await log.getByText(/^Gain: begin, \d+ values? to -18\.0 dB, end$/).waitFor();
  });

  test("the keyboard works the knob and the bypass", async () => {
    await setGain(host, -10);
    await knob.press("ArrowDown");
    await expectPeak(host, sineDb - 11);
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Space");
    await expectPeak(host, sineDb);
    await page.keyboard.press("Space");
    await expectPeak(host, sineDb - 11);
  });

  test("automation from the side panel moves the knob and the level", async () => {
    await page.getByRole("slider", { name: "Automate Gain" }).fill("0.5");
    await expectKnob(host, "-24.0 dB");
    await expectPeak(host, sineDb - 24);
    const sweep = page.getByRole("button", { name: "Sweep Gain" });
    const shown = async () => Number(await knob.getAttribute("aria-valuenow"));
    await sweep.click();
    await expect.poll(shown).toBeLessThan(-40);
    await expect.poll(shown).toBeGreaterThan(-10);
    await sweep.click();
  });

  test("the side panel's track and mapping reach the editor, and a right click reaches the host", async () => {
    await page.getByLabel("Track name").fill("Bass");
    await expect.poll(() => knob.evaluate(() => trimpot.surroundings.track.name)).toBe("Bass");
    const map = page.getByRole("button", { name: "Map Gain" });
    const mark = editor.getByRole("img", { name: /^Mapped/ });
    await map.click();
    await mark.waitFor();
    await map.click();
    await mark.waitFor({ state: "detached" });
    await knob.click({ button: "right" });
    await log.getByText("Gain: a DAW would show its menu").waitFor();
  });

  test("the sine shows in the editor's meter, and at 1 kHz in its spectrum", async () => {
    await setGain(host, -6);
    await editor.getByRole("img", { name: /strongest at (9[789]\d Hz|1\.0[0-3] kHz), −1[89] dB/ }).waitFor();
    await expect.poll(() => editor.getByRole("meter").getAttribute("aria-valuetext")).toBe("−18.0 dB");
  });

  test("saved state comes back, and a file that is no state changes nothing", async () => {
    await setGain(host, -4);
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await log.getByText(/Saved \d+ bytes/).waitFor();
    await setGain(host, -20);
    await page.getByRole("button", { name: "Load", exact: true }).click();
    await expectKnob(host, "-4.0 dB");
    const file = { name: "notes.txt", mimeType: "text/plain", buffer: Buffer.from("no state") };
    await page.getByLabel("Open state…").setInputFiles(file);
    await log.getByText(/refused/).waitFor();
    await expectPeak(host, sineDb - 4);
  });

  test("saving UI code updates the page and keeps the values; an error is an overlay", async () => {
    await setGain(host, -7);
    const mistake = 'const = "<b>";';
    edit(dir, "ui/main.ts", (text) => `${text}\n${mistake}`);
    await overlay.getByText(/ui\/main\.ts:\d+[\s\S]*"<b>"/).waitFor();
    edit(dir, "ui/main.ts", (text) => text.replace(mistake, 'document.querySelector("h1")?.append(" II");'));
    await editor.getByText("Gain II").waitFor();
    await overlay.waitFor({ state: "hidden" });
    await expectKnob(host, "-7.0 dB");
    await expectPeak(host, sineDb - 7);
  });

  test("saving the config adds a parameter and keeps the others; an error is an overlay", async () => {
    await setGain(host, -8);
    const tilt = (fallback: number) =>
      `params: { tilt: param.float({ name: "Tilt", min: 0, max: 1, default: ${fallback} }),`;
    edit(dir, "plugin.config.ts", (text) => text.replace("params: {", tilt(20)));
    await overlay.getByText(/params\.tilt\.default/).waitFor();
    await host.reloadedBy(() => edit(dir, "plugin.config.ts", (text) => text.replace(tilt(20), tilt(1))));
    await page.getByRole("slider", { name: "Automate Tilt" }).waitFor();
    await overlay.waitFor({ state: "hidden" });
    await expectKnob(host, "-8.0 dB");
    await expectPeak(host, sineDb - 8);
  });

  test("the values outlive a reload of the tab", async () => {
    await setGain(host, -9);
    await page.reload();
    await expectKnob(host, "-9.0 dB");
    await host.playSine();
    await expectPeak(host, sineDb - 9);
  });

  test("the grip resizes the editor, down to the least size that the config allows", async () => {
    const size = () => knob.evaluate(() => [innerWidth, innerHeight]);
    const grip = page.getByRole("button", { name: "Resize the editor" });
    await drag(grip, -300, 190);
    await expect.poll(size).toEqual([320, 200]);
    await drag(grip, 160, -100);
    await expect.poll(size).toEqual([640, 400]);
  });

  test("an audio file that is dropped on the editor plays through the engine", async () => {
    await setGain(host, -3);
    const drop = (name: string, bytes: number[]) =>
      knob.evaluate(
        (target, { name, bytes }) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
          target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, composed: true }));
        },
        { name, bytes },
      );
    await drop("notes.txt", [1, 2, 3]);
    await log.getByText("notes.txt cannot be played").waitFor();
    await drop("tone.wav", sineFile(-30));
    await expectPeak(host, -33);
    await page.getByLabel("Input signal").selectOption({ label: "Sine, 1 kHz at −12 dB" });
  });

  test("axe-core finds no violation in the host's page", async () => {
    expect(await violationsIn(page)).toEqual([]);
  });
}
