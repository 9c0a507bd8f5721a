import { isCheckout } from "../common/package.js";
import { buildFramework, type Library } from "./framework.js";
import { type BuildControl, createProgressDisplay } from "./progress.js";
import { findToolchain, type VariantOptions } from "./toolchain.js";

export interface ToolOptions extends VariantOptions, BuildControl {
  /** What the target needs, if not what the addon does. */
  needs?: Library[];
}

/**
 * Builds a target of Trimpot's own CMake project into the per-user cache, unless it is up to date, and gives
 * its file. In a checkout, that includes the targets under tests/ and bench/. Progress shows on standard
 * error unless `onProgress` is given.
 */
export async function buildTool(cmakeTarget: string, options: ToolOptions = {}): Promise<string> {
  const display = createProgressDisplay();
  const toolchain = await findToolchain(options);
  const isAddon = cmakeTarget === "trimpot_addon";
  const needs: Library[] = options.needs ?? (options.target ? [] : ["CLAP_DIR", "VST3_DIR", "HAS_SNDFILE"]);
  const step = isAddon ? "Compiling the plugin host (first use only)" : `Compiling ${cmakeTarget}`;
  try {
    const { manifest } = await buildFramework(
      toolchain,
      { targets: [cmakeTarget], needs, step, addon: isAddon, tests: isCheckout && !isAddon },
      { onProgress: display.onProgress, ...options },
    );
    const file = manifest.get(`target:${cmakeTarget}`);
    if (!file) throw new Error(`The CMake target ${cmakeTarget} makes no file.`);
    return file;
  } finally {
    display.clear();
  }
}
