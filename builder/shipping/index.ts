/** Makes a config binding, and keeps a state and a preset of it for later releases to open. */
import { existsSync } from "node:fs";
import { readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { UserError } from "../../common/errors.js";
import { displayPath, temporaryPath, writeFileAtomic } from "../../common/files.js";
import { fileError } from "../../common/input.js";
import type { Project } from "../config/load.js";
import { checkLock, recordLock, shippedFolder } from "../config/lock.js";
import { targets } from "../targets.js";
import { sampleFiles, sampleOf } from "./sample.js";

export interface Shipped {
  /** Where the state and the preset are. */
  readonly folder: string;
  readonly warnings: readonly string[];
}

/** The version's folder, or a numbered one if that holds another state. */
async function placeFor(first: string, state: Uint8Array): Promise<string> {
  for (let folder = first, number = 2; ; folder = `${first} (${number++})`) {
    const kept = await readFile(join(folder, sampleFiles.state)).catch(() => undefined);
    if (kept?.equals(state) || !existsSync(folder)) return folder;
  }
}

/** It does all of that, or on any error nothing. */
export async function ship(project: Pick<Project, "dir" | "config">): Promise<Shipped> {
  const { dir, config } = project;
  await checkLock(project);
  const sample = sampleOf(config);
  // The folder is checked out on every system.
  const name = targets.windows.folderName(config.version.replace(targets.windows.notInFileNames, "_"));
  const first = join(dir, shippedFolder, name);
  const folder = await placeFor(first, sample.state);
  const isNew = !existsSync(folder);
  const staging = temporaryPath(folder);
  // The outermost thing that this run adds.
  const added = [dirname(folder), folder].find((path) => !existsSync(path));
  try {
    if (isNew) {
      await writeFileAtomic(join(staging, sampleFiles.state), sample.state);
      await writeFileAtomic(join(staging, sampleFiles.preset), sample.preset);
      await rename(staging, folder);
    }
    const warnings = await recordLock(project, "binding");
    if (isNew && folder !== first) {
      warnings.push(
        `Warning: version ${config.version} has shipped before with other settings, so ${displayPath(first)} stays ` +
          "as it is. Raise the version in plugin.config.ts, so that users can tell the two apart.",
      );
    }
    return { folder, warnings };
  } catch (error) {
    for (const path of added ? [staging, added] : [])
      await rm(path, { recursive: true, force: true }).catch(() => {});
    throw error instanceof UserError ? error : fileError("write", displayPath(folder), error);
  }
}
