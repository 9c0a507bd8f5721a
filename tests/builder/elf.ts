import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";

/** How every 64-bit, little-endian ELF file starts. */
const magic = Buffer.from("\x7fELF\x02\x01\x01", "latin1");

/** A binary and each ELF file that it embeds, as files. What follows one's end does not trouble `nm`. */
export function elfFilesIn(binary: string): string[] {
  const bytes = readFileSync(binary);
  const folder = temporaryFolder();
  const files: string[] = [];
  for (let at = bytes.indexOf(magic); at >= 0; at = bytes.indexOf(magic, at + 1)) {
    const file = join(folder, at === 0 ? "outer" : `embedded-at-${at}`);
    writeFileSync(file, bytes.subarray(at));
    files.push(file);
  }
  return files;
}

async function glibcSymbols(which: "defined" | "undefined", files: readonly string[]) {
  const table = await outputOf("nm", ["-D", `--${which}-only`, ...files]);
  return [...table.matchAll(/(\w+)@+GLIBC_2\.(\d+)/g)].map(([, name = "", minor]) => ({
    name,
    minor: Number(minor),
  }));
}

/**
 * What a file takes from glibc, each with the minor version that first had it. That is the same on every
 * machine. The version that the linker binds is not: a later glibc gives `fmod` a new one, and its headers
 * turn `strtol` into `__isoc23_strtol`.
 */
export async function glibcImports(file: string): Promise<{ name: string; since: number }[]> {
  const loaded = await outputOf("ldd", [file]);
  const glibc = loaded.match(/\/\S*\/(lib[cm]\.so|ld-linux)\S*/g) ?? [];
  const offered = await glibcSymbols("defined", glibc);
  return (await glibcSymbols("undefined", [file])).map(({ name }) => {
    const versions = offered.filter((symbol) => symbol.name === name.replace(/^__isoc23_/, ""));
    return { name, since: Math.min(...versions.map(({ minor }) => minor)) };
  });
}
