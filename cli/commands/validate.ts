import type { Command } from "commander";
import { style } from "../../common/colors.js";
import { interruptSignal } from "../interrupt.js";
import { addPluginOptions, numberFrom, type PluginChoice } from "./plugin-options.js";

const paints = { passed: style.green, warning: style.yellow, failed: style.red, skipped: style.dim };

export function register(program: Command): void {
  const command = program
    .command("validate")
    .summary("check a plugin for common faults")
    .description(
      "Check any CLAP or VST3 plugin: block-size independence, state and text round trips, realtime safety, finite output and the reported latency. Also runs clap-validator, Steinberg's validator and pluginval when they are on PATH.",
    )
    .argument("<plugin>", "a .clap file or a .vst3 bundle")
    .option(
      "--seed <number>",
      "for the random values and block sizes",
      numberFrom(0, 2 ** 31, "whole number"),
      1,
    )
    .option("--no-external", "run only the built-in checks");
  addPluginOptions(command).action(
    async (path: string, options: PluginChoice & { seed: number; external: boolean }) => {
      const signal = interruptSignal();
      const { validate } = await import("../../testing/validate/index.js");
      const { describeIdentity } = await import("../inspect.js");
      const counts = { passed: 0, warning: 0, failed: 0, skipped: 0 };
      const findings = validate(path, {
        ...options,
        signal,
        onLoad: (identity) => console.log(style.bold(describeIdentity(identity))),
      });
      for await (const { name, status, detail } of findings) {
        counts[status]++;
        console.log(`  ${paints[status](status.padEnd(8))} ${name}`);
        if (detail) console.log(detail.replace(/^/gm, " ".repeat(13)));
      }
      const ran = counts.passed + counts.warning + counts.failed;
      const warnings = counts.warning > 0 ? `, ${counts.warning} with a warning` : "";
      console.log(`${ran} checks ran: ${counts.failed || "none"} failed${warnings}.`);
      if (counts.failed > 0) process.exitCode = 1;
    },
  );
}
