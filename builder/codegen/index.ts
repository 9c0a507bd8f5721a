import type { PluginConfig } from "../../config/index.js";
import { generateHeader } from "./header.js";
import { generateSource } from "./source.js";

/** The C++ for a checked config, by file name. */
export function generateSources(config: PluginConfig, { debug }: { debug: boolean }): Record<string, string> {
  return { "plugin.h": generateHeader(config), "plugin.cpp": generateSource(config, debug) };
}
