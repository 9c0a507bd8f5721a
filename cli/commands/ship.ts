import { type Command, Option } from "commander";
import { defaultTarget, type TargetName, targets } from "../../builder/targets.js";
import { interruptSignal } from "../interrupt.js";

export function register(program: Command): void {
  program
    .command("ship")
    .summary("record a release that you hand out without --archive")
    .description(
      "Build the project, make plugin.lock.json binding, and keep a state and a preset in shipped/ for later releases to open. build --archive does the same.",
    )
    .argument("[dir]", "the project's folder", ".")
    .addOption(
      new Option("--target <system>", "the system to build for")
        .choices(Object.keys(targets))
        .default(defaultTarget),
    )
    .option("--no-build", "for a plugin that your own CMake project has built")
    .action(async (dir: string, { target, build }: { target: TargetName; build: boolean }) => {
      const signal = interruptSignal();
      const { buildAndReport, shipAndReport } = await import("../build-report.js");
      const { loadProject } = await import("../../builder/config/load.js");
      const { config } = await (build
        ? buildAndReport(dir, { target, signal, record: false, shipping: true })
        : loadProject(dir));
      await shipAndReport(dir, config, signal);
    });
}
