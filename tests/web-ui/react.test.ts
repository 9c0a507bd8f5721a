import { expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { buildPage } from "../../builder/ui.js";
import { packagePath } from "../../common/package.js";
import { drag, showScript } from "./browser.js";
import { heard, openGallery } from "./gallery.js";

const page = await openGallery();

test("the React recipe builds for release, follows the host, and edits parameters", async () => {
  const built = await buildPage(await loadProject(packagePath("tests/web-ui/react")), { debug: false });
  await showScript(page, { script: new TextDecoder().decode(built?.files.get("/editor.js")), style: "" });

  await page.evaluate(() => standIn.automate("gain", 3));
  await page.getByText("Boosting", { exact: true }).waitFor();
  await drag(page.getByRole("slider", { name: "Gain" }), 0, -25);
  await page.getByText("Not boosting").waitFor();
  await page.getByRole("button", { name: "Active" }).click();
  await page.getByRole("button", { name: "Bypassed" }).waitFor();
  expect(await heard(page)).toBe("begin -6 end 1");
});
