/** What the eight knobs of a hardware controller do, page by page. */
import type { PluginConfig } from "../../config/index.js";
import { describeParams, paramId } from "../../config/param-info.js";
import { limits } from "../config/schema.js";

export interface RemotePage {
  /** From the page's name, so that one that a host has stored survives a change of order. */
  readonly id: number;
  readonly section: string;
  readonly name: string;
  /** Eight parameter ids, with null for a knob that does nothing. */
  readonly params: readonly (number | null)[];
}

type Knobs = readonly (string | null)[];

function pagesOfGroups(config: PluginConfig): [string, Knobs][] {
  const groups = new Map<string, string[]>();
  for (const { key, group, hidden, automatable, isBypass } of describeParams(config)) {
    const path = group || "Main";
    if (automatable && !hidden && !isBypass) groups.get(path)?.push(key) ?? groups.set(path, [key]);
  }
  const size = limits.remoteKnobs;
  return [...groups].flatMap(([path, keys]) =>
    Array.from({ length: Math.ceil(keys.length / size) }, (_, page): [string, Knobs] => [
      page === 0 ? path : `${path} ${page + 1}`,
      keys.slice(page * size, (page + 1) * size),
    ]),
  );
}

export function remotePages(config: PluginConfig): RemotePage[] {
  const paramIds = new Map<unknown, number>(describeParams(config).map(({ key, id }) => [key, id]));
  const ids = new Set<number>();
  const pages = config.remoteControls ? Object.entries(config.remoteControls) : pagesOfGroups(config);
  return pages.map(([path, keys]) => {
    let id = paramId(path);
    while (ids.has(id)) id++;
    ids.add(id);
    const parts = path.split("/");
    const params = Array.from({ length: limits.remoteKnobs }, (_, i) => paramIds.get(keys[i]) ?? null);
    return { id, section: parts[0] ?? path, name: parts.join(" "), params };
  });
}
