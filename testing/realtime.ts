import type { NativeViolation } from "./native.js";
import { describeStack, formatStack } from "./stack.js";

/** Something that the plugin did on the audio thread, and must not. */
export interface RealtimeViolation {
  /** `floatMode` means that it left flush-to-zero or another rounding mode on for the host. */
  readonly kind: NativeViolation["kind"];
  /** The C library's function, such as `malloc`. */
  readonly function: string;
  /** How often it happened at this place. */
  readonly count: number;
  /** From the innermost function outward. A debug build gives files and lines. */
  readonly stack: readonly string[];
}

export function toViolation({ frames, ...violation }: NativeViolation): RealtimeViolation {
  let stack: string[] | undefined;
  return {
    ...violation,
    // Looking names up starts programs, so it waits until someone asks.
    get stack() {
      stack ??= describeStack(frames);
      return stack;
    },
  };
}

const verbs = { allocate: "allocated memory", free: "freed memory", lock: "took a lock", sleep: "slept" };
const maxShown = 4;

export function describeViolations(violations: readonly RealtimeViolation[]): string {
  const shown = violations.slice(0, maxShown);
  const parts = shown.map(({ kind, function: name, count, stack }) => {
    const times = count === 1 ? "once" : `${count} times`;
    if (kind === "floatMode") return `It left the CPU's floating-point mode changed, ${times}.`;
    return `It ${verbs[kind]} (${name}) on the audio thread, ${times}:${formatStack(stack)}`;
  });
  if (violations.length > maxShown) parts.push(`There are ${violations.length - maxShown} more places.`);
  const lines = shown.flatMap(({ stack }) => stack);
  if (lines.length > 0 && !lines.some((line) => /:\d+\)$/.test(line))) {
    parts.push("A debug build would give files and lines.");
  }
  return parts.join("\n");
}
