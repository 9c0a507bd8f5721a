import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeEach, expect } from "vitest";
import { launchChromium, newPage, showEditor } from "./browser.js";

/** A page that shows every control afresh for each test, and fails the test if it throws. */
export async function openGallery(): Promise<Page> {
  const browser = await launchChromium();
  const page = await newPage(browser);
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  beforeEach(() => showEditor(page, "tests/web-ui/pages/gallery.ts"));
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(() => browser.close());
  return page;
}

/** What the host has heard, with each run of values shortened to its last: `begin -6 end`. */
export async function heard(page: Page): Promise<string> {
  const edits = await page.evaluate(() => standIn.edits);
  return edits
    .filter(([kind], index) => kind !== "value" || edits[index + 1]?.[0] !== "value")
    .map(([kind, , value]) => (kind === "value" ? Number(value?.toFixed(6)) : kind))
    .join(" ");
}
