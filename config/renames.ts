/** What a config says that earlier releases called things. Each map gives today's name for an old one. */
import type { FormerNames, Param } from "./params.js";
import type { PluginConfig } from "./plugin.js";

/** The oldest comes first. */
export function formerNames(former: FormerNames | undefined): readonly string[] {
  return typeof former === "string" ? [former] : (former ?? []);
}

/** Newer names come before older. A name that has come back is no rename. */
function renames(declared: readonly [string, FormerNames | undefined][]): Map<string, string> {
  const pairs = declared.flatMap(([name, former]) => formerNames(former).map((old) => [old, name] as const));
  return new Map(pairs.filter(([old, name]) => old !== name).reverse());
}

export function paramRenames({ params = {} }: PluginConfig): Map<string, string> {
  return renames(Object.entries(params).map(([key, p]) => [key, p.renamedFrom]));
}

export function fieldRenames({ state }: PluginConfig): Map<string, string> {
  return renames(Object.entries(state?.renamedFrom ?? {}));
}

export function choiceRenames(p: Param | undefined): Map<string, string> {
  return renames(Object.entries((p?.type === "choice" && p.choicesRenamedFrom) || {}));
}
