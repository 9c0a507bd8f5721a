import { join, resolve } from "node:path";
import { type BuildProjectOptions, type BuildResult, buildProject } from "../../builder/index.js";
import { packagePath } from "../../common/package.js";

/**
 * Builds the project in a folder of the checkout, such as `tests/core/plugins/latency`. Test files run side
 * by side, so only the ordinary release build goes to `dist/`.
 */
export function buildFixture(folder: string, options: BuildProjectOptions = {}): Promise<BuildResult> {
  const dir = resolve(packagePath(), folder);
  const apart = options.mode === "debug" && !options.sanitize;
  const outDir = apart ? join(dir, ".trimpot", "debug-dist", options.target ?? "") : undefined;
  return buildProject(dir, { outDir, ...options });
}

/** Builds `examples/<name>-plugin`. */
export function buildExample(
  name: "gain" | "delay" | "synth",
  options?: BuildProjectOptions,
): Promise<BuildResult> {
  return buildFixture(`examples/${name}-plugin`, options);
}
