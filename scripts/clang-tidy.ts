import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { loadProject } from "../builder/config/load.js";
import { buildFramework } from "../builder/framework.js";
import { generate } from "../builder/generate.js";
import { targets } from "../builder/targets.js";
import { findToolchain } from "../builder/toolchain.js";
import { writeFileAtomic } from "../common/files.js";
import { packagePath } from "../common/package.js";
import { buildCheckout } from "./suites.js";

interface CompileCommand {
  file: string;
  command: string;
}

/** The folder of the plugin project that a file belongs to, if any. */
function projectOf(file: string): string | undefined {
  for (let folder = dirname(file); folder !== packagePath(); folder = dirname(folder)) {
    if (existsSync(join(folder, "plugin.config.ts"))) return folder;
  }
  return undefined;
}

/** An engine needs only its generated header and the public ones, so it is checked without a build. */
async function engineFlags(dir: string): Promise<string[]> {
  const project = await loadProject(dir);
  const generated = join(dir, ".trimpot", "lint");
  await generate(project, generated, { debug: false, page: undefined });
  const includes = [
    ...["core", "dsp", "gui"].map((part) => packagePath(part, "include")),
    ...(project.config.build?.includeDirs ?? []).map((folder) => join(dir, folder)),
  ];
  return [
    "-std=c++20",
    `-isystem${generated}`,
    `--include=${generated}/defines.h`,
    ...includes.map((path) => `-I${path}`),
  ];
}

/** A clang-tidy command line for each file. One that no target here builds borrows its neighbours' flags. */
async function commandsIn(
  buildDir: string,
  files: readonly string[],
  flags: string[] = [],
): Promise<string[][]> {
  const all: CompileCommand[] = JSON.parse(await readFile(join(buildDir, "compile_commands.json"), "utf8"));
  // A file that is compiled for several instruction sets is checked once.
  const once = [...new Map(all.map((entry) => [entry.file, entry])).values()];
  const database = join(buildDir, "lint");
  // Clang refuses this flag of MinGW's.
  const commandsText = JSON.stringify(once).replaceAll(" -fno-keep-inline-dllexport", "");
  await writeFileAtomic(join(database, "compile_commands.json"), commandsText);

  const own = `^${packagePath().replace(/[^\w/]/g, ".")}/(bench|core|dsp|examples|formats|gui|host|tests)/`;
  const tidy = [
    "clang-tidy",
    "--quiet",
    `--config-file=${packagePath(".clang-tidy")}`,
    `--header-filter=${own}`,
    "--extra-arg=-Wno-error",
    ...flags.map((flag) => `--extra-arg=${flag}`),
  ];
  const pending = new Set(files.map((file) => packagePath(file)));
  const commands: string[][] = [];

  // Files that are compiled as one are checked as one, which saves reading the standard headers for each.
  for (const { file } of once.filter((entry) => entry.file.includes("/Unity/"))) {
    const members = [...(await readFile(file, "utf8")).matchAll(/^#include "(.*)"/gm)];
    if (members.filter(([, member = ""]) => pending.delete(member)).length === 0) continue;
    commands.push([...tidy, "--checks=-bugprone-suspicious-include", "-p", database, file]);
  }
  for (const file of pending) {
    const project = projectOf(file);
    commands.push(
      project ? [...tidy, file, "--", ...(await engineFlags(project))] : [...tidy, "-p", database, file],
    );
  }
  return commands;
}

async function windowsCommands(files: readonly string[]): Promise<string[][]> {
  const request = {
    targets: ["gui/bridgeScript.cpp"],
    needs: [],
    step: "Configuring for Windows",
    tests: true,
  };
  const { buildDir } = await buildFramework(await findToolchain({ target: "windows" }), request, {});
  // Clang does not find the standard library of Debian's MinGW by itself.
  const headers = execFileSync(targets.windows.compilers().cxx, ["-print-file-name=include/c++"], {
    encoding: "utf8",
  }).trim();
  const folders = [headers, join(headers, "x86_64-w64-mingw32")].map((folder) => `-isystem${folder}`);
  return commandsIn(buildDir, files, ["--target=x86_64-w64-mingw32", ...folders]);
}

/** Files for Windows are checked with the cross build's flags. */
export async function tidyCommands(files: readonly string[]): Promise<string[][]> {
  const windows = files.filter((file) => /windows[/.]/.test(file) && !projectOf(packagePath(file)));
  const others = files.filter((file) => !windows.includes(file));
  return [
    // Building everything also makes the generated files that sources include.
    ...(others.length > 0 ? await commandsIn((await buildCheckout(["all"])).buildDir, others) : []),
    ...(windows.length > 0 ? await windowsCommands(windows) : []),
  ];
}
