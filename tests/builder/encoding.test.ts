import { join } from "node:path";
import { expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { generate } from "../../builder/generate.js";
import { buildPage } from "../../builder/ui.js";
import { configSource, engineSource, makeProject } from "./project.js";

const editor = { entry: "ui.ts", width: 300, height: 200 };
const files = {
  "plugin.config.ts": `import "./units.js";\n${configSource({ name: "Écho", editor })}`,
  "units.ts": '// In\nexport const unit = "µs";',
  "ui.ts": 'import "./ui.css"; // See\ndocument.title = "http://é";',
  "ui.css": '/* A */\np::after { content: "é" }',
  "src/engine.cpp": engineSource("0", '#include "../text.h"').replace(
    "\n#include",
    '\nauto a = "é";\n#include',
  ),
  "text.h": '#pragma once\nconstexpr auto unit = "// µs";',
};

async function read(changed: Record<string, string | Uint8Array>): Promise<string> {
  const project = await loadProject(makeProject({ ...files, ...changed }));
  const page = await buildPage(project, { debug: false });
  await generate(project, join(project.dir, ".trimpot"), { debug: false, page });
  return project.config.name;
}

test.each(Object.entries(files))("%s in another encoding is refused by that name", async (name, text) => {
  const line = name === "plugin.config.ts" ? 3 : 2;
  await expect(read({ [name]: Buffer.from(text, "latin1") })).rejects.toThrow(
    `${name}:${line} is not UTF-8, but in a code page such as Windows-1252`,
  );
  for (const bytes of [Buffer.from(`\uFEFF${text}`, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
    await expect(read({ [name]: bytes })).rejects.toThrow(`${name} is saved as UTF-16. Save it as UTF-8.`);
  }
});

test("a byte-order mark, and a code page's letters in comments, do no harm", async () => {
  const comments = Buffer.from("// © Müller's\n/* é\né */", "latin1");
  const config = `\uFEFF${files["plugin.config.ts"]}`;
  expect(await read({ "plugin.config.ts": config, "units.ts": comments, "text.h": comments })).toBe("Écho");
});
