function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replaced = (row[j] as number) + Number(a[i] !== b[j]);
      next.push(Math.min(replaced, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The name that a typo most likely meant, if any is close. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const scored = names.map((name) => ({
    name,
    distance: editDistance(typed.slice(0, 64).toLowerCase(), name.toLowerCase()),
  }));
  const [best] = scored.sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.min(2, typed.length / 2) ? best.name : undefined;
}

/** The end of a message about an unknown name: a guess at a typo, or at a longer or shorter word, or nothing. */
export function suggest(typed: string, names: readonly string[]): string {
  const guess =
    nearest(typed, names) ??
    names.find((name) => typed.startsWith(name) || (typed.length > 2 && name.startsWith(typed)));
  return guess ? `. Did you mean ${guess}?` : "";
}
