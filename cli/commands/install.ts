import type { Command } from "commander";
import { interruptSignal } from "../interrupt.js";

export function register(program: Command): void {
  program
    .command("install")
    .summary("build a project and put it where DAWs look")
    .description("Build the project, and copy it to your CLAP and VST3 folders. A running DAW is not harmed.")
    .argument("[dir]", "the project's folder", ".")
    .option("--debug", "install a debug build")
    .action(async (dir: string, { debug }: { debug?: boolean }) => {
      const signal = interruptSignal();
      const { buildAndReport, installAndReport } = await import("../build-report.js");
      await installAndReport(await buildAndReport(dir, { mode: debug ? "debug" : "release", signal }));
    });
}
