import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { isAbsolute, relative } from "node:path";
import { type RunResult, run } from "../builder/process.js";
import { style } from "../common/colors.js";
import { UsageError, UserError } from "../common/errors.js";
import { packagePath, packageRoot } from "../common/package.js";
import { tidyCommands } from "./clang-tidy.js";
import { layerFaults } from "./layers.js";
import { setUp } from "./setup.js";

const here = { cwd: packageRoot };

/** Runs commands on all cores, and gives their results in order. */
async function runAll(commands: readonly (readonly string[])[]): Promise<RunResult[]> {
  const results: RunResult[] = [];
  const queue = commands.entries();
  const worker = async (): Promise<void> => {
    for (const [i, [command = "", ...args]] of queue) results[i] = await run(command, args, here);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}

function filesUnder(paths: readonly string[]): string[] {
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ...paths];
  return execFileSync("git", [...list, ":!tests/package/releases"], { ...here, encoding: "utf8" })
    .split("\0")
    .filter((file) => file && existsSync(packagePath(file)));
}

const tool = (name: string): string => packagePath("node_modules", ".bin", name);

/** Checks the source by each tsconfig, and that no file is without one. The templates are checked once created. */
async function checkTypes(files: readonly string[]): Promise<RunResult[]> {
  const own = files.filter((file) => !/^(templates|tests)\//.test(file));
  const projects = own.filter((file) => /(^|\/)tsconfig(\.(?!base)\w+)?\.json$/.test(file));
  const results = await runAll(
    projects.map((project) => [tool("tsc"), "-p", project, "--noEmit", "--listFiles"]),
  );
  const lines = results.map(({ output }) => output.split("\n"));
  const checked = new Set(
    lines
      .flat()
      .filter(isAbsolute)
      .map((file) => relative(packageRoot, file)),
  );
  const unchecked = own.filter((file) => /\.(tsx?|js)$/.test(file) && !checked.has(file));
  return [
    ...results.map(({ ok }, i) => ({
      ok,
      output: [`${projects[i]}:`, ...(lines[i] ?? []).filter((line) => !isAbsolute(line))].join("\n"),
    })),
    { ok: unchecked.length === 0, output: `No tsconfig.json includes:\n  ${unchecked.join("\n  ")}` },
  ];
}

const linters: Record<string, (files: readonly string[]) => Promise<RunResult[]>> = {
  biome: (files) =>
    runAll([[tool("biome"), "check", "--error-on-warnings", "--no-errors-on-unmatched", ...files]]),
  async layers() {
    const faults = layerFaults(filesUnder([]), (file) => readFileSync(packagePath(file), "utf8"));
    return [{ ok: faults.length === 0, output: faults.join("\n") }];
  },
  tsc: checkTypes,
  "clang-format": (files) =>
    runAll([["clang-format", "--dry-run", "--Werror", ...files.filter((file) => /\.(c|cpp|h)$/.test(file))]]),
  "clang-tidy": async (files) => runAll(await tidyCommands(files.filter((file) => file.endsWith(".cpp")))),
};

/** Runs every linter on the whole repository. Arguments narrow it: the names of linters, and folders. */
export default async function lint(args: string[]): Promise<void> {
  const named = args.filter((arg) => Object.hasOwn(linters, arg));
  const paths = args.filter((arg) => !named.includes(arg));
  const unknown = paths.find((path) => !existsSync(packagePath(path)));
  if (unknown)
    throw new UsageError(`"${unknown}" is no path here, and none of: ${Object.keys(linters).join(", ")}.`);
  await setUp("lint");

  const files = filesUnder(paths);
  const failed: string[] = [];
  for (const [name, linter] of Object.entries(linters)) {
    if (named.length > 0 && !named.includes(name)) continue;
    const started = performance.now();
    const faults = (await linter(files)).filter(({ ok }) => !ok);
    for (const { output } of faults) console.log(output);
    if (faults.length > 0) failed.push(name);
    const verdict = faults.length > 0 ? style.red("failed") : style.green("clean");
    console.log(`${name}: ${verdict} (${Math.round((performance.now() - started) / 1000)} s)`);
  }
  if (failed.length > 0) throw new UserError(`Not clean: ${failed.join(", ")}.`);
}
