/** What a bundler may have read. Only the bundler knows, so this errs on the side of too much. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { libPath, packageRoot } from "../../common/package.js";
import { shortHash } from "../cache.js";
import type { Project } from "../config/load.js";
import { ancestorsOf, commandEnvironment } from "./command.js";

/** Looking at more would take about as long as bundling. */
const maxEntries = 20_000;
const byProduct = /^plugin\.lock\.json$|\.(log|tsbuildinfo)$/;
const shellNoise = /^(_|OLDPWD|PWD|SHLVL)$/;

const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);

/** An installed package changes only with its manifest, but one that is linked in is somebody's source. */
function packagesIn(modules: string): string[] {
  return namesIn(modules).flatMap((name) => {
    const path = join(modules, name);
    if (name.startsWith("@")) return packagesIn(path);
    if (!existsSync(join(path, "package.json"))) return [];
    const real = realpathSync(path);
    return real.split(sep).includes("node_modules") || real === packageRoot
      ? join(real, "package.json")
      : real;
  });
}

/**
 * Changes with the command, its environment, the packages, and any file of the project or of the git
 * repository around it. Undefined if there are too many to look at, or some cannot be looked at.
 */
export function stampInputs({ dir, config, inputs }: Project): string | undefined {
  const { buildCommand, dist = "" } = config.editor ?? {};
  const variables = Object.entries(commandEnvironment(dir)).filter(([name]) => !shellNoise.test(name));
  const lines = [JSON.stringify([buildCommand, variables.sort()])];
  const seen = new Set([join(dir, "dist"), join(dir, "shipped"), resolve(dir, dist)]);

  function visit(path: string, isRoot = false): void {
    const name = basename(path);
    if (seen.has(path) || seen.size > maxEntries || byProduct.test(name)) return;
    seen.add(path);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) {
      if (stats) lines.push(`${path} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`);
    } else if (name === "node_modules") {
      for (const found of packagesIn(path)) visit(found, true);
    } else if (isRoot || !(name.startsWith(".") || existsSync(join(path, "CMakeCache.txt")))) {
      for (const entry of namesIn(path)) visit(join(path, entry));
    }
  }

  const above = ancestorsOf(dir);
  const repository = above.find((folder) => existsSync(join(folder, ".git"))) ?? dir;
  const modules = above.map((folder) => join(folder, "node_modules"));
  try {
    for (const root of [dir, repository, ...inputs, ...modules, libPath("web-ui")]) visit(root, true);
  } catch {
    return undefined;
  }
  return seen.size > maxEntries ? undefined : shortHash(...lines);
}
