import { reportError } from "../cli/report-error.js";
import lint from "./lint.js";
import { setUp } from "./setup.js";
import { conclude, runGoogleTests, runVitest, type Tally } from "./suites.js";

const stages: Record<string, () => Tally | Promise<Tally>> = {
  "C++ tests": runGoogleTests,
  "Quick suite": () => runVitest("quick"),
  "Slow suite": () => runVitest("slow"),
  Lint: () => lint([]).then(() => ({ passed: 0, failed: 0 })),
};

/** Runs every stage even after a failure, so that one run shows all that is wrong. */
export default async function ci(): Promise<void> {
  await setUp("ci");
  const tallies: Tally[] = [];
  for (const [name, stage] of Object.entries(stages)) {
    console.log(`\n=== ${name}`);
    const started = performance.now();
    try {
      tallies.push(await stage());
    } catch (error) {
      reportError(error);
      tallies.push({ passed: 0, failed: 1 });
    }
    console.log(`=== ${name} took ${Math.round((performance.now() - started) / 1000)} s`);
  }
  conclude(tallies);
}
