import { expect, test } from "vitest";
import { cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio({ desktop: "Weston" });

test.each(formats)(
  "a %s editor embeds, repaints and edits under Weston, through Xwayland",
  async (format) => {
    const { plugin, page } = await studio.openProbe(format, { pages: cornersPage });
    // It grows only to its first size, for which Weston has left room on the screen.
    for (const size of [await plugin.size(), { width: 400, height: 280 }, await plugin.size()]) {
      await plugin.resize(size);
      await studio.expectCorners(size);
    }
    await page.evaluate(() => setParamValue({ paramId: "voices", value: 3 }));
    expect((await plugin.gestures())[1]).toMatchObject({ type: "value", value: 3 });
  },
);
