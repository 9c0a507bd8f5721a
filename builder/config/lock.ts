/** `plugin.lock.json`: what users' saved projects rely on, so that a build notices when it would break them. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { UserError } from "../../common/errors.js";
import { writeFileAtomic } from "../../common/files.js";
import type { PluginConfig } from "../../config/index.js";
import { describeParams, type ParamInfo } from "../../config/param-info.js";
import { vst3ClassId } from "../codegen/identity.js";
import { layoutsOf, stateVersion } from "./defaults.js";
import type { Project } from "./load.js";

const fileName = "plugin.lock.json";
/** Format 2 adds `clapRange` to each float parameter. In format 1, all of them were plain. */
const lockFormat = 2;

const lockSchema = z.object({
  format: z.number(),
  id: z.string(),
  vst3ClassId: z.string(),
  stateVersion: z.number(),
  /** By the path in the config. */
  entries: z.record(z.string(), z.looseObject({ clapRange: z.enum(["plain", "normalized"]).optional() })),
});
type Lock = z.infer<typeof lockSchema>;
type Entry = Lock["entries"][string];

function paramEntry(info: ParamInfo, config: PluginConfig, old: Lock | undefined): Entry {
  const { id, key, type, min, max, skew, labels, modulation } = info;
  if (type === "choice") return { id, type, choices: labels.map((label) => label.text) };
  if (type === "bool") return { id, type };
  // Rounded, so that another engine's logarithm is no change.
  const entry = { id, type, min, max, skew: skew === "log" ? skew : Number(skew.toPrecision(10)) };
  const declared = config.params?.[key];
  if (declared?.type !== "float") return entry;
  // Hosts store automation in the range that they were given, and no migration reaches that.
  const was = old?.entries[`params.${key}`];
  const usual = skew !== 1 && modulation === "none" ? "normalized" : "plain";
  return { ...entry, clapRange: declared.clapRange ?? (was ? (was.clapRange ?? "plain") : usual) };
}

function lockOf(config: PluginConfig, old: Lock | undefined): Lock {
  const entries: [string, Entry][] = [];
  for (const info of describeParams(config)) {
    if (!info.readOnly) entries.push([`params.${info.key}`, paramEntry(info, config, old)]);
  }
  for (const [key, type] of Object.entries(config.state?.fields ?? {}))
    entries.push([`state.fields.${key}`, { type }]);
  for (const { inputs, outputs } of layoutsOf(config))
    entries.push([`audio.layouts.${inputs}in${outputs}out`, {}]);
  for (const side of ["sidechains", "extraOutputs"] as const) {
    for (const [position, [key, { channels }]] of Object.entries(config.audio?.[side] ?? {}).entries()) {
      entries.push([`audio.${side}.${key}`, { position, channels }]);
    }
  }
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  const head = { format: lockFormat, id: config.id, vst3ClassId: vst3ClassId(config) };
  return { ...head, stateVersion: stateVersion(config), entries: Object.fromEntries(entries) };
}

/** One line an entry, for small diffs. */
function formatLock({ entries, ...head }: Lock): string {
  const lines = (record: object, indent: string): string =>
    Object.entries(record)
      .map(([key, value]) => `${indent}${JSON.stringify(key)}: ${JSON.stringify(value)}`)
      .join(",\n");
  return `{\n${lines(head, "  ")},\n  "entries": {\n${lines(entries, "    ")}\n  }\n}\n`;
}

async function readLock(path: string): Promise<Lock | undefined> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
  });
  if (!bytes) return undefined;
  const mend = "Restore it from version control, or delete it if the plugin has no users yet.";
  let json: unknown;
  try {
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    json = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (error) {
    throw new UserError(`${fileName} is not valid JSON (${(error as Error).message}). ${mend}`);
  }
  if (Number((json as Partial<Lock> | null)?.format) > lockFormat) {
    throw new UserError(`${fileName} was written by a newer Trimpot. Update Trimpot.`);
  }
  const { data, error } = lockSchema.safeParse(json);
  if (error) throw new UserError(`${fileName} is damaged at "${error.issues[0]?.path.join(".")}". ${mend}`);
  for (const entry of Object.values(data.entries)) {
    if (entry.type === "float") entry.clapRange ??= "plain";
  }
  return data;
}

function* breaks(old: Lock, next: Lock): Generator<string> {
  for (const [path, was] of Object.entries(old.entries)) {
    const now = next.entries[path];
    if (!now) yield `${path} is gone`;
    for (const key of !now ? [] : now.type !== was.type ? ["type"] : Object.keys(was)) {
      const [before, after] = [JSON.stringify(was[key]), JSON.stringify(now?.[key])];
      if (before !== after) yield `${path}: ${key} was ${before}, and is now ${after}`;
    }
  }
}

function refusal(problems: readonly string[], ways: readonly string[]): UserError {
  const unreleased = `If nobody has saved a project with this plugin yet, delete ${fileName}.`;
  const list = (lines: readonly string[]): string => lines.map((line) => `  - ${line}`).join("\n");
  return new UserError(
    `plugin.config.ts has changes that would break saved projects:\n${list(problems)}\n` +
      `Ways forward:\n${list([unreleased, ...ways])}`,
  );
}

/** What the lock file settles that the config leaves open. */
export interface Locked {
  /** The keys of the parameters that CLAP hosts see from 0 to 1. */
  readonly normalizedInClap: ReadonlySet<string>;
}

/** Records the config's ids, ranges and choices, or throws if they no longer fit what is recorded. */
export async function updateLock({ dir, config }: Pick<Project, "dir" | "config">): Promise<Locked> {
  const path = join(dir, fileName);
  const old = await readLock(path);
  const next = lockOf(config, old);
  if (old && old.id !== next.id) {
    throw refusal(
      [`id was "${old.id}", and is now "${next.id}"`],
      ["Change it back: hosts find the plugin by it."],
    );
  }
  if (old && old.stateVersion > next.stateVersion) {
    throw refusal(
      [`state.version was ${old.stateVersion}, and is now ${next.stateVersion}`],
      ["Change it back: a plugin refuses state that is newer than itself."],
    );
  }
  const problems = old?.stateVersion === next.stateVersion ? [...breaks(old, next)] : [];
  if (problems.length > 0) {
    throw refusal(problems, [
      "Change it back, and add a new parameter beside the old one, which can be hidden.",
      `Set state.version to ${next.stateVersion + 1}, and convert old values in the engine's migrate(). ` +
        "That keeps settings, but not automation or routing, which the host stores.",
    ]);
  }
  const text = formatLock(next);
  if (!isDeepStrictEqual(old, JSON.parse(text))) await writeFileAtomic(path, text);
  const keys = Object.keys(config.params ?? {});
  return {
    normalizedInClap: new Set(
      keys.filter((key) => next.entries[`params.${key}`]?.clapRange === "normalized"),
    ),
  };
}
