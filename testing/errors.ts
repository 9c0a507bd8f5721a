import { UserError } from "../common/errors.js";
import type { NativeFrame, NativePlugin } from "./native.js";
import { describeStack, formatStack } from "./stack.js";

/** A plugin could not be loaded, or refused what was asked of it. */
export class PluginError extends UserError {
  override name = "PluginError";
}

/** A plugin crashed or hung. That instance is of no further use. */
export class PluginCrashError extends PluginError {
  override name = "PluginCrashError";
}

function explain(error: unknown): unknown {
  if (!(error instanceof Error && "frames" in error)) return error;
  if (!error.frames) return new PluginError(error.message);
  return new PluginCrashError(error.message + formatStack(describeStack(error.frames as NativeFrame[])));
}

/** Gives the addon's errors their classes, and a crash its stack. */
export function withPluginErrors(create: () => NativePlugin): NativePlugin {
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw explain(error);
    }
  };
  const native = attempt(create);
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(native)).map((name) => {
    const method: (...args: unknown[]) => unknown = Reflect.get(native, name);
    return [name, (...args: unknown[]) => attempt(() => method.apply(native, args))];
  });
  return Object.fromEntries(methods);
}
