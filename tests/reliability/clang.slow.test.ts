import { expect, test, vi } from "vitest";
import { buildProject } from "../../builder/index.js";
import { buildTool } from "../../builder/tools.js";
import { copyExample } from "../cli/dev/dev.js";
import { Display } from "../gui/display.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { editorEnvironment } from "./setup.js";

test("Clang builds a plugin and the host without a warning, and they run", async ({ onTestFinished }) => {
  vi.stubEnv("CC", "clang");
  vi.stubEnv("CXX", "clang++");
  // A copy, so that the example's own build folder stays with its compiler.
  const project = copyExample("gain-plugin", temporaryFolder());
  const warnings: string[] = [];
  const options = { mode: "debug", onWarning: (text: string) => warnings.push(text) } as const;
  const { clap, vst3 } = await buildProject(project, options);
  const race = await buildTool("trimpot_race", options);
  expect(warnings).toEqual([]);
  expect(await outputOf("readelf", ["-p", ".comment", clap])).toContain("clang version");

  const display = await Display.start();
  onTestFinished(async () => void (await display.stop()));
  for (const plugin of [clap, vst3]) {
    const done = await outputOf(race, [plugin, "300"], {
      env: editorEnvironment(display, temporaryFolder()),
    });
    expect(JSON.parse(done).loads).toBeGreaterThan(0);
  }
});
