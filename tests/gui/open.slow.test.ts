import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { buildTool } from "../../builder/tools.js";
import { Desktop } from "../daw/desktop.js";
import { readEditor } from "../daw/editor-window.js";
import { startTrimpot, trimpot } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildExample } from "../support/plugins.js";
import { freeAddress, InspectedPage } from "./inspector.js";
import { formats } from "./studio.js";

let gain: BuildResult;
beforeAll(async () => {
  gain = await buildExample("gain");
  await buildTool("trimpot_window");
});

test.each(formats)(
  "trimpot open shows the %s editor with a signal, prints edits, and ends with its window",
  async (format) => {
    const desktop = new Desktop();
    await desktop.startDisplay();
    const address = await freeAddress();
    const env = { DISPLAY: desktop.env.DISPLAY, WEBKIT_INSPECTOR_HTTP_SERVER: address };
    const { output, result } = startTrimpot(["open", gain[format]], { env });
    const page = await InspectedPage.connect(address);
    await expect
      .poll(() => page.attribute("trimpot-spectrum >> canvas", "aria-label"))
      .toMatch(/strongest at/);
    await page.evaluate(() => setParamValue({ paramId: "gain", value: -6 }));
    await expect.poll(() => output.stdout).toContain("Gain = -6.0 dB");

    await desktop.input(`windowsize ${await desktop.waitForWindow("Trimpot Gain")} 800 500`);
    await page.waitFor(() => innerWidth === 800 && innerHeight === 500);
    await readEditor(desktop, "Trimpot Gain", { name: `open-${format}`, shows: [/Trimpot Gain/i] });
    expect(await result).toMatchObject({ code: 0 });
  },
);

test("trimpot open stops on Ctrl-C", async () => {
  const desktop = new Desktop();
  await desktop.startDisplay();
  const { child, result } = startTrimpot(["open", gain.clap], { env: { DISPLAY: desktop.env.DISPLAY } });
  await desktop.waitForWindow("Trimpot Gain");
  child.kill("SIGINT");
  expect(await result).toMatchObject({ code: 130 });
});

test("trimpot open says what is wrong", async () => {
  const junk = join(writeFiles(temporaryFolder(), { "junk.clap": "junk" }), "junk.clap");
  const failure = (code: number, cause: RegExp) => ({ code, stderr: expect.stringMatching(cause) });
  expect(await trimpot(["open", "absent.clap"])).toMatchObject(failure(1, /absent.clap does not exist/));
  expect(await trimpot(["open", gain.clap], { env: { DISPLAY: undefined } })).toMatchObject(
    failure(1, /DISPLAY/),
  );
  expect(await trimpot(["open", junk], { env: { DISPLAY: "none" } })).toMatchObject(failure(1, /junk.clap/));
  expect(await trimpot(["open", gain.clap, "--scale", "0"])).toMatchObject(failure(2, /0.5 to 4/));
});
