import { readdir, readFile, rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../common/errors.js";
import { writeFileAtomic } from "../common/files.js";
import { dependencyPath } from "../common/package.js";
import type { Lock } from "./lock.js";
import { run } from "./process.js";
import type { BuildControl } from "./progress.js";
import { targets } from "./targets.js";
import type { Toolchain } from "./toolchain.js";

/** A CMake build tree, with the lock that must be held to touch it. */
export interface Tree {
  readonly sourceDir: string;
  readonly buildDir: string;
  readonly toolchain: Toolchain;
  readonly variables: Readonly<Record<string, string>>;
  readonly lock: Lock;
}

const maxReportedLines = 120;
const statusLine = /^\[trimpot (\d+)\/(\d+)\] (.*)/;
const ninjaChatter = /^(ninja: (no work|build stopped|Entering)|-- |\[\d+\/\d+\] )/;

/** Keeps the start of a long report, where the first error is. */
function shorten(output: string): string {
  const lines = output.trim().split("\n");
  const extra = lines.length - maxReportedLines;
  return extra > 0
    ? [...lines.slice(0, maxReportedLines), `… and ${extra} more lines`].join("\n")
    : output.trim();
}

/** Configures the tree, unless that has been done with these settings and `again` is false. */
export async function configure(tree: Tree, control: BuildControl, again = false): Promise<void> {
  const { sourceDir, buildDir, toolchain, lock } = tree;
  const variables = Object.entries({ ...toolchain.variables, ...tree.variables });
  const args = ["-G", "Ninja", "-S", sourceDir, "-B", buildDir, ...variables.map(([k, v]) => `-D${k}=${v}`)];

  // CMake cannot move a tree or change its compiler, and one whose first run was killed is not to be trusted.
  const stampFile = join(buildDir, "configured.txt");
  const identity = JSON.stringify([sourceDir, buildDir, toolchain.identity]);
  const stamp = `${identity}\n${JSON.stringify(args)}`;
  const old = await readFile(stampFile, "utf8").catch(() => "");
  if (old === stamp && !again) return;
  if (old.startsWith(identity)) await writeFileAtomic(stampFile, identity);
  else {
    for (const name of await readdir(buildDir).catch(() => []))
      await rm(join(buildDir, name), { recursive: true });
  }

  control.onProgress?.({ step: "Configuring" });
  const { c, cxx } = targets[toolchain.target].compilers();
  const { ok, output } = await run("cmake", args, {
    env: { CC: c, CXX: cxx },
    signal: control.signal,
    keepOpen: lock.pipe,
    consumeLine: (line) => ninjaChatter.test(line),
  });
  if (!ok) throw new UserError(`CMake could not configure the build:\n${shorten(output)}`);
  await writeFileAtomic(stampFile, stamp);
}

/** Builds targets of a configured tree. A failure carries the compiler's own words, without its command line. */
export async function build(
  tree: Tree,
  names: readonly string[],
  step: string,
  control: BuildControl,
): Promise<void> {
  const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL || String(availableParallelism());
  let commandFollows = false;
  const { ok, output } = await run("ninja", ["-C", tree.buildDir, "-j", jobs, ...names], {
    env: { NINJA_STATUS: "[trimpot %f/%t] ", NODE_PATH: dirname(dependencyPath("esbuild")) },
    signal: control.signal,
    keepOpen: tree.lock.pipe,
    consumeLine(line) {
      const isCommand = commandFollows;
      commandFollows = line.startsWith("FAILED: ");
      const status = statusLine.exec(line);
      if (status && !/^Re-(checking|running)/.test(status[3] ?? "")) {
        control.onProgress?.({ step, done: Number(status[1]), total: Number(status[2]) });
      }
      return isCommand || commandFollows || status !== null || ninjaChatter.test(line);
    },
  });
  if (!ok) throw new UserError(`${step} failed:\n${shorten(output)}`);
  if (output.trim()) control.onWarning?.(shorten(output));
}
