/** How a config differs from what the lock file has, and what that does to users. */
import type { Param, PluginConfig } from "../../config/index.js";
import { paramId } from "../../config/param-info.js";
import { choiceRenames, fieldRenames, paramRenames } from "../../config/renames.js";
import type { Entry } from "./lock-file.js";

/** An entry of the lock file, and the last state version that had it. */
export interface Recorded extends Entry {
  readonly path: string;
  readonly stateVersion: number;
}

/** Something that only the config can put right. */
interface Mistake {
  readonly kind: "mistake";
  readonly advice: string;
}

/** Saved values are lost, unless `migrate` converts them. */
interface Loss {
  readonly kind: "loss";
  readonly advice: string;
}

/** Saved values are kept or given up on purpose, but users notice. */
interface Upset {
  readonly kind: "upset";
  readonly effect: string;
}

export type Change = (Mistake | Loss | Upset) & { readonly what: string; readonly stateVersion: number };
type Found = (Mistake | Loss | Upset) & { readonly what: string };

const quote = (value: unknown): string => JSON.stringify(value);
const keyOf = (path: string): string => path.slice(path.lastIndexOf(".") + 1);
const differs = (path: string, trait: keyof Entry, was: Entry, now: Entry): string =>
  `${path}: ${trait} was ${quote(was[trait])}, and is now ${quote(now[trait])}`;

const automationMoves =
  "Automation that hosts have stored for it will give other values, and no migrate() reaches that. " +
  "To avoid it, keep this parameter as it was and add another.";
const automationShifts =
  "Saved choices are kept by their text, but hosts store automation by position, so it will pick other choices. " +
  "In VST3 even a choice at the end does that. To avoid it, keep this list as it was and add another parameter.";
const routingBreaks = "Hosts may not restore the routing of saved projects.";

/** Gives the path that an entry of the lock file has in the config today. */
export function pathFinder(config: PluginConfig): (path: string) => string {
  const moved = (section: string, renames: Map<string, string>): [string, string][] =>
    Array.from(renames, ([old, key]) => [`${section}.${old}`, `${section}.${key}`]);
  const paths = new Map([
    ...moved("params", paramRenames(config)),
    ...moved("state.fields", fieldRenames(config)),
  ]);
  return (path) => paths.get(path) ?? path;
}

function absence(path: string, { state }: PluginConfig): Found {
  const [key, what] = [keyOf(path), `${path} is gone`];
  if (path.startsWith("audio.")) return { kind: "upset", what, effect: routingBreaks };
  const section = path.startsWith("params.") ? "params" : "fields";
  if (state?.dropped?.[section]?.includes(key)) {
    const effect = `Users lose its saved value${section === "params" ? " and its automation" : ""}.`;
    return { kind: "upset", what: `${path} is dropped`, effect };
  }
  const list =
    section === "params" ? "that parameter's renamedFrom" : "that field's list in state.renamedFrom";
  const advice =
    `If it has a new key, put "${key}" at the end of ${list}. ` +
    `If users are meant to lose it, list it in state.dropped.${section}.`;
  return { kind: "loss", what, advice };
}

function* choiceChanges(path: string, was: Entry, now: Entry, p: Param | undefined): Generator<Found> {
  const renames = choiceRenames(p);
  const renamed = (was.choices ?? []).map((text) => renames.get(text) ?? text);
  for (const text of renamed) {
    if (now.choices?.includes(text) || (p?.type === "choice" && p.droppedChoices?.includes(text))) continue;
    const advice =
      `If it has a new text, say so: choicesRenamedFrom: { "New text": ${quote(text)} }. ` +
      "If users are meant to get the default instead, list it in droppedChoices.";
    yield { kind: "loss", what: `${path}: the choice ${quote(text)} is gone`, advice };
  }
  if (quote(renamed) !== quote(now.choices)) {
    yield { kind: "upset", what: differs(path, "choices", was, now), effect: automationShifts };
  }
}

/** Whether every value that could be saved for a parameter or a field still fits. A bool is 0 or 1. */
function fits(path: string, trait: keyof Entry, was: Entry, now: Entry): boolean {
  const keepsMin = (now.min ?? 0) <= (was.min ?? 0);
  const keepsMax = (now.max ?? 1) >= (was.max ?? 1);
  if (trait !== "type") return trait === "min" ? keepsMin : trait !== "max" || keepsMax;
  const isNumeric = path.startsWith("params.") && was.type !== "choice" && now.type !== "choice";
  return isNumeric && was.type !== "float" && keepsMin && keepsMax;
}

function* traitChanges(path: string, was: Entry, now: Entry): Generator<Found> {
  if (was.unit && now.unit && was.unit.toLowerCase() !== now.unit.toLowerCase()) {
    const effect =
      `Saved values keep their numbers, so 5 ${was.unit} opens as 5 ${now.unit}. ` +
      "Unless that is the same, convert them in the engine's migrate().";
    yield { kind: "upset", what: differs(path, "unit", was, now), effect };
  }
  const traits = ["min", "max", "skew", "clapRange", "position", "channels"] as const;
  for (const trait of was.type === now.type ? traits : (["type"] as const)) {
    if (was[trait] === undefined || was[trait] === now[trait]) continue;
    const what = differs(path, trait, was, now);
    if (!fits(path, trait, was, now)) {
      yield { kind: "loss", what: `${what}, which not every saved value fits`, advice: "Change it back." };
    }
    if (!path.startsWith("state.")) {
      yield { kind: "upset", what, effect: path.startsWith("audio.") ? routingBreaks : automationMoves };
    }
  }
}

/** What becomes of each of the entries, when `entries` are the config's. */
export function changesOf(
  recorded: readonly Recorded[],
  entries: Readonly<Record<string, Entry>>,
  config: PluginConfig,
): Change[] {
  const pathNow = pathFinder(config);
  const owners = new Map(Object.entries(entries).map(([path, { id }]) => [id, path]));
  function* follow(was: Recorded): Generator<Found> {
    const path = pathNow(was.path);
    const now = entries[path];
    const owner = was.id === undefined ? undefined : owners.get(was.id);
    if (owner && owner !== path) {
      const advice =
        `If it is the same parameter, put "${keyOf(was.path)}" at the end of its renamedFrom. ` +
        "If not, give it another key.";
      yield { kind: "mistake", what: `${owner} has the id of ${was.path}, and so its automation`, advice };
    } else if (!now) {
      yield absence(was.path, config);
    } else if (was.type === "choice" && now.type === "choice") {
      yield* choiceChanges(path, was, now, config.params?.[keyOf(path)]);
    } else {
      yield* traitChanges(path, was, now);
    }
  }
  return recorded.flatMap((was) =>
    Array.from(follow(was), (found) => ({ ...found, stateVersion: was.stateVersion })),
  );
}

/** Renames that would join two of one release's entries, or give one another id. */
export function* renameMistakes(
  release: readonly Recorded[],
  earlier: readonly Recorded[],
  entries: Readonly<Record<string, Entry>>,
  config: PluginConfig,
): Generator<Change> {
  const pathNow = pathFinder(config);
  const sources = new Map<string, Recorded[]>();
  for (const was of release) sources.set(pathNow(was.path), [...(sources.get(pathNow(was.path)) ?? []), was]);
  for (const [path, [was, other]] of sources) {
    const now = entries[path];
    if (!was || !now) continue;
    const { stateVersion } = was;
    if (other) {
      const what = `${was.path} and ${other.path} are both saved, and ${path} can take only one's value`;
      yield { kind: "mistake", what, advice: "Take the other out of renamedFrom.", stateVersion };
    } else if (was.id !== now.id) {
      const oldest = [was, ...earlier].map((old) => keyOf(old.path)).find((key) => paramId(key) === was.id);
      const what = `${path} no longer has the id of ${was.path}, by which hosts find its automation`;
      const advice = `The first key in renamedFrom gives the id: make it ${oldest ? `"${oldest}"` : "what it was"}.`;
      yield { kind: "mistake", what, advice, stateVersion };
    }
  }
}
