import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packageRoot } from "../../common/package.js";
import { nameLists, releasePath, releases } from "./releases.js";

test.each(Object.entries(nameLists))("every name in a release's %s is still there", async (file, readApi) => {
  const api = await readApi(packageRoot);
  const released = releases().flatMap((release) =>
    readFileSync(releasePath(release, file), "utf8").trimEnd().split("\n"),
  );
  expect(released.length).toBeGreaterThan(0);
  expect([...new Set(released)].filter((name) => !api.has(name))).toEqual([]);
});
