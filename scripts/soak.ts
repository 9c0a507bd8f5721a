import { UsageError, UserError } from "../common/errors.js";
import { soak } from "../tests/reliability/soak.js";
import { setUp } from "./setup.js";

/** Soaks 100 instances of the examples for some seconds, and then renders the same audio undisturbed. */
export default async function runSoak([seconds = "600", ...rest]: string[]): Promise<void> {
  if (!(Number(seconds) >= 10 && Number.isFinite(Number(seconds))) || rest.length > 0) {
    throw new UsageError("Usage: npm run soak -- [SECONDS], with at least 10 seconds.");
  }
  await setUp("test");
  const { summary, faults } = await soak(Number(seconds));
  console.log(summary);
  if (faults.length > 0) throw new UserError(`The soak failed:\n  ${faults.join("\n  ")}`);
}
