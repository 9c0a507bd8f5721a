import type { VariantOptions } from "../../builder/toolchain.js";
import { buildTool } from "../../builder/tools.js";
import { outputOf, startProgram } from "../support/command.js";
import { buildFixture } from "../support/plugins.js";

/** Builds the program of replay/, and the projects that it is to play. */
export async function buildReplay(projects: readonly string[], variant: VariantOptions = {}) {
  const program = await buildTool("trimpot_replay", variant);
  const env: NodeJS.ProcessEnv = {};
  for (const name of projects) {
    const built = await buildFixture(
      name === "delay" ? "examples/delay-plugin" : `tests/core/plugins/${name}`,
      variant,
    );
    env[`${name.toUpperCase()}_CLAP`] = built.clap;
    env[`${name.toUpperCase()}_VST3`] =
      `${built.vst3}/Contents/${built.processor}-linux/${built.config.name}.so`;
  }
  return {
    async list(): Promise<string[]> {
      const suites = (await outputOf(program, ["--gtest_list_tests"])).matchAll(
        /^(\w+\.)\n((?: {2}\w+\n)+)/gm,
      );
      return [...suites].flatMap(([, suite, names]) =>
        names
          .trim()
          .split(/\s+/)
          .map((name) => suite + name),
      );
    },
    /** A hang ends the program after four minutes. */
    run: (filter: string) =>
      startProgram("timeout", ["240", program, `--gtest_filter=${filter}`], { env }).result,
  };
}
