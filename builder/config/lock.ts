/** `plugin.lock.json`: what users' saved projects rely on, so that a build notices when it would break them. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../common/errors.js";
import type { PluginConfig } from "../../config/index.js";
import { describeParams, type ParamInfo } from "../../config/param-info.js";
import { vst3ClassId } from "../codegen/identity.js";
import { layoutsOf, stateVersion } from "./defaults.js";
import type { Project } from "./load.js";
import { type Change, changesOf, pathFinder, type Recorded, renameMistakes } from "./lock-changes.js";
import { type Entry, type Lock, lockName, readLock, writeLock } from "./lock-file.js";

/** The project's folder for what is kept of each release. */
export const shippedFolder = "shipped";

/** `trimpot/engine.h` puts it into a binary. */
const migrateMark = "trimpot: this engine overrides migrate";
const maxListed = 20;

type Subject = Pick<Project, "dir" | "config">;

function paramEntry(info: ParamInfo, config: PluginConfig, was: Entry | undefined): Entry {
  const { id, key, type, min, max, skew, labels, modulation, unit } = info;
  if (type === "choice") return { id, type, choices: labels.map((label) => label.text) };
  if (type === "bool") return { id, type };
  // Rounded, so that another engine's logarithm is no change. JSON has no -0.
  const rounded = skew === "log" ? skew : Number(skew.toPrecision(10));
  const entry = { id, type, min: min + 0, max: max + 0, skew: rounded, ...(unit ? { unit } : {}) };
  const declared = config.params?.[key];
  if (declared?.type !== "float") return entry;
  // Hosts store automation in the range that they were given, and no migration reaches that.
  const usual = skew !== 1 && modulation === "none" ? "normalized" : "plain";
  return { ...entry, clapRange: declared.clapRange ?? (was ? (was.clapRange ?? "plain") : usual) };
}

function entriesOf(config: PluginConfig, shipped: readonly Recorded[]): Record<string, Entry> {
  const byId = new Map(shipped.map((was) => [was.id, was]));
  const entries: Record<string, Entry> = {};
  for (const info of describeParams(config)) {
    if (!info.readOnly) entries[`params.${info.key}`] = paramEntry(info, config, byId.get(info.id));
  }
  for (const [key, type] of Object.entries(config.state?.fields ?? {}))
    entries[`state.fields.${key}`] = { type };
  for (const { inputs, outputs } of layoutsOf(config)) entries[`audio.layouts.${inputs}in${outputs}out`] = {};
  for (const side of ["sidechains", "extraOutputs"] as const) {
    for (const [position, [key, { channels }]] of Object.entries(config.audio?.[side] ?? {}).entries()) {
      entries[`audio.${side}.${key}`] = { position, channels };
    }
  }
  return entries;
}

function recordedIn(lock: Lock | undefined, kind: "binding" | "provisional"): Recorded[] {
  return Object.entries(lock?.entries ?? {})
    .filter(([, { provisional }]) => kind === (provisional ? "provisional" : "binding"))
    .map(([path, { provisional: _, ...entry }]) => ({
      path,
      stateVersion: lock?.stateVersion ?? 1,
      ...entry,
    }));
}

/** A heading and its list, or nothing for an empty list. */
function section(heading: string, all: readonly string[]): string[] {
  const items = [...new Set(all)];
  const more = items.length > maxListed ? [`…and ${items.length - maxListed} more`] : [];
  const lines = [...items.slice(0, maxListed), ...more].map(
    (item) => `  - ${item.replaceAll("\n", "\n    ")}`,
  );
  return items.length > 0 ? [[heading, ...lines].join("\n")] : [];
}

function refusal({ dir, config }: Subject, changes: readonly Change[]): UserError {
  const explain = (change: Change): string => {
    const raise = `state.version to ${change.stateVersion + 1}`;
    if (change.kind === "mistake") return `${change.what}.\n${change.advice}`;
    if (change.kind === "upset") return `${change.what}.\n${change.effect}\nTo go ahead, set ${raise}.`;
    const convert =
      stateVersion(config) > change.stateVersion
        ? "Or override migrate() in the engine, and convert it there: a higher state.version alone converts nothing."
        : `Or set ${raise}, and convert it in the engine's migrate().`;
    return `${change.what}.\n${change.advice}\n${convert}`;
  };
  // An older lock file does not say whether the plugin has shipped.
  const mayBeUnused = !existsSync(join(dir, shippedFolder));
  return new UserError(
    [
      ...section("plugin.config.ts has changes that would break saved projects:", changes.map(explain)),
      ...(mayBeUnused
        ? [`Only if nobody has ever had this plugin, you may delete ${lockName} instead.`]
        : []),
      "See docs/evolving.md in Trimpot's manual.",
    ].join("\n"),
  );
}

function* identityMistakes(old: Lock, config: PluginConfig): Generator<Change> {
  const mistake = { kind: "mistake", stateVersion: old.stateVersion } as const;
  if (old.id !== config.id) {
    const advice =
      "Change it back: hosts find the plugin by it. " +
      `A copy that is to be another plugin starts without ${lockName} and ${shippedFolder}/.`;
    yield { ...mistake, what: `id was "${old.id}", and is now "${config.id}"`, advice };
  }
  if (old.stateVersion > stateVersion(config)) {
    const what = `state.version was ${old.stateVersion}, and is now ${stateVersion(config)}`;
    yield { ...mistake, what, advice: "Change it back: a plugin refuses state that is newer than itself." };
  }
}

/** Compares the config with the lock file, and throws if no engine could make up for the difference. */
async function review(project: Subject) {
  const { dir, config } = project;
  const old = await readLock(dir);
  const release = recordedIn(old, "binding");
  const earlier = old?.earlier ?? [];
  const entries = entriesOf(config, [...earlier, ...release]);
  const mistakes = [
    ...(old && release.length > 0 ? identityMistakes(old, config) : []),
    ...renameMistakes(release, earlier, entries, config),
  ];
  if (mistakes.length > 0) throw refusal(project, mistakes);

  const fresh = changesOf(release, entries, config);
  // Hosts have been through the rest already, but every release's values must still arrive.
  const changes = [...fresh, ...changesOf(earlier, entries, config).filter(({ kind }) => kind !== "upset")];
  const stops = changes.filter((c) => c.kind === "mistake" || c.stateVersion >= stateVersion(config));
  if (stops.length > 0) throw refusal(project, stops);
  return { old, release, earlier, entries, fresh, losses: changes.filter(({ kind }) => kind === "loss") };
}

type Review = Awaited<ReturnType<typeof review>>;

function warningsOf(config: PluginConfig, { old, release, earlier, entries, fresh }: Review): string[] {
  const pathNow = pathFinder(config);
  const carriedOn = new Set(release.map(({ path }) => pathNow(path)));
  const returned = earlier.map(({ path }) => pathNow(path)).filter((to) => entries[to] && !carriedOn.has(to));
  const unshipped = recordedIn(old, "provisional");
  const trials = [
    ...(old && release.length === 0 ? identityMistakes(old, config) : []),
    ...renameMistakes(unshipped, [], entries, config),
    ...changesOf(unshipped, entries, config),
  ];
  return [
    ...section(
      "Warning: saved values are lost here, unless the engine's migrate() converts them:",
      fresh.flatMap((change) => (change.kind === "loss" ? [`${change.what}.`] : [])),
    ),
    ...section("Warning: users of what has shipped will notice:", [
      ...fresh.flatMap((change) => (change.kind === "upset" ? [`${change.what}.\n${change.effect}`] : [])),
      ...returned.map((path) => `${path} was in an earlier release, and gets what was saved for it then.`),
    ]),
    ...section(
      "Warning: this has not shipped, but projects that were saved with your own builds may open differently:",
      trials.map(({ what }) => `${what}.`),
    ),
  ];
}

/** What the lock file settles that the config leaves open. */
export interface Locked {
  /** The keys of the parameters that CLAP hosts see from 0 to 1. */
  readonly normalizedInClap: ReadonlySet<string>;
  /** Throws if saved values are left to a `migrate`, and the engine in this binary has none. */
  checkEngine(binary: string): Promise<void>;
}

/** Throws if the config would break what has shipped. It writes nothing. */
export async function checkLock(project: Subject): Promise<Locked> {
  const { entries, losses } = await review(project);
  const keys = Object.keys(project.config.params ?? {});
  return {
    normalizedInClap: new Set(keys.filter((key) => entries[`params.${key}`]?.clapRange === "normalized")),
    async checkEngine(binary) {
      if (losses.length > 0 && !(await readFile(binary)).includes(migrateMark))
        throw refusal(project, losses);
    },
  };
}

/**
 * Records a config that has been built, and gives the warnings about it. As `"provisional"` it only adds to what has
 * shipped; as `"binding"` it is what has shipped. A file that says so already is left alone, whatever its format.
 */
export async function recordLock(project: Subject, kind: "provisional" | "binding"): Promise<string[]> {
  const { dir, config } = project;
  const found = await review(project);
  const { old, release, earlier, entries } = found;
  const entryOf = ({ path: _, stateVersion: __, ...entry }: Recorded): Entry => entry;
  const lock: Lock = {
    id: config.id,
    vst3ClassId: vst3ClassId(config),
    stateVersion: (kind === "provisional" && release[0]?.stateVersion) || stateVersion(config),
    entries,
    earlier,
  };
  if (kind === "binding") {
    const isSuperseded = (was: Recorded): boolean => {
      // Older formats have no unit, which is no change.
      const unit = was.unit ?? entries[was.path]?.unit;
      return !isDeepStrictEqual({ ...entryOf(was), ...(unit ? { unit } : {}) }, entries[was.path]);
    };
    lock.earlier = [
      ...earlier,
      ...release.filter((was) => !was.path.startsWith("audio.") && isSuperseded(was)),
    ];
  } else {
    lock.entries = Object.fromEntries([
      ...Object.entries(entries).map(([path, entry]) => [path, { ...entry, provisional: true }]),
      ...release.map((was) => [was.path, entryOf(was)]),
    ]);
  }
  if (!isDeepStrictEqual(old, lock)) await writeLock(dir, lock);
  const warnings = warningsOf(config, found);
  if (kind === "provisional" && release.length === 0 && existsSync(join(dir, shippedFolder)))
    warnings.push(
      `Warning: ${shippedFolder}/ has releases that ${lockName} lacks. Restore it from version control.`,
    );
  return warnings;
}
