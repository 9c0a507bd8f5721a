/** Many hosts show no groups, and some find a parameter by its name, so each needs one of its own there. */
import type { ParamInfo } from "../../config/param-info.js";

const maxBytes = 127;

/** As pedalboard compares them: whatever the letter case and the spaces. */
const fold = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim();

function withSuffix(name: string, suffix: string): string {
  const characters = [...name];
  while (Buffer.byteLength(characters.join("") + suffix) > maxBytes) characters.pop();
  return characters.join("") + suffix;
}

/** A name that is shared gets as many of its groups in front as tell it apart, and failing that a number. */
export function hostNames(params: readonly ParamInfo[]): string[] {
  const entries = params.map(({ name, group }) => ({ name, groups: group ? group.split("/") : [] }));
  for (let grew = true; grew; ) {
    grew = false;
    const counts = new Map<string, number>();
    for (const { name } of entries) counts.set(fold(name), (counts.get(fold(name)) ?? 0) + 1);
    for (const entry of entries) {
      const group = counts.get(fold(entry.name)) === 1 ? undefined : entry.groups.pop();
      if (group === undefined) continue;
      entry.name = withSuffix(`${group} ${entry.name}`, "");
      grew = true;
    }
  }
  const taken = new Set(entries.map(({ name }) => fold(name)));
  const numbers = new Map<string, number>();
  return entries.map(({ name }) => {
    let number = (numbers.get(fold(name)) ?? 0) + 1;
    while (number > 1 && taken.has(fold(withSuffix(name, ` ${number}`)))) number++;
    numbers.set(fold(name), number);
    const distinct = number === 1 ? name : withSuffix(name, ` ${number}`);
    taken.add(fold(distinct));
    return distinct;
  });
}
