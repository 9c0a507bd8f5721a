import { type StdioOptions, spawnSync } from "node:child_process";
import { reportError } from "../cli/report-error.js";
import { UserError } from "../common/errors.js";
import { packageRoot } from "../common/package.js";

/** What each scripts/<task>.ts exports by default. */
export type Task = (args: string[]) => Promise<void>;

export async function runTask(name: string, args: string[]): Promise<void> {
  try {
    const task: { default: Task } = await import(`./${name}.js`);
    await task.default(args);
  } catch (error) {
    process.exitCode = reportError(error);
  }
}

/** Runs a program in the checkout, by default on this terminal, and says whether it succeeded. */
export function succeeds(
  command: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
  stdio: StdioOptions = "inherit",
): boolean {
  const { status, error } = spawnSync(command, args, {
    cwd: packageRoot,
    stdio,
    env: { ...process.env, ...env },
  });
  if (error) throw new UserError(`Cannot run ${command}: ${error.message}`);
  return status === 0;
}
