import { spawn } from "node:child_process";
import { packagePath } from "../../common/package.js";

export interface CommandOptions {
  cwd?: string;
  /** Added to this process's environment. `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
}

export interface CommandResult {
  /** Null when a signal ended the program. */
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Starts a program. `result` resolves however it exits. */
export function startProgram(command: string, args: readonly string[], { cwd, env }: CommandOptions = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      output[name] += text;
    });
  }
  const result = new Promise<CommandResult>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code) => resolve({ code, ...output }));
  });
  return { child, output, result };
}

/** Runs a program that must succeed, and gives its standard output. */
export async function outputOf(
  command: string,
  args: readonly string[],
  options?: CommandOptions,
): Promise<string> {
  const { code, stdout, stderr } = await startProgram(command, args, options).result;
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** Starts the real `trimpot` command. `output` grows as it prints. */
export function startTrimpot(args: readonly string[], options?: CommandOptions) {
  return startProgram(process.execPath, [packagePath("bin", "trimpot.js"), ...args], options);
}

/** Runs the real `trimpot` command to its end. */
export function trimpot(args: readonly string[], options?: CommandOptions): Promise<CommandResult> {
  return startTrimpot(args, options).result;
}
