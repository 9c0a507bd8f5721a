import type { PluginConfig } from "../../config/index.js";
import type { Locked } from "../config/lock.js";
import { generateHeader } from "./header.js";
import { generateSource } from "./source.js";

/** The C++ for a checked config, by file name. */
export function generateSources(
  config: PluginConfig,
  { debug, locked }: { debug: boolean; locked?: Locked },
): Record<string, string> {
  return { "plugin.h": generateHeader(config), "plugin.cpp": generateSource(config, debug, locked) };
}
