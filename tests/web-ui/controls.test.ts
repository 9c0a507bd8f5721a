import { describe, expect, test } from "vitest";
import { violationsIn } from "./accessibility.js";
import { drag, showEditor, startDrag } from "./browser.js";
import { heard, openGallery } from "./gallery.js";

const page = await openGallery();
const { keyboard, mouse } = page;
const slider = (name: string) => page.getByRole("slider", { name, exact: true });
const gain = slider("Gain");

/** Presses a key, and tells whether the page took it, which keeps it from the host. */
async function isTaken(key: string) {
  const taken = await page.evaluateHandle(() => {
    const result = { taken: false };
    addEventListener("keydown", (event) => Object.assign(result, { taken: event.defaultPrevented }));
    return result;
  });
  await keyboard.press(key);
  return (await taken.jsonValue()).taken;
}

describe("a knob", () => {
  test("covers its range in 200 pixels, in one gesture, wherever the pointer goes", async () => {
    await drag(gain, 300, -50);
    expect(await heard(page)).toBe(`begin ${-72 / 4} end`);
    expect(await gain.getAttribute("aria-valuetext")).toBe("-18.0 dB");
  });

  test("moves a tenth as far while Shift is held", async () => {
    await keyboard.down("Shift");
    await drag(gain, 0, -50);
    await keyboard.up("Shift");
    expect(await heard(page)).toBe("begin -1.8 end");
  });

  test("returns to its default on a double click", async () => {
    await page.evaluate(() => standIn.automate("gain", -20));
    await gain.dblclick();
    expect(await gain.getAttribute("aria-valuenow")).toBe("0");
  });

  test("begins a gesture when it is held still, for a host in touch mode", async () => {
    await startDrag(gain, 0, 0);
    await expect.poll(() => heard(page)).toBe("begin");
    await mouse.up();
    expect(await heard(page)).toBe("begin end");
  });

  test("ends its gesture when it is removed in mid-drag", async () => {
    await startDrag(gain, 0, -25);
    await page.evaluate(() => document.querySelector("trimpot-knob")?.remove());
    expect(await heard(page)).toBe("begin -9 end");
    await mouse.up();
  });

  test("makes one gesture of a run of wheel notches, and adds up a touchpad's small steps", async () => {
    await gain.evaluate((dial) => {
      for (const deltaY of [120, 120, 10, 10, 10, 10, 10])
        dial.dispatchEvent(new WheelEvent("wheel", { deltaY }));
    });
    await expect.poll(() => heard(page)).toBe("begin -3 end");
  });

  test("steps to round values by keyboard, one gesture for each held key", async () => {
    await gain.focus();
    for (let repeat = 0; repeat < 3; repeat++) await keyboard.down("ArrowDown");
    await keyboard.up("ArrowDown");
    for (const key of ["Shift+ArrowUp", "PageDown", "Home", "End", "Delete"]) await keyboard.press(key);
    expect(await heard(page)).toBe([-3, -2.9, -10, -60, 12, 0].map((db) => `begin ${db} end`).join(" "));
  });

  test("takes a typed value, keeps bad text open for mending, and drops it on Escape", async () => {
    const entry = page.getByRole("textbox", { name: "Type a value for Gain" });
    await gain.focus();
    await keyboard.type("-6,5 db\n");
    await page.locator("trimpot-knob").first().getByText("-6.5 dB").click();
    await keyboard.type("loud\n");
    expect(await entry.getAttribute("aria-invalid")).toBe("true");
    await keyboard.press("Escape");
    expect(await entry.count()).toBe(0);
    expect(await heard(page)).toBe("-6.5");
  });

  test("does not round its value when the entry is opened and left", async () => {
    await page.evaluate(() => standIn.automate("gain", -6.04));
    await gain.focus();
    await keyboard.press("Enter");
    await keyboard.press("Enter");
    expect(await heard(page)).toBe("");
  });

  test("follows the host and sends nothing back", async () => {
    await page.evaluate(() => standIn.automate("gain", -24));
    expect(await gain.getAttribute("aria-valuetext")).toBe("-24.0 dB");
    expect(await heard(page)).toBe("");
  });

  test("shows and reads the engine's own text for a custom format", async () => {
    await slider("Ratio").focus();
    await keyboard.type("1:5\n");
    await expect.poll(() => slider("Ratio").getAttribute("aria-valuetext")).toBe("1:5");
    expect(await heard(page)).toBe("5");
  });

  test("leaves space to the host", async () => {
    await gain.click();
    expect(await isTaken("Space")).toBe(false);
    expect(await isTaken("ArrowUp")).toBe(true);
  });
});

describe("a slider", () => {
  test("keeps its thumb under the pointer", async () => {
    const track = await slider("Mix").locator('[part="track"]').boundingBox();
    await drag(slider("Mix"), 40, 0);
    expect(Number(await slider("Mix").getAttribute("aria-valuenow"))).toBeCloseTo(
      0.5 + 40 / (track?.width ?? 0),
    );
  });

  test("moves in equal ratios on a logarithmic scale", async () => {
    const track = await slider("Cutoff").locator('[part="track"]').boundingBox();
    await drag(slider("Cutoff"), 0, 20);
    const hz = Number(await slider("Cutoff").getAttribute("aria-valuenow"));
    expect(hz).toBeCloseTo(1000 * 1000 ** (20 / (track?.height ?? 0)), 0);
  });
});

describe("a value field", () => {
  const voices = page.getByRole("spinbutton", { name: "Voices" });

  test("drags in whole steps, and opens for typing on a click", async () => {
    await drag(voices, 0, 40);
    expect(await heard(page)).toBe(`begin ${8 + (15 * 40) / 200} end`);
    await voices.click();
    await keyboard.type("99\n");
    expect(await voices.getAttribute("aria-valuenow")).toBe("16");
  });

  test("returns to its default on a double click", async () => {
    await page.evaluate(() => standIn.automate("voices", 3));
    await voices.dblclick();
    expect(await voices.getAttribute("aria-valuenow")).toBe("8");
    expect(await page.getByRole("textbox").count()).toBe(0);
  });

  test("only shows a read-only parameter", async () => {
    const reduction = page.getByRole("spinbutton", { name: "Reduction" });
    await drag(reduction, 0, 40);
    await keyboard.press("ArrowUp");
    await page.evaluate(() => standIn.automate("reduction", 4));
    expect(await reduction.getAttribute("aria-valuetext")).toBe("4.0 dB");
    expect(await heard(page)).toBe("");
  });
});

describe("a toggle", () => {
  const legato = page.getByRole("switch", { name: "Legato" });

  test("flips on a click, and then leaves space to the host", async () => {
    await legato.click();
    expect(await isTaken("Space")).toBe(false);
    expect(await legato.isChecked()).toBe(true);
    expect(await heard(page)).toBe("1");
  });

  test("flips on space when it was reached by keyboard", async () => {
    await page.getByRole("combobox", { name: "Shape" }).focus();
    await keyboard.press("Tab");
    expect(await isTaken("Space")).toBe(true);
    expect(await legato.isChecked()).toBe(true);
  });
});

describe("a select", () => {
  const shape = page.getByRole("combobox", { name: "Shape" });

  test("opens a menu inside the window, and sets what is clicked", async () => {
    await shape.click();
    const menu = await page.getByRole("listbox").boundingBox();
    expect(menu?.y).toBeGreaterThanOrEqual(0);
    expect((menu?.y ?? 0) + (menu?.height ?? 0)).toBeLessThanOrEqual(440);
    await page.getByRole("option", { name: "Square" }).click();
    expect(await page.evaluate(() => plugin.params.shape.value)).toBe("Square");
    expect(await page.getByRole("listbox").count()).toBe(0);
  });

  test("works by arrows and first letters, and changes nothing on Escape", async () => {
    await shape.focus();
    for (const key of ["Enter", "ArrowDown", "Escape", "ArrowDown", "s", "Enter"]) await keyboard.press(key);
    expect(await shape.textContent()).toBe("Sawtooth");
    expect(await heard(page)).toBe("2");
  });

  test("is a radio group when inline", async () => {
    await page.getByRole("radio", { name: "Band" }).click();
    await keyboard.press("ArrowRight");
    expect(await page.getByRole("radio", { checked: true }).textContent()).toBe("High");
  });
});

describe("the preset bar", () => {
  const preset = page.getByRole("combobox", { name: "Preset" });
  const press = (name: string) => page.getByRole("button", { name }).click();
  const names = () => page.evaluate(() => standIn.presets.filter((p) => !p.factory).map((p) => p.name));

  async function saveAs(name: string) {
    await press("Save preset");
    await page.getByRole("textbox", { name: "Preset name" }).fill(name);
    await keyboard.press("Enter");
  }

  test("steps past a preset that cannot be loaded, and shows the cause as text", async () => {
    await press("Next preset");
    await press("Next preset");
    expect(await page.getByRole("alert").textContent()).toBe("Broken.json: line 3 is not <b>JSON</b>");
    await press("Next preset");
    expect(await preset.textContent()).toBe("Loud");
  });

  test("exports under the preset's name, and shows why an import was refused", async () => {
    await press("Next preset");
    await preset.click();
    await page.getByRole("option", { name: "Export…" }).click();
    await expect.poll(() => page.evaluate(() => standIn.saved)).toEqual([["Clean.json", [1, 2]]]);
    await preset.click();
    await page.getByRole("option", { name: "Import…" }).click();
    expect(await page.getByRole("alert").textContent()).toBe("Pad.json is not for this plugin");
    expect(await preset.textContent()).toBe("Clean");
  });

  test("asks before it replaces or deletes a user's preset", async () => {
    await saveAs("Mine");
    await saveAs("Other");
    await saveAs("MINE");
    expect(await page.getByRole("alert").textContent()).toBe("Replace “Mine”?");
    await press("Cancel");
    expect(await preset.textContent()).toBe("Other");
    await press("Delete preset");
    expect(await names()).toEqual(["Mine", "Other"]);
    await press("Confirm");
    expect(await names()).toEqual(["Mine"]);
  });
});

test("a control that is written as HTML finds its parameter by key", async () => {
  await page.evaluate(() => {
    document.body.innerHTML = '<trimpot-knob param="cutoff" label="Tone"></trimpot-knob>';
  });
  expect(await slider("Tone").getAttribute("aria-valuetext")).toBe("1.00 kHz");
});

test("a generated editor has a fitting control for each parameter that is not hidden", async () => {
  await showEditor(page, "tests/web-ui/pages/generated.ts");
  const outline = await page.locator("main").ariaSnapshot();
  expect(outline.match(/(heading|slider|spinbutton|switch|combobox|radiogroup) "\w+"/g)).toEqual([
    ...['slider "Gain"', 'slider "Pan"', 'slider "Mix"'],
    ...['heading "Filter"', 'slider "Cutoff"', 'radiogroup "Mode"'],
    ...['heading "Dynamics"', 'slider "Ratio"', 'spinbutton "Reduction"'],
    ...['heading "Voice"', 'slider "Voices"', 'combobox "Shape"', 'switch "Legato"'],
  ]);
});

test("axe-core finds no violation in the controls, with a menu open too", async () => {
  expect(await violationsIn(page)).toEqual([]);
  await page.getByRole("combobox", { name: "Shape" }).click();
  expect(await violationsIn(page)).toEqual([]);
});

test.each(["gain", "delay", "synth"])(
  "axe-core finds no violation in the %s example's editor",
  async (name) => {
    await showEditor(page, `examples/${name}-plugin/ui/main.ts`);
    expect(await violationsIn(page)).toEqual([]);
  },
);
