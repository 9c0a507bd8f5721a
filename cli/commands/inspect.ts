import type { Command } from "commander";
import { addPluginOptions, type PluginChoice } from "./plugin-options.js";

export function register(program: Command): void {
  const command = program
    .command("inspect")
    .summary("show a plugin's identity, buses and parameters")
    .description("Show the identity, buses, latency and parameters of any CLAP or VST3 plugin.")
    .argument("<plugin>", "a .clap file or a .vst3 bundle")
    .option("--json", "print JSON");
  addPluginOptions(command).action(
    async (path: string, { json, id, timeout }: PluginChoice & { json?: boolean }) => {
      const { openBinary } = await import("../../testing/load.js");
      const { formatInspection, inspect } = await import("../inspect.js");
      const plugin = await openBinary(path, { id, timeoutSeconds: timeout, watchRealtime: false });
      const inspection = inspect(plugin);
      console.log(json ? JSON.stringify(inspection, undefined, 2) : formatInspection(inspection));
      plugin.close();
    },
  );
}
