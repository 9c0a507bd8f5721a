/** Runs `editor.buildCommand` and `editor.devCommand`, as npm would run a script. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../common/errors.js";
import { libPath } from "../../common/package.js";
import type { Project } from "../config/load.js";

const keptOutputChars = 8000;
const drainMs = 1000;

/** A folder, and each one above it. */
export function ancestorsOf(dir: string): string[] {
  return dirname(dir) === dir ? [dir] : [dir, ...ancestorsOf(dirname(dir))];
}

export function commandEnvironment(dir: string): NodeJS.ProcessEnv {
  // A test's build goes to dist/ too, so its bundler must not take itself to be under test.
  const own = Object.entries(process.env).filter(
    ([name, value]) => !/^(VITEST.*|PATH)$/i.test(name) && `${name}=${value}` !== "NODE_ENV=test",
  );
  const tools = ancestorsOf(dir).map((folder) => join(folder, "node_modules", ".bin"));
  return {
    ...Object.fromEntries(own),
    PATH: [...tools, process.env.PATH].join(delimiter),
    TRIMPOT_BUNDLING: realpathSync(dir),
  };
}

/** In a new project, `npm run build` and `npm run dev` are Trimpot's own. */
export function refuseRecursion(dir: string): void {
  if (process.env.TRIMPOT_BUNDLING !== realpathSync(dir)) return;
  throw new UserError(
    `plugin.config.ts: a command of editor runs trimpot again. Name the bundler itself, as in "vite build ui".`,
  );
}

/**
 * Resolves once the command has succeeded, and rejects with its last output if it fails. On abort, it and
 * all that it started are gone before the promise rejects.
 */
export async function runCommand(
  { dir, config }: Project,
  key: "buildCommand" | "devCommand",
  { signal, onOutput }: { signal?: AbortSignal; onOutput?: (text: string) => void },
): Promise<void> {
  signal?.throwIfAborted();
  const command = config.editor?.[key] ?? "";
  // Some servers, such as esbuild's, stop at the end of their input.
  const input = key === "devCommand" ? "open" : "closed";
  const keeper = fork(libPath("builder/bundler/keeper.js"), [command, input], {
    cwd: dir,
    env: commandEnvironment(dir),
    execArgv: [],
    detached: true,
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  let output = "";
  const streams = [keeper.stdout, keeper.stderr].flatMap((stream) => stream ?? []);
  for (const stream of streams) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-keptOutputChars);
      onOutput?.(text);
    });
  }
  const drained = Promise.all(streams.map((stream) => once(stream, "close")));
  const stop = (): unknown => keeper.connected && keeper.disconnect();
  signal?.addEventListener("abort", stop);
  const [code] = await once(keeper, "exit").finally(() => signal?.removeEventListener("abort", stop));
  // A daemon that the command has left behind may hold the pipes for good.
  const limit = setTimeout(() => streams.map((stream) => stream.destroy()), drainMs);
  await drained.finally(() => clearTimeout(limit));
  signal?.throwIfAborted();
  if (code === 0) return;
  throw new UserError(
    `editor.${key}, \`${command}\`, ended with code ${code}:\n${stripVTControlCharacters(output).trim()}`,
  );
}
