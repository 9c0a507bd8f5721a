import { existsSync } from "node:fs";
import { cp, mkdir, readFile, rm } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { run } from "../../builder/process.js";
import { UserError } from "../../common/errors.js";
import { isCheckout, packagePath, packageRoot, packageVersion } from "../../common/package.js";

/** Where npm got this copy of Trimpot, by its record in the `node_modules` that holds it. */
async function recordedOrigin(): Promise<string | undefined> {
  const modules = dirname(packageRoot);
  const record = await readFile(join(modules, ".package-lock.json"), "utf8").catch(() => "{}");
  const { packages }: { packages?: Record<string, { resolved?: string }> } = JSON.parse(record);
  const resolved = packages?.[`node_modules/${basename(packageRoot)}`]?.resolved;
  return resolved?.startsWith("file:") ? `file:${resolve(dirname(modules), resolved.slice(5))}` : resolved;
}

/** Packs this installed copy, as `npm pack` would, but without running its scripts. */
async function packInto(folder: string, name: string): Promise<void> {
  const contents = join(folder, "package");
  await mkdir(folder, { recursive: true });
  await cp(packageRoot, contents, {
    recursive: true,
    filter: (path) => path !== packagePath("node_modules"),
  });
  const { ok, output } = await run("tar", ["-czf", name, "package"], { cwd: folder });
  await rm(contents, { recursive: true });
  if (!ok) throw new UserError(`Cannot pack Trimpot for the new project:\n${output}`);
}

/**
 * What a new project in `dir` should give as its version of `trimpot`: never a bare version, which npm would
 * look up in a registry. When the origin is unknown or gone, as after a global install, a copy goes into
 * `staging`, where the project's files are being put together.
 */
export async function trimpotDependency(dir: string, staging: string): Promise<string> {
  const origin = isCheckout ? `file:${packageRoot}` : await recordedOrigin();
  if (origin && !origin.startsWith("file:")) return origin;
  const path = origin?.slice(5);
  if (path && existsSync(path)) return `file:${relative(dir, path).replaceAll("\\", "/")}`;
  const tarball = `trimpot-${packageVersion}.tgz`;
  await packInto(join(staging, "vendor"), tarball);
  return `file:vendor/${tarball}`;
}
