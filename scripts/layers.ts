/** Holds the source to the table of folders in docs/architecture.md, and the table to the source. */
import { posix } from "node:path";
import ts from "typescript";

const page = "docs/architecture.md";
/** The package's own names, as a project imports them. */
const entries: Readonly<Record<string, string>> = {
  trimpot: "config",
  "trimpot/dsp": "core",
  "trimpot/testing": "testing",
  "trimpot/ui": "web-ui",
};

/** Each folder of the table, in order, with those in its last column. */
function readTable(markdown: string): Map<string, string[]> {
  const rows = markdown.matchAll(/^\| `([\w-]+)\/` \|.*\|(.*)\|$/gm);
  return new Map(
    [...rows].map(([, folder = "", uses = ""]) => [folder, uses.match(/(?<=`)[\w-]+(?=`)/g) ?? []]),
  );
}

const folderOf = (file: string): string => file.split("/")[0] ?? "";

/** The files of this repository that a source file names, each with the position of the name. */
function referencesIn(file: string, text: string, files: readonly string[]): [string, number][] {
  const beside = (name: string): string => posix.join(posix.dirname(file), name);
  if (/\.(c|cpp|h)$/.test(file)) {
    return [...text.matchAll(/^[ \t]*#\s*include\s*["<](.+?)[">]/gm)].flatMap(({ 1: name = "", index }) => {
      const found = files.find((other) => other === beside(name) || other.endsWith(`/include/${name}`));
      return found ? [[found, index]] : [];
    });
  }
  if (!/\.(tsx?|js)$/.test(file)) return [];
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const found = fileName.startsWith(".") ? beside(fileName) : entries[fileName];
    return found ? [[found, pos]] : [];
  });
}

/** What is wrong among all of the repository's `files`, a line for each fault. */
export function layerFaults(files: readonly string[], read: (file: string) => string): string[] {
  const table = readTable(read(page));
  const order = [...table.keys()];
  const faults: string[] = [];
  const used = new Set<string>();

  for (const file of files.filter((file) => file.includes("/"))) {
    const text = /\.(c|cpp|h|tsx?|js)$/.test(file) && read(file);
    const from = folderOf(file);
    // These stand on the product, and nothing in the table may use them.
    if (!text || /^(bench|bin|examples|scripts|templates|tests)$/.test(from)) continue;
    if (!table.has(from)) faults.push(`${file}: ${page} has no row for ${from}/.`);
    for (const [target, position] of referencesIn(file, text, files)) {
      const to = folderOf(target);
      used.add(`${from} ${to}`);
      if (to === from || table.get(from)?.includes(to)) continue;
      const line = text.slice(0, position).split("\n").length;
      faults.push(`${file}:${line}: ${from}/ may not use ${to}/. See the table in ${page}.`);
    }
  }
  for (const [from, uses] of table) {
    if (!files.some((file) => folderOf(file) === from)) faults.push(`${page}: there is no ${from}/.`);
    for (const to of uses) {
      if (!order.slice(0, order.indexOf(from)).includes(to))
        faults.push(`${page}: ${from}/ uses ${to}/, which must then stand above it.`);
      else if (!used.has(`${from} ${to}`)) faults.push(`${page}: nothing in ${from}/ uses ${to}/.`);
    }
  }
  return faults;
}
