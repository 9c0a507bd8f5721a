import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import {
  lstat,
  mkdir,
  readdir,
  readFile,
  realpath,
  rename,
  rm,
  stat,
  symlink,
  utimes,
  writeFile,
} from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { UserError } from "../common/errors.js";
import { listFiles, temporaryPath } from "../common/files.js";
import { isCheckout, packagePath, packageRoot, packageVersion } from "../common/package.js";

const unusedForMs = 30 * 24 * 60 * 60 * 1000;
const entryName = /^\d+\.\d+\.\d+.*-[0-9a-f]{12}$/;
const nativeFolders = ["cmake", "core", "dsp", "formats", "gui", "host", "lib/web-ui/bridge"];

export function cacheRoot(): string {
  const { TRIMPOT_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return resolve(
    TRIMPOT_CACHE_DIR || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "trimpot"),
  );
}

export function shortHash(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 12);
}

/** One version of Trimpot's native code, and the cache folder for what is built from it. */
export interface NativeSources {
  readonly sourceDir: string;
  readonly cacheDir: string;
}

async function nativeFiles(): Promise<string[]> {
  const files = ["CMakeLists.txt", "package.json"];
  for (const folder of nativeFolders) {
    for (const file of await listFiles(packagePath(folder))) files.push(`${folder}/${file}`);
  }
  return files;
}

/**
 * A checkout is built where it is, so that Ninja follows its edits. An installed package is copied into
 * the cache under a hash of its contents: every project with that version then shares one build, which
 * outlives any one `node_modules`.
 */
export async function nativeSources(): Promise<NativeSources> {
  if (isCheckout) return { sourceDir: packageRoot, cacheDir: await claimEntry(shortHash(packageRoot)) };

  const files = await Promise.all(
    (await nativeFiles()).map(async (name) => [name, await readFile(packagePath(name))] as const),
  );
  const cacheDir = await claimEntry(shortHash(...files.flat()));
  const sourceDir = join(cacheDir, "source");
  if (!existsSync(sourceDir)) {
    const staging = temporaryPath(sourceDir);
    for (const [name, data] of files) {
      await mkdir(dirname(join(staging, name)), { recursive: true });
      await writeFile(join(staging, name), data);
    }
    await rename(staging, sourceDir).catch(async (error: unknown) => {
      await rm(staging, { recursive: true });
      // Another build may have got there first, with the same files.
      if (!existsSync(sourceDir)) throw error;
    });
  }
  return { sourceDir, cacheDir };
}

/** Marks an entry as in use. Making a new one clears out those that have long been idle. */
async function claimEntry(hash: string): Promise<string> {
  const entry = join(cacheRoot(), `${packageVersion}-${hash}`);
  const now = new Date();
  if (await mkdir(entry, { recursive: true })) {
    for (const name of (await readdir(cacheRoot())).filter((name) => entryName.test(name))) {
      const other = join(cacheRoot(), name);
      const info = await stat(other).catch(() => undefined);
      if (info && now.getTime() - info.mtimeMs > unusedForMs)
        await rm(other, { recursive: true, force: true });
    }
  }
  await utimes(entry, now, now);
  return plainPathTo(entry);
}

/** CMake refuses to generate files under such a path as `/home/me #2`, so it is given a link to it. */
async function plainPathTo(folder: string): Promise<string> {
  if (!/[#;<>"|$]/.test(folder)) return folder;
  const link = join(tmpdir(), `trimpot-cache-${shortHash(folder)}`);
  await symlink(folder, link, "junction").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EEXIST") throw error;
  });
  // The temporary folder is shared, and whoever owns the link decides what code gets loaded.
  const { uid } = await lstat(link);
  if (uid !== (process.getuid?.() ?? uid) || (await realpath(link)) !== (await realpath(folder))) {
    throw new UserError(`CMake cannot build under ${folder}, and ${link} is taken. Set TRIMPOT_CACHE_DIR.`);
  }
  return link;
}
