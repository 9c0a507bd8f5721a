/**
 * How long a test waits for a condition before it fails. No passing test waits this out, so it is far more
 * than a busy machine needs. It is the default of `expect.poll`, and of Playwright in a page from `newPage`.
 */
export const patienceMs = 2 * 60_000;

/** The same, where a build comes first. That may have to wait for another test's. */
export const buildMs = 15 * 60_000;

/**
 * The time limit for a plugin that is meant to hang. A test does wait this out, but it also applies to the
 * healthy calls before the hang, which take milliseconds.
 */
export const hangSeconds = 5;
