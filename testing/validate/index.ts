import { setImmediate } from "node:timers/promises";
import { PluginCrashError, PluginError } from "../errors.js";
import type { Identity } from "../info.js";
import { openBinary } from "../load.js";
import type { Plugin } from "../plugin.js";
import { type Check, checks, type Verdict } from "./checks.js";
import { externalValidators, runExternal } from "./external.js";

export interface ValidateOptions {
  readonly id?: string;
  readonly timeout?: number;
  readonly seed: number;
  readonly external: boolean;
  readonly signal?: AbortSignal;
  onLoad(identity: Identity): void;
}

export interface Finding extends Verdict {
  readonly name: string;
}

/** Gives each finding as soon as it is known. */
export async function* validate(path: string, options: ValidateOptions): AsyncGenerator<Finding> {
  const { id, timeout: timeoutSeconds, seed, signal } = options;
  const open = (): Promise<Plugin> => openBinary(path, { id, timeoutSeconds });
  const first = await open();
  options.onLoad(first.identity);
  first.close();

  let crashed = false;
  const run = async (check: Check): Promise<Verdict> => {
    if (crashed) return { status: "skipped", detail: "The plugin crashed or hung in an earlier check." };
    const instances: Plugin[] = [];
    const load = async (): Promise<Plugin> => {
      await setImmediate();
      signal?.throwIfAborted();
      const plugin = await open();
      instances.push(plugin);
      return plugin;
    };
    try {
      const verdict = await check.run(load, seed);
      for (const plugin of instances) plugin.close();
      return verdict;
    } catch (error) {
      if (!(error instanceof PluginError)) throw error;
      crashed = error instanceof PluginCrashError;
      return { status: /keeps no state/.test(error.message) ? "warning" : "failed", detail: error.message };
    }
  };
  for (const check of checks) yield { name: check.name, ...(await run(check)) };

  for (const validator of externalValidators.filter(({ format }) => format === first.format)) {
    const verdict: Verdict = options.external
      ? await runExternal(validator, path, signal)
      : { status: "skipped", detail: "Left out by --no-external." };
    yield { name: validator.name, ...verdict };
  }
}
