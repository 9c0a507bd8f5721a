/** Opens what earlier releases saved, and says what became of each value. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { MatcherState } from "vitest";
import { shippedFolder } from "../../builder/config/lock.js";
import { type Sample, sampleFiles, sampleOf } from "../../builder/shipping/sample.js";
import { decodeState, encodeState, type Saved, wrapPreset } from "../../builder/shipping/saved-state.js";
import { displayPath } from "../../common/files.js";
import type { PluginConfig } from "../../config/index.js";
import { choiceRenames, fieldRenames, paramRenames } from "../../config/renames.js";
import { PluginCrashError } from "../errors.js";
import type { Plugin } from "../plugin.js";

/** A state or a preset: what a host hands to the plugin, and the values in it. */
interface Stored {
  readonly bytes: Uint8Array;
  readonly values: Saved;
}

type Release = Record<keyof Sample, Stored>;

function projectAround(path: string): string | undefined {
  if (existsSync(join(path, "plugin.config.ts"))) return path;
  return dirname(path) === path ? undefined : projectAround(dirname(path));
}

const asState = (bytes: Uint8Array): Stored => ({ bytes, values: decodeState(bytes) });
const asPreset = (json: string): Stored => ({
  bytes: wrapPreset("", "Shipped", json),
  values: { params: {}, state: {}, ...JSON.parse(json) },
});

function readRelease(folder: string): Release {
  const read = (name: string, parse: (bytes: Buffer) => Stored): Stored => {
    const path = join(folder, name);
    try {
      return parse(readFileSync(path));
    } catch (error) {
      throw new Error(
        `Cannot read ${displayPath(path)} (${(error as Error).message}). Restore it from version control.`,
      );
    }
  };
  return {
    state: read(sampleFiles.state, asState),
    preset: read(sampleFiles.preset, (bytes) =>
      asPreset(new TextDecoder("utf-8", { fatal: true }).decode(bytes)),
    ),
  };
}

/** Before the first release, the plugin gets what shipping would keep of it now. */
function releasesOf(dir: string, config: PluginConfig): [string, Release][] {
  const root = join(dir, shippedFolder);
  const names = (existsSync(root) ? readdirSync(root, { withFileTypes: true }) : [])
    .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
    .map(({ name }) => name)
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  if (names.length > 0) return names.map((name) => [name, readRelease(join(root, name))]);
  const { state, preset } = sampleOf(config);
  return [[config.version, { state: asState(state), preset: asPreset(preset) }]];
}

/** The same for a value from JSON as for one from the binary state. */
function comparable(value: unknown, section: "params" | "state"): unknown {
  if (section === "params" && typeof value === "boolean") return Number(value);
  return value instanceof Uint8Array || value instanceof Float32Array ? [...value] : value;
}

/** Rounded, so that a line holds on every compiler. */
function show(value: unknown): string {
  const text = JSON.stringify(value, (_, part: unknown) =>
    typeof part === "number" && !Number.isInteger(part) ? Number(part.toPrecision(6)) : part,
  );
  return text.length > 80 ? `${text.slice(0, 77)}…` : text;
}

function* differences(config: PluginConfig, was: Saved, now: Saved, initial: Saved): Generator<string> {
  for (const section of ["params", "state"] as const) {
    const renames = section === "params" ? paramRenames(config) : fieldRenames(config);
    const dropped = config.state?.dropped?.[section === "params" ? "params" : "fields"];
    const [before, after, defaults] = [was, now, initial].map(
      (saved) =>
        new Map(Object.entries(saved[section]).map(([key, value]) => [key, comparable(value, section)])),
    );
    const unclaimed = new Map(after);
    for (const [oldKey, oldValue] of before ?? []) {
      const key = renames.get(oldKey) ?? oldKey;
      const p = section === "params" ? config.params?.[key] : undefined;
      const expected = (typeof oldValue === "string" && choiceRenames(p).get(oldValue)) || oldValue;
      const value = unclaimed.get(key);
      unclaimed.delete(key);
      if (value === undefined) {
        if (!dropped?.includes(oldKey)) yield `${section}.${oldKey} was ${show(oldValue)}, and is gone`;
      } else if (!isDeepStrictEqual(value, expected)) {
        const isGivenUp =
          p?.type === "choice" && p.droppedChoices?.includes(`${oldValue}`) && value === p.default;
        if (!isGivenUp) yield `${section}.${key} was ${show(oldValue)}, and is now ${show(value)}`;
      }
    }
    for (const [key, value] of unclaimed) {
      if (!isDeepStrictEqual(value, defaults?.get(key)))
        yield `${section}.${key} is new, and is ${show(value)}`;
    }
  }
  if (was.uiState !== undefined && was.uiState !== now.uiState)
    yield `the UI state was ${show(was.uiState)}, and is now ${show(now.uiState)}`;
}

/** A line for each change, and the plugin's own words about what it dropped. */
function openReleases(
  plugin: Plugin,
  config: PluginConfig,
  dir: string,
): { changes: string[]; said: string[] } {
  const said = new Set<string>();
  const empty = encodeState(config, { params: {}, state: {} });
  const open = (name: string, { bytes, values }: Stored): string[] => {
    plugin.loadState(empty);
    const initial = decodeState(plugin.saveState());
    try {
      for (const line of plugin.loadState(bytes)) said.add(`${name}: ${line}`);
    } catch (error) {
      if (error instanceof PluginCrashError) throw error;
      return ["the plugin refuses it"];
    }
    return [...differences(config, values, decodeState(plugin.saveState()), initial)];
  };
  const held = plugin.saveState();
  const changes = releasesOf(dir, config).flatMap(([name, release]) => {
    const [state, preset] = [new Set(open(name, release.state)), new Set(open(name, release.preset))];
    return Array.from(new Set([...state, ...preset]), (line) => {
      const only = !preset.has(line) ? " (state only)" : state.has(line) ? "" : " (preset only)";
      return `${name}: ${line}${only}`;
    });
  });
  plugin.loadState(held);
  return { changes, said: [...said] };
}

export function toOpenPastReleases(
  this: MatcherState,
  received: unknown,
  expected: readonly string[] = [],
): { pass: boolean; message(): string } {
  if (this.isNot) throw new Error("toOpenPastReleases cannot be used with not");
  const plugin = received as Plugin | undefined;
  if (typeof plugin?.loadState !== "function" || !plugin.config)
    throw new TypeError(
      "toOpenPastReleases takes a plugin that was loaded from its project, or with its config",
    );
  const dir = projectAround(resolve(plugin.path)) ?? (this.testPath && projectAround(this.testPath));
  if (!dir) throw new Error("toOpenPastReleases finds no plugin.config.ts above the plugin or the test");

  const { changes, said } = openReleases(plugin, plugin.config, dir);
  const unexpected = changes.filter((line) => !expected.includes(line));
  const missing = expected.filter((line) => !changes.includes(line));
  const list = (heading: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [heading, ...lines.map((line) => `  ${line}`)] : [];
  return {
    pass: unexpected.length + missing.length === 0,
    message: () =>
      [
        ...list("What earlier releases saved opens differently:", unexpected),
        ...list("These changes are expected, and did not happen:", missing),
        ...list("The plugin dropped:", said),
        "Keep a value with renamedFrom or migrate(). Pass a line to the matcher only if migrate() is meant to do that.",
      ].join("\n"),
  };
}
