import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const parent = dirname(dirname(fileURLToPath(import.meta.url)));

/** Trimpot's own folder. This file runs from lib/common/, and from common/ under Vitest. */
export const packageRoot: string = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

export function packagePath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}

/** A compiled file, for a worker or a child process to run, such as `libPath("cli/main.js")`. */
export function libPath(...parts: string[]): string {
  return packagePath("lib", ...parts);
}

/** The folder of an npm package that Trimpot depends on, wherever the package manager put it. */
export function dependencyPath(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}

/** Whether this is a clone of the repository, whose sources may change, and not an installed package. */
export const isCheckout: boolean = existsSync(packagePath("cli", "main.ts"));

const manifest: {
  version: string;
  exports: Record<string, { default?: string }>;
  dependencies: Record<string, string>;
} = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

export const packageVersion: string = manifest.version;

/** The range of versions of each npm package that Trimpot depends on. */
export const packageDependencies: Readonly<Record<string, string>> = manifest.dependencies;

/** The file that a bundler should read for a module of ours, such as `modulePath("web-ui/index")`. */
export function modulePath(name: string): string {
  return isCheckout ? packagePath(`${name}.ts`) : libPath(`${name}.js`);
}

/** Where `trimpot`, `trimpot/ui` and the other imports lead, as esbuild's `alias` option takes them. */
export const packageAliases: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(manifest.exports).flatMap(([subpath, target]) => {
    const name = target.default?.match(/^\.\/lib\/(.*)\.js$/)?.[1];
    return name ? [[`trimpot${subpath.slice(1)}`, modulePath(name)]] : [];
  }),
);
