/** Reading and writing `plugin.lock.json`. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { UserError } from "../../common/errors.js";
import { writeFileAtomic } from "../../common/files.js";
import { fileError } from "../../common/input.js";

export const lockName = "plugin.lock.json";
/** Format 2 adds `clapRange`, which was plain before. Format 3 adds `unit`, `provisional` and `earlier`. */
const lockFormat = 3;

const version = z.number().int().min(1);
const traits = {
  id: z.number().int().optional(),
  type: z.string().optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  skew: z.union([z.literal("log"), z.number()]).optional(),
  clapRange: z.enum(["plain", "normalized"]).optional(),
  unit: z.string().optional(),
  choices: z.array(z.string()).optional(),
  position: z.number().optional(),
  channels: z.number().optional(),
};
const path = z.string().regex(/^(params|state\.fields|audio\.(layouts|sidechains|extraOutputs))\.\w+$/);

const lockSchema = z.object({
  format: version,
  id: z.string(),
  vst3ClassId: z.string(),
  /** That of the latest release, if there is one. */
  stateVersion: version,
  /** By the path in the config. An entry is of the latest release, or was added by a build since. */
  entries: z.record(path, z.strictObject({ ...traits, provisional: z.literal(true).optional() })),
  /** The parameters and fields of the releases before, where they differed. The oldest come first. */
  earlier: z.array(z.strictObject({ path, stateVersion: version, ...traits })).default([]),
});

export type Lock = Omit<z.infer<typeof lockSchema>, "format">;
export type Entry = Omit<Lock["entries"][string], "provisional">;

/** What an entry must have, to be compared with the config. */
function neededTraits(path: string, { type }: Entry): (keyof Entry)[] {
  if (path.startsWith("audio.")) return path.startsWith("audio.layouts.") ? [] : ["position", "channels"];
  if (path.startsWith("state.")) return ["type"];
  if (type === "float" || type === "int") return ["id", "min", "max", "skew"];
  return type === "choice" ? ["id", "choices"] : ["id", "type"];
}

/** `JSON.parse` would keep the last of two, which a merge of two branches can leave. */
function repeatedPath(text: string): string | undefined {
  const seen = new Set<string>();
  const paths = Array.from(text.matchAll(/(?<!\\)"(\w+\.[\w.]+)"\s*:/g), ([, found = ""]) => found);
  return paths.find((found) => seen.size === seen.add(found).size);
}

export async function readLock(dir: string): Promise<Lock | undefined> {
  const bytes = await readFile(join(dir, lockName)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw fileError("read", lockName, error);
  });
  if (!bytes) return undefined;
  const refusal = (cause: string): UserError =>
    new UserError(`${lockName} ${cause}. Mend it, or restore it from version control.`);
  let text: string;
  let json: unknown;
  try {
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    json = JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw refusal("is neither UTF-8 nor UTF-16");
    throw refusal(`is not valid JSON (${error.message.replace(/\s+/g, " ")})`);
  }
  if (Number((json as { format?: unknown } | null)?.format) > lockFormat) {
    throw new UserError(`${lockName} was written by a newer Trimpot. Update Trimpot.`);
  }
  const { data, error } = lockSchema.safeParse(json);
  if (error) {
    const [issue] = error.issues;
    const stray = issue?.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : [];
    throw refusal(`is damaged at "${[...(issue?.path ?? []), ...stray].join(".")}"`);
  }
  const repeated = repeatedPath(text);
  if (repeated) throw refusal(`has "${repeated}" twice`);

  const { format, ...lock } = data;
  for (const entry of format < 3 ? Object.values(lock.entries) : []) delete entry.provisional;
  for (const [path, entry] of [
    ...Object.entries(lock.entries),
    ...lock.earlier.map((old) => [old.path, old] as const),
  ]) {
    const missing = neededTraits(path, entry).find((trait) => entry[trait] === undefined);
    if (missing) throw refusal(`is damaged: "${path}" has no ${missing}`);
    if (path.startsWith("params.") && !/^(float|int|bool|choice)$/.test(entry.type ?? ""))
      throw refusal(`is damaged: "${path}" has the type "${entry.type}"`);
    if (entry.type === "float") entry.clapRange ??= "plain";
  }
  return lock;
}

/** One line an entry, for small diffs. */
export async function writeLock(dir: string, { entries, earlier, ...head }: Lock): Promise<void> {
  const member = ([key, value]: [string, unknown]): string => `"${key}": ${JSON.stringify(value)}`;
  const block = (lines: readonly string[]): string => `\n    ${lines.join(",\n    ")}\n  `;
  const sorted = Object.entries(entries).sort(([a], [b]) => (a < b ? -1 : 1));
  const members = [
    ...Object.entries({ format: lockFormat, ...head }).map(member),
    `"entries": {${block(sorted.map(member))}}`,
    ...(earlier.length > 0 ? [`"earlier": [${block(earlier.map((old) => JSON.stringify(old)))}]`] : []),
  ];
  await writeFileAtomic(join(dir, lockName), `{\n  ${members.join(",\n  ")}\n}\n`).catch((error) => {
    throw fileError("write", lockName, error);
  });
}
