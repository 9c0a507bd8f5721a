import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { pathToFileURL } from "node:url";
import { formatMeasurement, type Measurement, meetsTarget } from "../bench/measurement.js";
import { reportError } from "../cli/report-error.js";
import { style } from "../common/colors.js";
import { UsageError, UserError } from "../common/errors.js";
import { libPath, packagePath } from "../common/package.js";
import { setUp } from "./setup.js";

const suffix = ".bench.ts";

/** Runs bench/<name>.bench.ts for each name given, or all of them, and fails if a target is missed. */
export default async function bench(names: string[]): Promise<void> {
  const known = readdirSync(packagePath("bench"))
    .filter((file) => file.endsWith(suffix))
    .map((file) => file.slice(0, -suffix.length));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new UsageError(`There is no benchmark "${unknown}". Choose from: ${known.join(", ")}.`);

  await setUp("bench");
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
  const failures: string[] = [];
  for (const name of names.length > 0 ? names : known) {
    console.log(`\n${style.bold(name)}`);
    try {
      const module: { default: () => Promise<Measurement[]> } = await import(
        pathToFileURL(libPath(`bench/${name}.bench.js`)).href
      );
      const measurements = await module.default();
      const width = Math.max(...measurements.map((measurement) => measurement.name.length));
      for (const measurement of measurements) {
        console.log(`  ${formatMeasurement(measurement, width)}`);
        if (!meetsTarget(measurement)) failures.push(`${name}: ${measurement.name}`);
      }
    } catch (error) {
      reportError(error);
      failures.push(`${name}: did not finish`);
    }
  }
  if (failures.length > 0) throw new UserError(`Targets missed:\n  ${failures.join("\n  ")}`);
}
