import { expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { showEditor } from "./browser.js";
import { openGallery } from "./gallery.js";

const page = await openGallery();
const gain = paramId("gain");
const menus = () => page.evaluate(() => standIn.menus);

test("the manual's own control opens the host's menu, and shows the track and the automation", async () => {
  await showEditor(page, "tests/web-ui/pages/guide.ts");
  await page.evaluate((id) => {
    const indications = new Map([[id, { automation: { state: "present" as const } }]]);
    standIn.tell({ hasParamMenu: true, track: { name: "<i>Bass</i>", color: "#3366cc" }, indications });
  }, gain);
  const heading = page.getByRole("heading", { name: "<i>Bass</i>" });
  expect(await heading.evaluate((element) => element.style.color)).toBe("rgb(51, 102, 204)");
  await page.locator("button.automated").click({ button: "right" });
  expect(await menus()).toEqual([[gain, expect.any(Number), expect.any(Number)]]);
});

test("a store keeps its value, and is quiet, until its own part changes", async () => {
  const seen = await page.evaluate((id) => {
    const seen: unknown[] = [];
    const { track, params } = plugin;
    for (const store of [track, params.gain.indication, params.mix.indication]) {
      store.subscribe((value) => seen.push(value));
    }
    const before = track.get();
    standIn.tell({ indications: new Map([[id, { mapping: { label: "K1" } }]]) });
    standIn.tell({ indications: new Map() });
    return [...seen, before === track.get()];
  }, gain);
  expect(seen).toEqual([{}, {}, {}, { mapping: { label: "K1" } }, {}, true]);
});

test("a control's marks have names, take the host's colour, and go again", async () => {
  await page.evaluate((id) => {
    const automation = { state: "playing", color: "#00ff00" } as const;
    standIn.tell({ indications: new Map([[id, { automation, mapping: { description: "CC 74" } }]]) });
  }, gain);
  const dot = page.getByRole("img", { name: "Automation is playing" }).first();
  expect(await dot.evaluate((element) => getComputedStyle(element).backgroundColor)).toBe("rgb(0, 255, 0)");
  await page.getByRole("img", { name: "Mapped: CC 74" }).first().waitFor();
  await page.evaluate(() => standIn.tell({ indications: new Map() }));
  expect(await page.getByRole("img", { name: /^(Automation|Mapped)/ }).count()).toBe(0);
});

test("a page that handles a control's right click itself keeps it", async () => {
  const knob = page.getByRole("slider", { name: "Gain" });
  await page.evaluate(() => {
    standIn.tell({ hasParamMenu: true });
    document.body.addEventListener("contextmenu", (event) => event.preventDefault(), { once: true });
  });
  await knob.click({ button: "right" });
  expect(await menus()).toEqual([]);
  await knob.click({ button: "right" });
  expect(await menus()).toHaveLength(1);
});
