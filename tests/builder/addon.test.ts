import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addonVariables } from "../../builder/addon.js";
import { temporaryFolder } from "../support/folders.js";

const cmakeJsIsLoaded = (): boolean =>
  Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes("/node_modules/cmake-js/"));

test("cmake-js is loaded only for the addon, and the headers that it names are then kept in the cache", async () => {
  const tree = temporaryFolder();
  expect(await addonVariables(tree, false)).toEqual({});
  expect([cmakeJsIsLoaded(), readdirSync(tree)]).toEqual([false, []]);

  const variables = await addonVariables(tree, true);
  expect(cmakeJsIsLoaded()).toBe(true);
  const includes = variables.CMAKE_JS_INC?.split(";") ?? [];
  expect(includes.filter((folder) => !folder.startsWith(tree))).toEqual([]);
  const has = (header: string): boolean => includes.some((folder) => existsSync(join(folder, header)));
  // Only a download of Node's own headers would bring V8's.
  expect(["node_api.h", "napi.h", "v8.h"].filter(has)).toEqual(["node_api.h", "napi.h"]);
  expect(await addonVariables(tree, false), "a plugin's build leaves the tree as it is").toEqual(variables);
});
