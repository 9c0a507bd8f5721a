import { join } from "node:path";
import { nativeSources } from "../builder/cache.js";
import { UsageError, UserError } from "../common/errors.js";
import { buildParsers, fuzz } from "../tests/reliability/fuzzer.js";
import { fuzzTargets } from "../tests/reliability/seeds.js";
import { setUp } from "./setup.js";

/** Fuzzes each parser, or those named, for some seconds of CPU time. The corpus grows from run to run. */
export default async function fuzzParsers([seconds = "300", ...names]: string[]): Promise<void> {
  const targets = fuzzTargets.filter((target) => names.length === 0 || names.includes(target));
  if (!(Number(seconds) > 0) || targets.length < names.length) {
    throw new UsageError(`Usage: npm run fuzz -- [SECONDS [${fuzzTargets.join(" | ")}]…]`);
  }
  await setUp("slow");
  const program = await buildParsers("fuzzer");
  const folder = join((await nativeSources()).cacheDir, "corpus");
  const failed: string[] = [];
  for (const target of targets) {
    const { code, stderr, runs, coverage } = await fuzz(program, target, {
      folder,
      cpuSeconds: Number(seconds),
    });
    if (code !== 0) {
      failed.push(target);
      console.log(stderr.replace(/^#\d+\t.*\n/gm, ""));
    }
    console.log(`${target}: ${runs} inputs, ${coverage} edges, ${code === 0 ? "no finding" : "failed"}`);
  }
  if (failed.length > 0) {
    throw new UserError(
      `Findings in: ${failed.join(", ")}. Replay one with\n  TRIMPOT_FUZZ_TARGET=NAME ${program} FILE`,
    );
  }
}
