import { Command, CommanderError } from "commander";
import { nearest } from "../common/nearest.js";
import { packageVersion } from "../common/package.js";
import * as build from "./commands/build.js";
import * as cmakeStep from "./commands/cmake-step.js";
import * as create from "./commands/create.js";
import * as dev from "./commands/dev.js";
import * as doctor from "./commands/doctor.js";
import * as inspect from "./commands/inspect.js";
import * as install from "./commands/install.js";
import * as open from "./commands/open.js";
import * as render from "./commands/render.js";
import * as ship from "./commands/ship.js";
import * as validate from "./commands/validate.js";
import { reportError } from "./report-error.js";

/** In the order that the help lists them. */
const commands = [create, build, ship, install, dev, open, render, inspect, validate, doctor, cmakeStep];

/** Commander suggests commands and options, but only lists the choices of an option's value. */
function withNearestChoice(error: string): string {
  const [, typed = "", choices] = /argument '(.*)' is invalid\. Allowed choices are (.*)\./.exec(error) ?? [];
  const choice = choices && nearest(typed, choices.split(", "));
  return choice ? `${error}(Did you mean ${choice}?)\n` : error;
}

const program = new Command("trimpot")
  .description("Build CLAP and VST3 plugins with a C++ engine and a TypeScript editor.")
  .version(packageVersion)
  .showSuggestionAfterError()
  .configureOutput({ outputError: (text, write) => write(withNearestChoice(text)) })
  .showHelpAfterError("Add --help for usage.")
  .exitOverride();

for (const command of commands) command.register(program);

// The reader of a pipe, such as `head`, may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof Error && error.name === "AbortError") process.exitCode ||= 130;
  else process.exitCode = reportError(error);
}
