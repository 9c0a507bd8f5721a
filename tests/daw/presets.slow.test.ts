import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cacheRoot } from "../../builder/cache.js";
import { listFiles } from "../../common/files.js";
import { packagePath } from "../../common/package.js";
import config from "../../examples/delay-plugin/plugin.config.js";
import { trimpot } from "../support/command.js";
import { Desktop } from "./desktop.js";

const libraryFolder = "/usr/lib/ardour7";

test("Ardour lists the delay's factory presets, and loads one", async () => {
  const desktop = new Desktop();
  const env = { HOME: desktop.home, TRIMPOT_CACHE_DIR: cacheRoot() };
  expect(await trimpot(["install", packagePath("examples/delay-plugin")], { env })).toMatchObject({
    code: 0,
  });
  const bundle = join(desktop.home, ".vst3", `${config.name}.vst3`);
  // A scan counts only if it is from a later second than the binary.
  for (const file of await listFiles(bundle)) utimesSync(join(bundle, file), 1e9, 1e9);
  await desktop.run(join(libraryFolder, "ardour-vst3-scanner"), [bundle], { LD_LIBRARY_PATH: libraryFolder });
  await desktop.run("ardour7-lua", [join(import.meta.dirname, "ardour-presets.lua"), desktop.work, "Dub"]);

  const found = readFileSync(join(desktop.work, "found"), "utf8")
    .split("\n")
    .map((line) => line.split("\t"));
  const textsOf = (key: string) => found.filter(([name]) => name === key).map(([, text]) => text);
  expect(textsOf("error")).toEqual([]);
  expect(textsOf("preset").sort()).toEqual(Object.keys(config.presets).sort());
  const { feedback, tone, mix, division } = config.presets.Dub.params;
  const expected = {
    Time: config.params.time.default,
    Sync: 1,
    Division: config.params.division.choices.indexOf(division),
    Feedback: feedback,
    Tone: tone,
    Mix: mix,
  };
  for (const [name, value] of Object.entries(expected))
    expect(Number(textsOf(name)[0]) / value, name).toBeCloseTo(1, 4);
});
