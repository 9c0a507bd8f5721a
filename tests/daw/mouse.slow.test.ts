import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import type { Point } from "../gui/display.js";
import { pickUp } from "../gui/drag.js";
import { listenForProbes } from "../gui/probe.js";
import { startTrimpot } from "../support/command.js";
import { awkwardName, writeFiles } from "../support/folders.js";
import { ardour } from "./ardour.js";
import type { Daw } from "./daw.js";
import { readEditor } from "./editor-window.js";
import { qtractor } from "./qtractor.js";
import { install } from "./session.js";

const trimpotOpen: Pick<Daw, "name" | "openEditor"> = {
  name: "trimpot open",
  async openEditor(desktop, plugin, _, check) {
    await desktop.startDisplay();
    const { DISPLAY, PROBE_DIR, HOME } = desktop.env;
    const env = { DISPLAY, PROBE_DIR, XDG_DATA_HOME: HOME };
    const { result } = startTrimpot(["open", plugin.clap], { env });
    const text = await readEditor(desktop, plugin.name, check);
    expect(await result).toMatchObject({ code: 0 });
    return text;
  },
};

test.each([ardour, qtractor, trimpotOpen])(
  "in $name, a preset is picked by mouse, and a file is dropped from a GTK program",
  async (daw) => {
    const [desktop, plugin] = await install("tests/gui/plugins/probe");
    const name = `${awkwardName}.wav`;
    writeFiles(desktop.work, { [name]: "RIFF" });
    desktop.env.PROBE_DIR = desktop.work;
    const probes = await listenForProbes(desktop.work);
    onTestFinished(probes.close);

    async function use(origin: Point): Promise<void> {
      const page = await (await probes.next()).ready();
      const middleOf = async (selector: string): Promise<Point> => {
        const { x, y } = await page.middleOf(selector);
        return { x: origin.x + x, y: origin.y + y };
      };
      for (const part of ["combobox", "option"]) {
        const { x, y } = await middleOf(`trimpot-preset-bar >> [role=${part}]`);
        await page.receive("mouseup", () => desktop.input(`mousemove ${x} ${y} click 1`));
      }
      await expect.poll(() => page.run("plugin.params.gain.get()")).toBe(-30);

      await page.run("showSamples()");
      const panel = await middleOf("#samples");
      const drag = await pickUp(desktop, [join(desktop.work, name)]);
      await drag.hover(panel, async () => (await page.attribute("#samples", "data-dragover")) !== null);
      expect(await drag.drop()).toBe(true);
      await expect.poll(() => page.run("document.querySelector('output').value")).toBe(`${name}: 4 bytes`);
    }

    await daw.openEditor(desktop, plugin, {}, { name: `${daw.name}-mouse`, shows: [/Probe/i], use });
  },
);
