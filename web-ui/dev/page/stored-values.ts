/** The reference engine's saved values, which a changed config reads as the built plugin would, less `migrate`. */
import { clampValue, describeParams, type ParamInfo } from "../../../config/param-info.js";
import type { PluginConfig } from "../../../config/plugin.js";
import { choiceRenames, paramRenames } from "../../../config/renames.js";

export interface StoredValues {
  values: Record<string, number>;
  /** The text of each choice, since its position may change. */
  choices?: Record<string, string> | undefined;
}

export function choiceTexts(
  params: readonly ParamInfo[],
  values: StoredValues["values"],
): Record<string, string> {
  const choices = params.filter(({ type }) => type === "choice");
  return Object.fromEntries(
    choices.map((info) => [info.key, info.labels[values[info.key] ?? 0]?.text ?? ""]),
  );
}

/** The values by today's keys, and the keys whose values could not be kept. */
export function restoreValues(
  config: PluginConfig,
  { values, choices }: StoredValues,
): { values: Map<string, number>; dropped: string[] } {
  const params = new Map(describeParams(config).map((info) => [info.key, info]));
  const renames = paramRenames(config);
  const texts = new Map(Object.entries(choices ?? {}));
  const restored = { values: new Map<string, number>(), dropped: [] as string[] };
  for (const [key, number] of Object.entries(values)) {
    const info = params.get(renames.get(key) ?? key);
    const text = texts.get(key);
    const wanted = text && (choiceRenames(config.params?.[info?.key ?? key]).get(text) ?? text);
    const isBarePosition = !wanted && choices && info?.type === "choice";
    const value = wanted ? info?.labels.find((label) => label.text === wanted)?.value : number;
    const kept = info && value !== undefined && !isBarePosition ? clampValue(info, value) : undefined;
    if (info && kept !== undefined) restored.values.set(info.key, kept);
    if (kept === undefined || kept !== value) restored.dropped.push(key);
  }
  return restored;
}
