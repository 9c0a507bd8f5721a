import { randomBytes } from "node:crypto";
import { mkdir, open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";

/** An unused name beside `path`. It is hidden and has no plugin extension, so that no DAW scans it. */
export function temporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 40)}.${randomBytes(6).toString("hex")}.tmp`);
}

/**
 * Writes a file whole or not at all, creating its folder. The old file is replaced by rename, so a
 * process that has it open or mapped keeps what it had.
 */
export async function writeFileAtomic(path: string, data: string | Uint8Array, mode = 0o666): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = temporaryPath(path);
  try {
    const file = await open(temporary, "wx", mode);
    try {
      await file.writeFile(data);
      await file.datasync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Leaves an equal file untouched, so that nothing that depends on it is rebuilt. Says whether it wrote. */
export async function writeIfChanged(
  path: string,
  data: string | Uint8Array,
  mode?: number,
): Promise<boolean> {
  const old = await readFile(path).catch(() => undefined);
  if (old?.equals(typeof data === "string" ? Buffer.from(data) : data)) return false;
  await writeFileAtomic(path, data, mode);
  return true;
}

/** The files under a folder, sorted, relative to it and with `/` between the parts. Follows links. */
export async function listFiles(folder: string): Promise<string[]> {
  const files: string[] = [];
  for (const name of (await readdir(folder)).sort()) {
    const info = await stat(join(folder, name)).catch(() => undefined);
    if (info?.isFile()) files.push(name);
    else if (info?.isDirectory()) {
      for (const below of await listFiles(join(folder, name))) files.push(`${name}/${below}`);
    }
  }
  return files;
}

/** A path as the user would type it: relative when it is under the working folder. */
export function displayPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith("..") ? path : near || ".";
}
