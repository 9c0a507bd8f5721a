/** What ties a built page to its plugin. */
import { describeParams, paramId } from "./param-info.js";
import type { PluginConfig } from "./plugin.js";

/** JavaScript engines differ in the last bits of `Math.log` and its kin, which a config may call too. */
const rounded = (_key: string, value: unknown): unknown =>
  typeof value === "number" ? Math.fround(value) : value;

/**
 * All of a config that decides what a page and its plugin send each other, by its path in the config. Pages
 * of one release meet plugins of the next, so an existing config must always give the same.
 */
export function contractOf(config: PluginConfig): Record<string, string> {
  const parts: Record<string, string> = {};
  for (const info of describeParams(config)) {
    const choices = info.type === "choice" ? info.labels.map(({ text }) => text) : [];
    const renamedId = info.id === paramId(info.key) ? [] : [info.id];
    parts[`params.${info.key}`] = JSON.stringify(
      [info.type, info.min, info.max, info.default, info.skew, info.readOnly, choices, ...renamedId],
      rounded,
    );
  }
  for (const [key, { length }] of Object.entries(config.streams ?? {})) parts[`streams.${key}`] = `${length}`;
  for (const [key, { args, result }] of Object.entries(config.calls ?? {}))
    parts[`calls.${key}`] = JSON.stringify([args, result]);
  for (const [key, { detail }] of Object.entries(config.events ?? {}))
    parts[`events.${key}`] = JSON.stringify(detail);
  return parts;
}

/** The contract as the short text that a plugin greets its page with. */
export function contractHash(config: PluginConfig): string {
  return `${paramId(Object.entries(contractOf(config)).sort().join())}`;
}
