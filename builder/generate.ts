import { stat } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { UserError } from "../common/errors.js";
import { listFiles, writeIfChanged } from "../common/files.js";
import { contractHash } from "../config/contract.js";
import { generateSources } from "./codegen/index.js";
import type { Project } from "./config/load.js";
import type { Locked } from "./config/lock.js";
import { checkNativeSources } from "./encoding.js";
import { resourcesSource } from "./resources.js";
import type { Page } from "./ui.js";

const sourceFile = /\.(c|cc|cpp|cxx)$/;
/** The editor greets its page with this file's text. `gui/src/webview_editor.cpp` has the same name. */
const contractFile = "/trimpot-contract.txt";
const libraryFile = /[/\\]|\.(a|lib|so(\.\d+)*)$/;

/** CMake splits lists at `;`, and Ninja has no spelling for a line break or a `|`. */
export function checkBuildPath(path: string): string {
  const portable = path.replaceAll(sep, "/");
  const found = /[;"\\|\n]|\$[<{]/.exec(portable);
  if (found) {
    throw new UserError(
      `CMake cannot build with ${JSON.stringify(found[0])} in a path. Rename or move ${path}`,
    );
  }
  return portable;
}

/** A bracket argument, in which CMake expands nothing. */
function cmakeText(text: string): string {
  let equals = "=";
  while (`${text}]`.includes(`]${equals}]`)) equals += "=";
  return `[${equals}[${text}]${equals}]`;
}

async function existingPath(dir: string, key: string, path: string): Promise<string> {
  const full = resolve(dir, path);
  if (await stat(full).catch(() => undefined)) return checkBuildPath(full);
  throw new UserError(`plugin.config.ts: build.${key} names "${path}", which does not exist.`);
}

async function sourcesUnder(folder: string): Promise<string[]> {
  const names = await listFiles(folder).catch((): string[] => []);
  // Editors leave hidden lock and backup files beside the one being edited.
  return names
    .filter((name) => sourceFile.test(name) && !/(^|\/)\./.test(name))
    .map((name) => checkBuildPath(join(folder, name)));
}

async function findSources({ dir, config }: Project): Promise<string[]> {
  const sources = config.build?.sources ? [] : await sourcesUnder(join(dir, "src"));
  for (const name of config.build?.sources ?? []) {
    const path = await existingPath(dir, "sources", name);
    sources.push(...((await stat(path)).isDirectory() ? await sourcesUnder(path) : [path]));
  }
  return sources;
}

/** Everything that CMake needs to build a plugin, as the files of the folder `into`. Touches only what changed. */
export async function generate(
  project: Project,
  into: string,
  { debug, page, locked }: { debug: boolean; page: Page | undefined; locked?: Locked },
): Promise<{ sources: string[] }> {
  const { dir, config } = project;
  const { includeDirs = [], libraries = [], defines = {}, cmake } = config.build ?? {};
  const resources = page && new Map(page.files).set(contractFile, Buffer.from(contractHash(config)));
  const files: Record<string, string> = {
    ...generateSources(config, { debug, locked }),
    ...(resources && { "resources.cpp": resourcesSource(resources) }),
    // A header keeps `;`, `#` and quotes as they are, which CMake's own definitions do not.
    "defines.h": Object.entries(defines)
      .map(([name, value]) => `#define ${name} ${value}\n`)
      .join(""),
  };
  const generated = Object.keys(files).map((name) => checkBuildPath(join(into, name)));
  const sources = await findSources(project);
  const headerDirs = await Promise.all(includeDirs.map((path) => existingPath(dir, "includeDirs", path)));
  checkNativeSources(dir, sources, headerDirs);
  const variables: Record<string, string[]> = {
    plugin_sources: [...sources, ...generated.filter((path) => sourceFile.test(path))],
    plugin_generated_files: generated,
    plugin_uses_c: sources.some((path) => path.endsWith(".c")) ? ["TRUE"] : [],
    plugin_include_dirs: headerDirs,
    plugin_libraries: [
      ...(await Promise.all(
        libraries.map((name) => (libraryFile.test(name) ? existingPath(dir, "libraries", name) : name)),
      )),
      ...(page ? ["trimpot::gui"] : []),
    ],
    plugin_cmake: cmake ? [await existingPath(dir, "cmake", cmake)] : [],
  };
  files["plugin.cmake"] = Object.entries(variables)
    .map(([name, values]) => `set(${name} ${values.map(cmakeText).join("\n  ") || '""'})\n`)
    .join("");
  await Promise.all(Object.entries(files).map(([name, text]) => writeIfChanged(join(into, name), text)));
  return { sources };
}
