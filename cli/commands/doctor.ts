import { type Command, Option } from "commander";
import { defaultTarget, type TargetName, targets } from "../../builder/targets.js";
import { style } from "../../common/colors.js";
import { interruptSignal } from "../interrupt.js";

export function register(program: Command): void {
  program
    .command("doctor")
    .summary("check that this machine can build plugins")
    .description(
      "Check the compiler, CMake, the SDK headers and their licences, and WebKitGTK, and say how to mend what is missing.",
    )
    .addOption(
      new Option("--target <system>", "the system to build for")
        .choices(Object.keys(targets))
        .default(defaultTarget),
    )
    .action(async ({ target }: { target: TargetName }) => {
      const signal = interruptSignal();
      const { examine } = await import("../doctor.js");
      const { missingError } = await import("../../builder/requirements.js");
      const { cacheRoot } = await import("../../builder/cache.js");
      const findings = await examine(target, signal);
      const width = Math.max(...findings.map(({ requirement }) => requirement.name.length));
      const marks = {
        ok: style.green("ok     "),
        missing: style.red("missing"),
        unknown: style.yellow("unknown"),
      };
      for (const { requirement, state, detail } of findings) {
        const text = detail.replaceAll("\n", `\n${" ".repeat(width + 11)}`);
        console.log(`${marks[state]}  ${requirement.name.padEnd(width)}  ${text}`.trimEnd());
      }
      console.log(`\nBuild cache: ${cacheRoot()}`);
      const missing = findings
        .filter(({ state }) => state === "missing")
        .map(({ requirement }) => requirement);
      if (missing.length > 0) throw missingError(missing);
      console.log("This machine can build plugins.");
    });
}
