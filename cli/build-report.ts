import { rm } from "node:fs/promises";
import { resolve } from "node:path";
import { recordLock } from "../builder/config/lock.js";
import { type BuildProjectOptions, type BuildResult, buildProject } from "../builder/index.js";
import { installBuild } from "../builder/install.js";
import { withLock } from "../builder/lock.js";
import { createProgressDisplay } from "../builder/progress.js";
import { summarize } from "../builder/sdks.js";
import { ship } from "../builder/shipping/index.js";
import { style } from "../common/colors.js";
import { displayPath } from "../common/files.js";
import type { PluginConfig } from "../config/index.js";

/**
 * Builds as a command does: with progress, and then with what was built and under which licences. What is new goes
 * into the lock file as provisional, unless `record` is false.
 */
export async function buildAndReport(
  dir: string,
  { record = true, ...options }: BuildProjectOptions & { record?: boolean },
): Promise<BuildResult> {
  const { clear, ...display } = createProgressDisplay();
  const started = performance.now();
  const built = await buildProject(dir, { ...display, ...options }).finally(clear);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const { config, clap, vst3, sdks } = built;
  for (const warning of record ? await recordLock({ dir, config }, "provisional") : [])
    console.error(warning);
  console.log(`${style.green("Built")} ${config.name} ${config.version} (${built.mode}) in ${seconds} s`);
  console.log(`  ${displayPath(clap)}\n  ${displayPath(vst3)}`);
  console.log(style.dim(`Headers: ${summarize(sdks.clap)}, ${summarize(sdks.vst3)}.`));
  if (sdks.vst3.caution) console.log(style.dim(sdks.vst3.caution));
  return built;
}

/** If it fails, the archive goes too, so that nothing is handed out which the lock file does not protect. */
export async function shipAndReport(
  dir: string,
  config: PluginConfig,
  signal: AbortSignal,
  archive?: string,
): Promise<void> {
  try {
    // Archives for several targets may be made at once.
    const { folder, warnings } = await withLock(resolve(dir, ".trimpot", "shipping"), { signal }, () =>
      ship({ dir: resolve(dir), config }),
    );
    for (const warning of warnings) console.error(warning);
    if (archive) console.log(`${style.green("Archived")} ${displayPath(archive)}`);
    console.log(
      `${style.green("Recorded")} ${config.version} as shipped. Commit plugin.lock.json and ${displayPath(folder)}.`,
    );
  } catch (error) {
    if (archive) await rm(archive, { force: true });
    throw error;
  }
}

export async function installAndReport(built: BuildResult): Promise<void> {
  const { clap, vst3, vst3Presets } = await installBuild(built);
  const places = [clap, vst3, ...(vst3Presets ? [vst3Presets] : [])].join("\n  ");
  console.log(`${style.green("Installed")}\n  ${places}\nRescan plugins in your DAW to load it.`);
}
