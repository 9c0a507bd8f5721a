import { expect, test } from "vitest";
import { layerFaults } from "../../scripts/layers.js";

const clean = {
  "docs/architecture.md": "| Folder | Job | Uses |\n| `low/` | Is `used` | |\n| `high/` | Uses | `low` |\n",
  "low/a.ts": 'import "node:fs";\nconst text = \'import "../high/b.js"\';',
  "low/include/trimpot/low.h": "#include <vector>",
  "high/b.ts": 'import "../low/a.js";',
  "high/include/trimpot/high.h": "#include <trimpot/low.h>",
  "tests/c.ts": 'import "../high/b.js";',
};
const faultsWith = (changes) => {
  const files = { ...clean, ...changes };
  return layerFaults(Object.keys(files), (file) => files[file]);
};

test("imports that follow the table pass", () => {
  expect(faultsWith({})).toEqual([]);
});

test.each([
  ["low/x.ts", 'import { b } from "../high/b.js";', "high"],
  ["low/x.ts", 'import type { B } from "../high/b.js";', "high"],
  ["low/x.ts", 'export * from "../high/b.js";', "high"],
  ["low/deep/x.ts", 'await import("../../high/b.js");', "high"],
  ["low/x.ts", 'import "trimpot/testing";', "testing"],
  ["low/x.ts", 'import "../tests/c.js";', "tests"],
  ["low/x.cpp", "#include <trimpot/high.h>", "high"],
  ["low/x.cpp", '#include "../high/include/trimpot/high.h"', "high"],
])("%s is refused, with its line, for %s", (file, line, folder) => {
  expect(faultsWith({ [file]: `\n${line}` })).toEqual([
    expect.stringContaining(`${file}:2: low/ may not use ${folder}/`),
  ]);
});

test.each([
  [
    "lists a use that nothing makes",
    { "high/b.ts": "", "high/include/trimpot/high.h": "" },
    "nothing in high/",
  ],
  ["leaves a folder out", { "new/x.ts": "export {};" }, "no row for new/"],
  [
    "allows a cycle",
    {
      "docs/architecture.md": "| `low/` | | `high` |\n| `high/` | | `low` |",
      "low/a.ts": 'import "../high/b.js";',
    },
    "low/ uses high/, which must then stand above it",
  ],
])("a table that %s is refused", (_, changes, fault) => {
  expect(faultsWith(changes)).toEqual([expect.stringContaining(fault)]);
});
