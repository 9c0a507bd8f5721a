import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import type { NativeFrame } from "./native.js";

const maxLines = 12;

/** Asks binutils, which come with the compiler. One frame gives several lines where calls were inlined. */
function lookUp({ module, offset, symbol }: NativeFrame): string[] {
  const address = `0x${offset.toString(16)}`;
  const place = `${basename(module)}+${address}`;
  // For a system library the nearest exported name is all there is, and it is often the wrong one.
  if (/\.so\.\d/.test(module) && !symbol) return [place];
  const { stdout } = spawnSync("addr2line", ["-Cfi", "-e", module, address], { encoding: "utf8" });
  const lines = (stdout ?? "").trim().split("\n");
  const found: string[] = [];
  for (let i = 0; i + 1 < lines.length; i += 2) {
    const name = lines[i] === "??" ? symbol : lines[i];
    const source = lines[i + 1]?.match(/^(.+:[1-9]\d*)/)?.[1];
    if (name) found.push(`${name} (${source ?? place})`);
  }
  return found.length > 0 ? found : [symbol ? `${symbol} (${place})` : place];
}

/** Functions from the innermost outward, with their files and lines where the binary has them. */
export function describeStack(frames: readonly NativeFrame[]): string[] {
  const lines = frames.slice(0, 2 * maxLines).flatMap(lookUp);
  // The standard library's own layers would push the author's line out of sight.
  const own = lines.filter((line, i) => i === 0 || !/\(\/usr\/(lib\/.*)?include\//.test(line));
  return own.slice(0, maxLines);
}

export function formatStack(lines: readonly string[]): string {
  return lines.map((line) => `\n    in ${line}`).join("");
}
