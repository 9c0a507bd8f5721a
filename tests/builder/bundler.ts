/** Stands for an author's own bundler. */
import { type BuildOptions, buildSync } from "esbuild";
import { dependencyPath, packageAliases } from "../../common/package.js";
import { writeFiles } from "../support/folders.js";

const options = {
  entryPoints: ["ui/main.ts"],
  outdir: "ui/dist",
  alias: packageAliases,
  bundle: true,
  minify: true,
  format: "esm",
} satisfies BuildOptions;
const html = '<!doctype html><script type="module" src="./main.js"></script>';

/** Bundles `ui/main.ts` into `ui/dist`. */
export function bundleByHand(dir: string, more: BuildOptions = {}): string {
  buildSync({ ...options, ...more, absWorkingDir: dir });
  return writeFiles(dir, { "ui/dist/index.html": html });
}

/** With these, `node bundle.cjs` does the same, and notes the `NODE_ENV` of each run in `runs.log`. */
export const bundlerFiles = {
  "bundle.cjs": `const fs = require("node:fs");
    fs.appendFileSync("runs.log", (process.env.NODE_ENV ?? "unset") + "\\n");
    require(${JSON.stringify(dependencyPath("esbuild"))}).buildSync(${JSON.stringify(options)});
    fs.writeFileSync("ui/dist/index.html", ${JSON.stringify(html)});`,
  "ui/main.ts": `import { mountGeneratedEditor } from "trimpot/ui";
    import config from "../plugin.config.js";
    void mountGeneratedEditor(config);`,
};
