import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { PluginConfig } from "../config/plugin.js";
import { withPluginErrors } from "./errors.js";
import type { Format } from "./info.js";
import { loadAddon } from "./native.js";
import { Plugin } from "./plugin.js";

export interface LoadOptions<C extends PluginConfig = PluginConfig> {
  /** Gives parameters, streams, calls and events their types. */
  readonly config?: C;
  /** For a project: which binary to load. Default: `"clap"`. */
  readonly format?: Format;
  /** For a project: a debug build gives crashes and realtime faults their files and lines. */
  readonly mode?: "release" | "debug";
  /** The id or name of one of several plugins in a file. Default: the first. */
  readonly id?: string;
  /** How long one call into the plugin may take before it counts as hung; 0 for ever. Default: 30. */
  readonly timeoutSeconds?: number;
  /** Records allocations and locks on the audio thread. Default: true. */
  readonly watchRealtime?: boolean;
  /** Offers the plugin nothing optional: no CLAP host extension, and no VST3 component handler or run loop. */
  readonly bareHost?: boolean;
}

const configName = "plugin.config.ts";

async function binaryOf(
  path: string,
  { format = "clap", mode }: LoadOptions,
): Promise<{ file: string; config?: PluginConfig }> {
  if (/\.(clap|vst3)[\\/]*$/i.test(path)) return { file: path };
  const dir = [path, dirname(path)].find(
    (folder) => existsSync(path) && existsSync(join(folder, configName)),
  );
  if (!dir) return { file: path };
  const { buildProject } = await import("../builder/index.js");
  // dist/ is what gets shipped, so a debug build stays out of it.
  const outDir = mode === "debug" ? join(dir, ".trimpot", "debug-dist") : undefined;
  const built = await buildProject(dir, { mode, outDir });
  return { file: built[format], config: built.config };
}

/**
 * Loads any `.clap` or `.vst3`. Given a project's folder, or a file in it such as `import.meta.url`, it builds
 * the project first.
 */
export async function loadPlugin<const C extends PluginConfig = PluginConfig>(
  source: string | URL,
  options: LoadOptions<C> = {},
): Promise<Plugin<C>> {
  const path = source instanceof URL || source.startsWith("file:") ? fileURLToPath(source) : source;
  const { file, config } = await binaryOf(path, options);
  return openBinary(file, { ...options, config: options.config ?? (config as C | undefined) });
}

export async function openBinary<C extends PluginConfig = PluginConfig>(
  file: string,
  options: LoadOptions<C> = {},
): Promise<Plugin<C>> {
  const { id = "", bareHost = false, watchRealtime = true, timeoutSeconds = 30 } = options;
  if (!(timeoutSeconds >= 0)) throw new RangeError(`timeoutSeconds cannot be ${timeoutSeconds}`);
  const timeoutMs = Math.min(Math.ceil(1000 * timeoutSeconds), 2 ** 31);
  const addon = await loadAddon();
  const native = withPluginErrors(() => new addon.Plugin(file, { id, bareHost, watchRealtime, timeoutMs }));
  return new Plugin(file, native, options.config);
}
