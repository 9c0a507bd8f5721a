import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { buildFramework, type Framework, type Library, libraries } from "../builder/framework.js";
import { createProgressDisplay } from "../builder/progress.js";
import { findToolchain } from "../builder/toolchain.js";
import { UserError } from "../common/errors.js";
import { packagePath } from "../common/package.js";
import { succeeds } from "./task.js";

export interface Tally {
  passed: number;
  failed: number;
}

/** Builds targets of the checkout's CMake project, with its tests and benchmarks switched on. */
export async function buildCheckout(targets: readonly string[]): Promise<Framework> {
  const { clear, ...display } = createProgressDisplay();
  const needs = Object.keys(libraries) as Library[];
  const request = { targets, needs, step: "Compiling Trimpot and its C++ tests", tests: true };
  return buildFramework(await findToolchain({}), request, display).finally(clear);
}

interface Suite {
  /** Writes its results to the file `report`. What it sends to the descriptor `held` shows only if it fails. */
  run(report: string, held: number): boolean;
  count(report: string): Tally;
  /** The held lines that would not help even then. */
  readonly noise?: RegExp;
}

/** A runner that fails with no failed test, as on a crash, counts as one failure. */
function runSuite({ run, count, noise }: Suite): Tally {
  const folder = mkdtempSync(join(tmpdir(), "trimpot-report-"));
  const read = (name: string): string => readFileSync(join(folder, name), { encoding: "utf8", flag: "a+" });
  const held = openSync(join(folder, "held"), "a");
  try {
    const ok = run(join(folder, "report"), held);
    if (!ok) console.error(noise ? read("held").replace(noise, "") : read("held"));
    const { passed, failed } = count(read("report"));
    return { passed, failed: ok ? failed : Math.max(failed, 1) };
  } finally {
    closeSync(held);
    rmSync(folder, { recursive: true });
  }
}

export async function runGoogleTests(): Promise<Tally> {
  const { buildDir } = await buildCheckout(["all"]);
  const args = ["--test-dir", buildDir, "-j", String(availableParallelism()), "--timeout", "300"];
  const checks = ["--no-tests=error", "--output-on-failure"];
  const tally = runSuite({
    run: (report, held) =>
      succeeds("ctest", [...args, ...checks, "--output-junit", report], {}, ["ignore", held, held]),
    count: (xml) => ({
      passed: xml.split('status="run"').length - 1,
      failed: xml.split('status="fail"').length - 1,
    }),
    noise: /^( *Start +\d+: .*|.* Test +#\d+: .* Passed +[\d.]+ sec)\n/gm,
  });
  console.log(`C++ tests: ${tally.passed} of ${tally.passed + tally.failed} passed`);
  return tally;
}

/**
 * Plugins write their refusals to standard error from C++, out of Vitest's sight, and many tests provoke one.
 * So that stream is held back. Vitest's account of each failure is on it too, and comes after their lines.
 */
export function runVitest(project: "quick" | "slow", args: readonly string[] = []): Tally {
  const vitest = [packagePath("node_modules", "vitest", "vitest.mjs"), "run", "--project", project];
  const display = project === "quick" ? ["--reporter=dot", "--silent=passed-only"] : ["--reporter=default"];
  return runSuite({
    run: (report, held) =>
      succeeds(
        process.execPath,
        [...vitest, ...display, "--reporter=json", `--outputFile.json=${report}`, ...args],
        {},
        ["inherit", "inherit", held],
      ),
    count: (json) => {
      const report: { numPassedTests?: number; numFailedTests?: number } = JSON.parse(json || "{}");
      return { passed: report.numPassedTests ?? 0, failed: report.numFailedTests ?? 0 };
    },
  });
}

/** Prints the total as the last line of standard output, and fails if any test did. */
export function conclude(tallies: readonly Tally[]): void {
  const total = (key: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[key], 0);
  console.log(`${total("passed")} passed, ${total("failed")} failed`);
  if (total("failed") > 0) throw new UserError("Not everything passed; the failures are above.");
}
