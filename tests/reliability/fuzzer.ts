/** Builds `parsers/` and runs its libFuzzer targets. Free of Vitest, since `npm run fuzz` uses it too. */
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { nativeSources } from "../../builder/cache.js";
import { generateSources } from "../../builder/codegen/index.js";
import { withLock } from "../../builder/lock.js";
import { writeIfChanged } from "../../common/files.js";
import { packagePath } from "../../common/package.js";
import { type CommandResult, outputOf, startProgram } from "../support/command.js";
import config from "./parsers/plugin.config.js";
import { type FuzzTarget, seeds } from "./seeds.js";

/** Gives the program's path, in the per-user cache. */
export async function buildParsers(program: "fuzzer" | "parser_tests"): Promise<string> {
  const folder = join((await nativeSources()).cacheDir, "parsers");
  const [generated, build] = [join(folder, "generated"), join(folder, "build")];
  return withLock(folder, {}, async () => {
    for (const [name, text] of Object.entries(generateSources(config, { debug: false }))) {
      await writeIfChanged(join(generated, name), text);
    }
    const source = packagePath("tests", "reliability", "parsers");
    const settings = ["-DCMAKE_CXX_COMPILER=clang++", `-DGENERATED_DIR=${generated}`];
    await outputOf("cmake", ["-GNinja", "-S", source, "-B", build, ...settings]);
    await outputOf("cmake", ["--build", build, "--target", program]);
    return join(build, program);
  });
}

export interface FuzzOptions {
  /** Keeps the corpus, and any input that fails. */
  folder: string;
  /** With this many runs the fuzzer is seeded, and repeats itself. */
  runs?: number;
  cpuSeconds?: number;
}

export interface FuzzResult extends CommandResult {
  runs: number;
  /** The edges of the code that the corpus reaches. */
  coverage: number;
}

async function cpuSecondsOf(pid: number | undefined): Promise<number> {
  const stat = await readFile(`/proc/${pid}/stat`, "utf8").catch(() => "");
  const [user, system] = stat.split(" ").slice(13, 15);
  return (Number(user) + Number(system)) / 100;
}

export async function fuzz(program: string, target: FuzzTarget, options: FuzzOptions): Promise<FuzzResult> {
  const { folder, runs, cpuSeconds = Number.POSITIVE_INFINITY } = options;
  const corpus = join(folder, target);
  await mkdir(corpus, { recursive: true });
  await Promise.all(seeds[target].map((seed, i) => writeFile(join(corpus, `seed-${i}`), seed)));
  const limits = ["-max_len=4096", "-timeout=30", "-malloc_limit_mb=16", "-rss_limit_mb=2048"];
  const length = runs === undefined ? [] : [`-runs=${runs}`, "-seed=1"];
  const { child, result } = startProgram(
    program,
    [corpus, ...limits, ...length, "-print_final_stats=1", "-print_funcs=0", `-artifact_prefix=${corpus}-`],
    { env: { TRIMPOT_FUZZ_TARGET: target, TMPDIR: folder } },
  );
  // libFuzzer's own limit is on the wall clock, which means little on a busy machine.
  const watch = setInterval(async () => {
    if ((await cpuSecondsOf(child.pid)) >= cpuSeconds) child.kill("SIGUSR1");
  }, 1000);
  const ended = await result.finally(() => clearInterval(watch));
  const coverages = [...ended.stderr.matchAll(/ cov: (\d+)/g)].map(([, edges]) => Number(edges));
  return {
    ...ended,
    runs: Number(/number_of_executed_units: (\d+)/.exec(ended.stderr)?.[1]),
    coverage: coverages.at(-1) ?? 0,
  };
}
