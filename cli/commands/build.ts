import { type Command, Option } from "commander";
import { defaultTarget, type TargetName, targets } from "../../builder/targets.js";
import { interruptSignal } from "../interrupt.js";

interface Options {
  debug?: boolean;
  target: TargetName;
  sanitize?: "address" | "thread";
  out?: string;
  archive?: boolean;
}

export function register(program: Command): void {
  program
    .command("build")
    .summary("build a project's CLAP and VST3 plugins")
    .description("Check plugin.config.ts, bundle the editor, and compile a .clap and a .vst3 into DIR/dist/.")
    .argument("[dir]", "the project's folder", ".")
    .option("--debug", "with symbols, assertions and the page's developer tools")
    .addOption(new Option("--release", "optimised (the default)").conflicts("debug"))
    .addOption(
      new Option("--target <system>", "the system to build for")
        .choices(Object.keys(targets))
        .default(defaultTarget),
    )
    .addOption(
      new Option("--sanitize <kind>", "with ASan and UBSan, or with TSan").choices(["address", "thread"]),
    )
    .option("--out <dir>", "where to put the plugins")
    .addOption(
      new Option(
        "--archive",
        "also write a zip to hand to users, and record the release as ship does",
      ).conflicts("sanitize"),
    )
    .action(async (dir: string, { debug, target, sanitize, out, archive }: Options) => {
      const signal = interruptSignal();
      const { buildAndReport, shipAndReport } = await import("../build-report.js");
      const built = await buildAndReport(dir, {
        mode: debug ? "debug" : "release",
        target,
        sanitize,
        outDir: out,
        signal,
        record: !archive,
        shipping: archive,
      });
      if (archive) {
        const { writeArchive } = await import("../../builder/archive.js");
        await shipAndReport(dir, built.config, signal, await writeArchive(dir, built, signal));
      }
    });
}
