import type { Command } from "commander";
import { type TargetName, targets } from "../../builder/targets.js";
import { UserError } from "../../common/errors.js";

interface BundleOptions {
  clap: string;
  vst3: string;
  system: string;
  processor: string;
  vst3Sdk: string;
}

/** The two halves of a build that `trimpot_add_plugin` cannot do in CMake. Not for people to type. */
export function register(program: Command): void {
  const step = program.command("cmake-step", { hidden: true });

  step
    .command("generate <dir> <into>")
    .requiredOption("--config <type>")
    .action(async (dir: string, into: string, options: { config: string }) => {
      const { loadProject } = await import("../../builder/config/load.js");
      const { checkLock } = await import("../../builder/config/lock.js");
      const { generate } = await import("../../builder/generate.js");
      const { buildPage } = await import("../../builder/ui.js");
      const debug = options.config.toLowerCase() === "debug";
      const project = await loadProject(dir);
      const locked = await checkLock(project);
      const page = await buildPage(project, { debug });
      if (page?.warnings) console.error(page.warnings);
      await generate(project, into, { debug, locked, page });
    });

  step
    .command("bundle <dir> <out>")
    .requiredOption("--clap <module>")
    .requiredOption("--vst3 <module>")
    .requiredOption("--system <name>")
    .requiredOption("--processor <name>")
    .requiredOption("--vst3-sdk <dir>")
    .action(
      async (dir: string, outDir: string, { clap, vst3, system, processor, vst3Sdk }: BundleOptions) => {
        const { loadProject } = await import("../../builder/config/load.js");
        const { checkLock, recordLock } = await import("../../builder/config/lock.js");
        const { writeBundles } = await import("../../builder/bundles.js");
        const { describeVst3 } = await import("../../builder/sdks.js");
        const target = system.toLowerCase();
        if (!Object.hasOwn(targets, target))
          throw new UserError(`Trimpot cannot build plugins for ${system}.`);
        const project = await loadProject(dir);
        await (await checkLock(project)).checkEngine(clap);
        await writeBundles(project.config, {
          outDir,
          target: target as TargetName,
          processor,
          vst3Sdk: await describeVst3(vst3Sdk),
          modules: { clap, vst3 },
        });
        for (const warning of await recordLock(project, "provisional")) console.error(warning);
      },
    );
}
