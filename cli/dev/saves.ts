/** A bundler may give its temporary files a new name in each run. */
const maxDoubted = 16;

/** Tells an author's saves from the files that a bundler writes as it runs, which must not start it for ever. */
export class Saves {
  readonly #known = new Set<string>();
  readonly #doubted = new Set<string>();

  /** A file that has only ever changed during a run gets the benefit of the doubt once after each save. */
  includes(path: string, isDuringRun: boolean): boolean {
    if (!isDuringRun) this.#known.add(path);
    if (this.#known.has(path)) this.#doubted.clear();
    else if (this.#doubted.has(path) || this.#doubted.size >= maxDoubted) return false;
    else this.#doubted.add(path);
    return true;
  }
}
