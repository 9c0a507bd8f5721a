import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { UserError } from "../common/errors.js";
import { temporaryPath } from "../common/files.js";
import { packageRoot } from "../common/package.js";
import { nameLists, releasePath } from "../tests/package/releases.js";
import { setUp } from "./setup.js";

/** Freezes the examples and the public names of a clone's commit, by default this one's, for the slow suite. */
export default async function recordRelease([clone = packageRoot]: string[]): Promise<void> {
  const root = resolve(clone);
  if (!existsSync(join(root, ".git")) || !existsSync(join(root, "node_modules")))
    throw new UserError(`${root} must be a clone of Trimpot in which npm install has run.`);
  const git = (...args: string[]): string => execFileSync("git", args, { cwd: root, encoding: "utf8" });
  if (git("status", "--porcelain")) throw new UserError(`${root} has changes. Commit or remove them first.`);
  const folder = releasePath(git("rev-parse", "--short=7", "HEAD").trim());
  if (existsSync(folder)) throw new UserError(`${folder} exists, and a release is recorded only once.`);
  await setUp("slow");

  const staging = temporaryPath(folder);
  mkdirSync(staging, { recursive: true });
  try {
    for (const file of git("ls-files", "-z", "examples", "tsconfig.base.json").split("\0").filter(Boolean))
      cpSync(join(root, file), join(staging, file));
    for (const [file, readApi] of Object.entries(nameLists))
      writeFileSync(join(staging, file), `${(await readApi(root)).list().join("\n")}\n`);
    renameSync(staging, folder);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  console.log(`Recorded ${folder}`);
}
