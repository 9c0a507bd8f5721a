import type { WriteStream } from "node:tty";

export function usesColor(stream: WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
}

type Style = Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan", (text: string) => string>;

function styleFor(stream: WriteStream): Style {
  const paint = (on: number, off: number) => (text: string) =>
    usesColor(stream) ? `\x1b[${on}m${text}\x1b[${off}m` : text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}

/** Colours for standard output, which are plain text unless that is a terminal and `NO_COLOR` is unset. */
export const style: Style = styleFor(process.stdout);
/** The same for standard error. */
export const errorStyle: Style = styleFor(process.stderr);
