/** What `render`, `inspect` and `validate` share on the command line. */
import { type Command, InvalidArgumentError } from "commander";

export interface PluginChoice {
  readonly id?: string;
  readonly timeout: number;
}

export function numberFrom(
  min: number,
  max: number,
  kind: "number" | "whole number" = "number",
): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= min && value <= max && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${kind} from ${min} to ${max}.`);
  };
}

export function addPluginOptions(command: Command): Command {
  return command
    .option("--id <id>", "the id or name of one of several plugins in the file")
    .option(
      "--timeout <seconds>",
      "how long one call may take before the plugin counts as hung",
      numberFrom(0, 86400),
      30,
    );
}
