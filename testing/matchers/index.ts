/** Vitest matchers. They import nothing from Vitest at run time, so that the kit also works without it. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { MatcherState } from "vitest";
import { displayPath } from "../../common/files.js";
import { type Audio, frameCount, type Samples } from "../audio.js";
import { compareAudio, describeMismatch, findNonFinite, type Mismatch } from "../compare.js";
import { describeViolations, type RealtimeViolation } from "../realtime.js";
import { fileName, writeFailure, writeWhole } from "./artifacts.js";
import { toOpenPastReleases } from "./releases.js";
import { decodeWav, encodeWav } from "./wav.js";

export interface ToleranceOptions {
  /** The largest error in any one sample, in dBFS. `-Infinity` asks for equal samples. Default: −100. */
  readonly toleranceDb?: number;
}

declare module "vitest" {
  // biome-ignore lint/suspicious/noExplicitAny: it must repeat Vitest's own declaration
  interface Matchers<T = any> {
    /** Compares audio with `__goldens__/<name>.wav` beside the test. The name defaults to the test's. */
    toMatchGolden(name?: string, options?: ToleranceOptions): T;
    toMatchGolden(options: ToleranceOptions): T;
    /** Compares audio with other audio, such as a reference engine's. */
    toNullAgainst(expected: Audio<Samples>, options?: ToleranceOptions): T;
    /** A rendering, or a plugin since it was loaded, never allocated, freed, locked or slept on the audio thread. */
    toBeRealtimeSafe(): T;
    /**
     * A plugin opens the state and the preset of each release in its project's `shipped/` with every value kept, but
     * for what the config drops, and for these changes, which are worded as a failure lists them.
     */
    toOpenPastReleases(changes?: readonly string[]): T;
  }
}

interface Result {
  readonly pass: boolean;
  message(): string;
}

const result = (pass: boolean, ...lines: string[]): Result => ({ pass, message: () => lines.join("\n") });

/** For each run of a test file: the goldens that it has settled, and how many comparisons each test has made. */
const runs = new WeakMap<object, { settled: Set<string>; counts: Map<string, number> }>();

function contextOf(state: MatcherState, matcher: string) {
  const { testPath, currentTestName = "", snapshotState, task } = state;
  if (!testPath || !snapshotState) throw new Error(`${matcher} works only inside a test`);
  const run = runs.get(snapshotState) ?? { settled: new Set(), counts: new Map() };
  runs.set(snapshotState, run);
  const stem = `${basename(testPath).replace(/(\.(test|spec))?\.\w+$/, "")} > ${currentTestName}`;
  /** The test's own name, numbered from its second use of a kind. */
  const nextName = (kind: string): string => {
    const key = [kind, stem, task?.result?.retryCount, task?.result?.repeatCount].join("\0");
    const count = (run.counts.get(key) ?? 0) + 1;
    run.counts.set(key, count);
    return count === 1 ? stem : `${stem} (${count})`;
  };
  const failureFolder = join(dirname(testPath), ".trimpot", "failures", fileName(nextName("comparison")));
  rmSync(failureFolder, { recursive: true, force: true });
  const fail = (
    against: string,
    actual: Audio<Samples>,
    expected: Audio<Samples>,
    mismatch: Mismatch,
  ): string[] => [
    `The audio differs from ${against}.`,
    ...describeMismatch(mismatch, actual.sampleRate),
    ...writeFailure(failureFolder, { test: currentTestName, against, actual, expected, mismatch }),
  ];
  return { folder: dirname(testPath), settled: run.settled, nextName, fail };
}

function requireAudio(value: unknown, matcher: string): Audio<Samples> {
  const { sampleRate, channels } = (value ?? {}) as Partial<Audio<Samples>>;
  const isSamples = (samples: unknown): boolean =>
    /^\[object Float(32|64)Array]$/.test(Object.prototype.toString.call(samples));
  if (typeof sampleRate !== "number" || !Array.isArray(channels) || !channels.every(isSamples)) {
    throw new TypeError(`${matcher} takes audio: { sampleRate, channels }, as render gives it`);
  }
  const audio = { sampleRate, channels };
  if (frameCount(audio) === 0)
    throw new RangeError(`${matcher} was given no samples, which would prove nothing`);
  if (channels.some(({ length }) => length !== frameCount(audio)))
    throw new RangeError(`${matcher} was given channels of different lengths`);
  return audio;
}

function readGolden(path: string): Audio<Samples> | string {
  try {
    return decodeWav(readFileSync(path));
  } catch (error) {
    return (error as Error).message;
  }
}

function toMatchGolden(
  this: MatcherState,
  received: unknown,
  nameOrOptions?: string | ToleranceOptions,
  options?: ToleranceOptions,
): Result {
  if (this.isNot) throw new Error("toMatchGolden cannot be used with not");
  const actual = requireAudio(received, "toMatchGolden");
  const { toleranceDb } = (typeof nameOrOptions === "object" ? nameOrOptions : options) ?? {};
  const { folder, settled, nextName, fail } = contextOf(this, "toMatchGolden");
  const name = typeof nameOrOptions === "string" ? nameOrOptions.replace(/\.wav$/i, "") : nextName("golden");
  const path = join(folder, "__goldens__", `${fileName(name)}.wav`);
  const shown = `the golden ${displayPath(path)}`;
  const golden = existsSync(path) ? readGolden(path) : undefined;
  const mismatch = compareAudio(actual, typeof golden === "object" ? golden : actual, toleranceDb);
  const { snapshotState } = this;
  const mode = snapshotState.snapshotUpdateState;
  // Two formats may share a golden. The second must agree with the first, and never replace it.
  const mayWrite = golden === undefined ? mode !== "none" : mode === "all" && !settled.has(path);
  const nonFinite = findNonFinite(actual);
  if (!nonFinite) settled.add(path);

  if (typeof golden === "object" && !mismatch) return result(true);
  if (mayWrite && !nonFinite) {
    writeWhole(path, encodeWav(actual));
    snapshotState[golden === undefined ? "added" : "updated"].increment(this.task?.id ?? "");
    return result(true);
  }
  const hint = nonFinite
    ? `The audio holds ${nonFinite}, so it cannot become a golden.`
    : mode === "all"
      ? "An earlier test in this file has settled that golden."
      : "If the change is meant, run Vitest with -u.";
  if (typeof golden === "object" && mismatch)
    return result(false, ...fail(shown, actual, golden, mismatch), hint);
  if (golden !== undefined)
    return result(false, `Cannot read ${shown}: ${golden}. Restore it, or run Vitest with -u.`);
  return result(
    false,
    nonFinite
      ? hint
      : `CI does not write goldens, and ${shown} is missing. Run the test locally, and commit it.`,
  );
}

function toNullAgainst(
  this: MatcherState,
  received: unknown,
  other: unknown,
  { toleranceDb }: ToleranceOptions = {},
): Result {
  const [actual, expected] = [requireAudio(received, "toNullAgainst"), requireAudio(other, "toNullAgainst")];
  const nonFinite = findNonFinite(actual) ?? findNonFinite(expected);
  if (this.isNot && nonFinite) throw new RangeError(`The audio holds ${nonFinite}`);
  const mismatch = compareAudio(actual, expected, toleranceDb);
  if (this.isNot) return result(!mismatch, "The audio is the same, within the tolerance.");
  const { fail } = contextOf(this, "toNullAgainst");
  return mismatch ? result(false, ...fail("the expected audio", actual, expected, mismatch)) : result(true);
}

function toBeRealtimeSafe(received: unknown): Result {
  if (typeof received !== "object" || received === null || !("realtimeViolations" in received)) {
    throw new TypeError("toBeRealtimeSafe takes a rendering or a plugin");
  }
  const violations = received.realtimeViolations as readonly RealtimeViolation[] | undefined;
  if (!violations)
    throw new TypeError("toBeRealtimeSafe cannot judge a plugin that was loaded with watchRealtime: false");
  return {
    pass: violations.length === 0,
    message: () =>
      violations.length === 0
        ? "The plugin was realtime safe."
        : `The plugin is not realtime safe.\n${describeViolations(violations)}`,
  };
}

/** Importing `trimpot/testing` in a Vitest test registers these. */
export const matchers = { toMatchGolden, toNullAgainst, toBeRealtimeSafe, toOpenPastReleases };

/** Vitest leaves its `expect` here, which is the running one however many copies of Vitest are installed. */
export function registerMatchers(): void {
  const expect: { extend(added: typeof matchers): void } | undefined = Reflect.get(
    globalThis,
    Symbol.for("expect-global"),
  );
  expect?.extend(matchers);
}
