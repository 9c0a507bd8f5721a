import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Writable } from "node:stream";

export interface RunOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  /** Sees each line of output first, and returns true to keep it out of the result. */
  consumeLine?: (line: string) => boolean;
  /** A pipe that the program and its children keep open for as long as they live. */
  keepOpen?: Writable;
}

export interface RunResult {
  ok: boolean;
  /** Standard output and standard error together. */
  output: string;
}

const hasProcessGroups = process.platform !== "win32";

/**
 * Runs a program with no shell. A program that is not installed counts as one that failed. On abort, the
 * program and all that it started are stopped before the promise rejects.
 */
export async function run(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  const { cwd, env, signal, consumeLine, keepOpen } = options;
  signal?.throwIfAborted();
  const detached = hasProcessGroups && signal !== undefined;
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    detached,
    stdio: ["ignore", "pipe", "pipe", keepOpen ?? "ignore"],
  });
  const lines: string[] = [];
  for (const input of [child.stdout, child.stderr]) {
    if (input) createInterface({ input }).on("line", (line) => consumeLine?.(line) || lines.push(line));
  }
  const stop = (): void => {
    try {
      if (detached && child.pid) process.kill(-child.pid, "SIGTERM");
      else child.kill();
    } catch {
      // It has just exited by itself.
    }
  };
  signal?.addEventListener("abort", stop);
  const ok = await new Promise<boolean>((resolve) => {
    child.on("error", (error) => lines.push(error.message));
    child.on("close", (code) => resolve(code === 0));
  });
  signal?.removeEventListener("abort", stop);
  signal?.throwIfAborted();
  return { ok, output: lines.join("\n") };
}
