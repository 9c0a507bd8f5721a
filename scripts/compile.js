// Compiles a checkout's TypeScript to lib/, without checking types. Plain JavaScript, since it runs first.
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const skipped = /^(\..*|node_modules|dist|templates|docs|.*\.(d|test|test-d)\.tsx?)$/;
const skippedPaths = ["lib", "build", join("tests", "package", "releases")];

/** @type {(folder: string) => string[]} */
const sourcesIn = (folder) =>
  readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (skipped.test(entry.name) || skippedPaths.includes(path)) return [];
    if (entry.isDirectory()) return sourcesIn(path);
    return folder && /\.(tsx?|css|html|svg)$/.test(path) ? [path] : [];
  });

/** Each output carries its source's time, so that only what changed is compiled. */
export async function compile() {
  for (const path of sourcesIn("")) {
    const source = join(root, path);
    const output = join(root, "lib", path.replace(/\.tsx?$/, ".js"));
    const { mtime } = statSync(source);
    if (statSync(output, { throwIfNoEntry: false })?.mtime.getTime() === mtime.getTime()) continue;
    const temporary = `${output}.${process.pid}.tmp`;
    mkdirSync(dirname(output), { recursive: true });
    if (output.endsWith(".js")) {
      const { transform } = await import("esbuild");
      const { code } = await transform(await readFile(source), {
        loader: path.endsWith("x") ? "tsx" : "ts",
        jsx: "automatic",
        target: "es2022",
        sourcefile: path,
        tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
      });
      writeFileSync(temporary, code);
    } else copyFileSync(source, temporary);
    utimesSync(temporary, mtime, mtime);
    renameSync(temporary, output);
  }
}

export default compile;
