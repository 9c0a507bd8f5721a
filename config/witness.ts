/** A minifier keeps a string, so this also marks a bundle as one that can tell its config. */
export const witnessName = "trimpot:witness";

/** Hands a page's config to the build, which runs the page to learn it. Anywhere else, nobody listens. */
export function tellWitness(config: object): void {
  Reflect.get(globalThis, witnessName)?.(config);
}
