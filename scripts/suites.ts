import { mkdtempSync, readFileSync, rmSync } from "node:fs";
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

/** A runner that fails with no failed test, as on a crash, counts as one failure. */
function runSuite(runner: (report: string) => boolean, count: (report: string) => Tally): Tally {
  const folder = mkdtempSync(join(tmpdir(), "trimpot-report-"));
  try {
    const ok = runner(join(folder, "report"));
    const { passed, failed } = count(readFileSync(join(folder, "report"), { encoding: "utf8", flag: "a+" }));
    return { passed, failed: ok ? failed : Math.max(failed, 1) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function runGoogleTests(): Promise<Tally> {
  const { buildDir } = await buildCheckout(["all"]);
  const args = ["--test-dir", buildDir, "-j", String(availableParallelism()), "--timeout", "300"];
  return runSuite(
    (report) =>
      succeeds("ctest", [
        ...args,
        "--no-tests=error",
        "--output-on-failure",
        "--progress",
        "--output-junit",
        report,
      ]),
    (xml) => ({
      passed: xml.split('status="run"').length - 1,
      failed: xml.split('status="fail"').length - 1,
    }),
  );
}

export function runVitest(project: "quick" | "slow", args: readonly string[] = []): Tally {
  const vitest = [packagePath("node_modules", "vitest", "vitest.mjs"), "run", "--project", project];
  return runSuite(
    (report) =>
      succeeds(process.execPath, [
        ...vitest,
        "--reporter=default",
        "--reporter=json",
        `--outputFile.json=${report}`,
        ...args,
      ]),
    (json) => {
      const report: { numPassedTests?: number; numFailedTests?: number } = JSON.parse(json || "{}");
      return { passed: report.numPassedTests ?? 0, failed: report.numFailedTests ?? 0 };
    },
  );
}

/** Prints the total as the last line of standard output, and fails if any test did. */
export function conclude(tallies: readonly Tally[]): void {
  const total = (key: keyof Tally): number => tallies.reduce((sum, tally) => sum + tally[key], 0);
  console.log(`${total("passed")} passed, ${total("failed")} failed`);
  if (total("failed") > 0) throw new UserError("Not everything passed; the failures are above.");
}
