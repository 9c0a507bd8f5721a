/** Tells an author's saves from the files that a bundler writes as it runs, which must not start it for ever. */
export class Saves {
  readonly #known = new Set<string>();
  #hasDoubted = false;

  /** A file that has only ever changed during a run gets the benefit of the doubt once after each save. */
  includes(path: string, isDuringRun: boolean): boolean {
    if (!isDuringRun) this.#known.add(path);
    const isKnown = this.#known.has(path);
    const counts = isKnown || !this.#hasDoubted;
    this.#hasDoubted = !isKnown;
    return counts;
  }
}
