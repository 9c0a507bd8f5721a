import { lstat, readFile, rm, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { listFiles, writeIfChanged } from "../common/files.js";
import type { Format } from "./bundles.js";
import type { BuildResult } from "./index.js";
import { targets } from "./targets.js";
import { placeVst3Presets } from "./vst3-presets.js";

async function copy(from: string, to: string): Promise<void> {
  await writeIfChanged(to, await readFile(from), (await stat(from)).mode);
}

/**
 * Copies a build to where hosts look for this user's plugins and presets. Every file arrives by rename, so a
 * DAW that has the old one loaded keeps it, and a scan never sees half a binary.
 */
export async function installBuild(
  built: BuildResult,
): Promise<Record<Format, string> & { vst3Presets: string | undefined }> {
  const folders = targets[built.target].installFolders();
  const clap = join(folders.clap, basename(built.clap));
  const vst3 = join(folders.vst3, basename(built.vst3));
  await copy(built.clap, clap);

  // A link left by hand would lead the new files into someone's other folder.
  if ((await lstat(vst3).catch(() => undefined))?.isSymbolicLink()) await rm(vst3);
  for (const file of await listFiles(built.vst3)) await copy(join(built.vst3, file), join(vst3, file));
  return { clap, vst3, vst3Presets: await placeVst3Presets(built.config, built.target, folders.vst3Presets) };
}
