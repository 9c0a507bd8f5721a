/** Compilers take every source file as UTF-8, and pass on whatever bytes they find in a string. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { UserError } from "../common/errors.js";

/** Strings are matched too, since what looks like a comment inside one is none. */
const stringOrComment =
  /R"(\w*)\([\s\S]*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`|(?<comment>(?<!:)\/\/.*|\/\*[\s\S]*?\*\/)/g;

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === true;

function wideEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) return "UTF-32";
  return /^(fffe|feff|..00..00|00..00..)/.test(start) ? "UTF-16" : undefined;
}

/**
 * A file's text, or an error that names its encoding. A code page cannot be told from its bytes, so none is
 * guessed. In `"code"`, its letters are let through in comments, where they do no harm.
 */
export function readUtf8(dir: string, path: string, kind: "code" | "prose"): string {
  const bytes = readFileSync(path);
  const name = relative(dir, path);
  const wide = wideEncodingOf(bytes);
  if (wide) throw new UserError(`${name} is saved as ${wide}. Save it as UTF-8.`);
  const text = new TextDecoder().decode(bytes);
  if (isUtf8(bytes)) return text;
  const read =
    kind === "code"
      ? text.replace(stringOrComment, (all, _, comment?: string) => comment?.replace(/./g, "") ?? all)
      : text;
  const line = read.split("\n").findIndex((part) => part.includes("\uFFFD")) + 1;
  if (line === 0) return text;
  throw new UserError(
    `${name}:${line} is not UTF-8, but in a code page such as Windows-1252. Save the file as UTF-8.`,
  );
}

/** Checks the files that esbuild has read, or has failed on, but for those of packages. */
export function checkScripts(dir: string, files: readonly (string | undefined)[]): void {
  for (const file of files) {
    if (!file || !/\.([cm]?[jt]sx?|json|css)$/.test(file)) continue;
    const path = resolve(dir, file);
    if (!path.split(sep).includes("node_modules") && isFile(path)) readUtf8(dir, path, "code");
  }
}

/** Checks C and C++ files, and the headers that they include in quotes. */
export function checkNativeSources(
  dir: string,
  sources: readonly string[],
  includeDirs: readonly string[],
): void {
  const files = new Set(
    sources.filter((path) => /\.(c|cc|cpp|cxx|h|hpp)$/.test(path)).map((path) => resolve(path)),
  );
  for (const file of files) {
    for (const [, name = ""] of readUtf8(dir, file, "code").matchAll(
      /^[ \t]*#[ \t]*include[ \t]*"(.+?)"/gm,
    )) {
      const header = [dirname(file), ...includeDirs].map((folder) => resolve(folder, name)).find(isFile);
      if (header) files.add(header);
    }
  }
}
