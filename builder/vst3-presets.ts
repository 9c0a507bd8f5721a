/** The factory presets as `.vstpreset` files, which is how VST3 hosts list them. */
import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { writeIfChanged } from "../common/files.js";
import type { PluginConfig } from "../config/index.js";
import { vst3ClassId } from "./codegen/identity.js";
import { presetJson } from "./codegen/source.js";
import { wrapPreset } from "./shipping/saved-state.js";
import { type TargetName, targets } from "./targets.js";

const containerHeaderBytes = 48;
const stateHeaderBytes = 16;

const u32 = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value: number): Buffer => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const concat = (...parts: (Buffer | string)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
const counted = (text: string): Buffer => concat(u32(Buffer.byteLength(text)), text);

/** Tells our file from the user's, even from one of ours that they have copied or renamed. */
const stampOf = (config: PluginConfig, file: string): string => `${config.id}/factory/${file}`;

/** A header, a wrapped preset (see `core/src/state/state_format.h`), and a list with that one chunk. */
function containerOf(config: PluginConfig, chunk: Buffer): Buffer {
  const header = concat("VST3", u32(1), vst3ClassId(config), u64(containerHeaderBytes + chunk.length));
  return concat(header, chunk, "List", u32(1), "Comp", u64(containerHeaderBytes), u64(chunk.length));
}

/** Hosts make the path from the vendor and the name, with `_` for the characters that VST3 lists. */
function folderOf({ vendor, name }: PluginConfig, target: TargetName): string {
  const legal = (text: string): string =>
    targets[target].folderName(text.replace(/[\\*?/:<>|"]|^\.\.?$/g, "_"));
  return join(legal(vendor), legal(name));
}

/** The files in a folder that an earlier build wrote, and the names of all else. */
async function survey(config: PluginConfig, folder: string): Promise<{ ours: string[]; others: string[] }> {
  const found = { ours: [] as string[], others: [] as string[] };
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const content = entry.isFile() ? await readFile(join(folder, entry.name)).catch(() => null) : null;
    const stamp = counted(stampOf(config, entry.name));
    const at = containerHeaderBytes + stateHeaderBytes;
    const isOurs = content?.subarray(at, at + stamp.length).equals(stamp);
    found[isOurs ? "ours" : "others"].push(entry.name);
  }
  return found;
}

/**
 * Makes the plugin's folder under `root` hold this build's factory presets and no earlier build's. Every other
 * file stays as it is, and a preset whose name is taken gets a number. Gives the folder, if there are presets.
 */
export async function placeVst3Presets(
  config: PluginConfig,
  target: TargetName,
  root: string,
): Promise<string | undefined> {
  const folder = join(root, folderOf(config, target));
  const { ours, others } = await survey(config, folder);
  // Windows's rules hold everywhere: presets travel, and Ardour cannot load one with a colon in its name.
  const folded = (file: string): string => file.normalize().toUpperCase();
  const taken = new Set(others.map(folded));
  const files = new Map<string, Buffer>();
  for (const [name, preset] of Object.entries(config.presets ?? {})) {
    const stem = name.replace(targets.windows.notInFileNames, "_");
    let file = `${stem}.vstpreset`;
    for (let number = 2; taken.has(folded(file)); number++) file = `${stem} (${number}).vstpreset`;
    taken.add(folded(file));
    const chunk = wrapPreset(stampOf(config, file), name, presetJson(config, preset));
    files.set(file, containerOf(config, chunk));
  }

  // The old go first, since a name that changed only in case may be the same file.
  for (const file of ours) if (!files.has(file)) await rm(join(folder, file), { force: true });
  for (const [file, content] of files) await writeIfChanged(join(folder, file), content);
  return files.size > 0 ? folder : undefined;
}
