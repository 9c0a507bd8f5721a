import { type BuildProjectOptions, type BuildResult, buildProject } from "../builder/index.js";
import { installBuild } from "../builder/install.js";
import { createProgressDisplay } from "../builder/progress.js";
import { summarize } from "../builder/sdks.js";
import { style } from "../common/colors.js";
import { displayPath } from "../common/files.js";

/** Builds as a command does: with progress, and then with what was built and under which licences. */
export async function buildAndReport(dir: string, options: BuildProjectOptions): Promise<BuildResult> {
  const { clear, ...display } = createProgressDisplay();
  const started = performance.now();
  const built = await buildProject(dir, { ...display, ...options }).finally(clear);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const { config, clap, vst3, sdks } = built;
  console.log(`${style.green("Built")} ${config.name} ${config.version} (${built.mode}) in ${seconds} s`);
  console.log(`  ${displayPath(clap)}\n  ${displayPath(vst3)}`);
  console.log(style.dim(`Headers: ${summarize(sdks.clap)}, ${summarize(sdks.vst3)}.`));
  if (sdks.vst3.caution) console.log(style.dim(sdks.vst3.caution));
  return built;
}

export async function installAndReport(built: BuildResult): Promise<void> {
  const { clap, vst3, vst3Presets } = await installBuild(built);
  const places = [clap, vst3, ...(vst3Presets ? [vst3Presets] : [])].join("\n  ");
  console.log(`${style.green("Installed")}\n  ${places}\nRescan plugins in your DAW to load it.`);
}
