import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { thirdPartyNotices } from "../../builder/notices.js";
import { resourcesSource } from "../../builder/resources.js";
import { buildPage } from "../../builder/ui.js";
import { packagePath } from "../../common/package.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildExample } from "../support/plugins.js";
import { configSource, makeProject } from "./project.js";

test("every byte of a file, and its name, survives being embedded", async () => {
  const pairs = Uint8Array.from({ length: 2 << 16 }, (_, i) => (i % 2 ? i >> 1 : i >> 9));
  const files = new Map<string, Uint8Array>([
    ['/ü "??/".bin', pairs],
    ["/empty.css", new Uint8Array()],
  ]);
  const cwd = writeFiles(temporaryFolder(), {
    "main.cpp": `${resourcesSource(files)}
      #include <cstdio>
      int main() {
        for (const auto& file : trimpot::generated::resources()) {
          std::fwrite(file.path.data(), 1, file.path.size(), stdout);
          std::fwrite(file.data.data(), 1, file.data.size(), stdout);
        }
      }`,
  });
  await outputOf(
    "c++",
    ["-std=c++20", "-Wall", "-Werror", `-I${packagePath("core", "include")}`, "main.cpp"],
    { cwd },
  );
  const expected = Buffer.concat([...files].flatMap(([path, data]) => [Buffer.from(path), data]));
  expect(execFileSync(join(cwd, "a.out")).equals(expected)).toBe(true);
});

test("a page gets its styles and assets, and the notices get the packages that it bundles", async () => {
  const dir = makeProject({
    "plugin.config.ts": configSource({
      name: "</title>",
      editor: { entry: "ui.ts", width: 300, height: 200 },
    }),
    "ui.ts": 'import "./ui.css"; import "@acme/dial";',
    "ui.css": "body { background: url(./wood.png) }",
    "wood.png": "grain",
    "node_modules/@acme/dial/package.json": '{ "name": "@acme/dial", "version": "2.0.0" }',
    "node_modules/@acme/dial/index.js": "console.log(1)",
    "node_modules/@acme/dial/LICENSE": "Dial terms",
  });
  const page = await buildPage(await loadProject(dir), { debug: false });
  const text = (path = "") =>
    Buffer.from(page?.files.get(new URL(path, "http://page/").pathname) ?? []).toString();
  expect(text("/index.html").match(/<\/title>/g)).toHaveLength(1);
  const styles = text(/stylesheet" href="(.*?)"/.exec(text("/index.html"))?.[1]);
  expect(text(/url\("?(.*?)"?\)/.exec(styles)?.[1])).toBe("grain");

  const notices = await thirdPartyNotices({
    ...(await buildExample("gain")),
    editorInputs: page?.inputs ?? [],
  });
  expect(notices).toMatch(/@acme\/dial 2\.0\.0\n=+\n\nDial terms/);
});
