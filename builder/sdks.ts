import { readFile } from "node:fs/promises";
import { join } from "node:path";

/** The headers that a build used, and the terms that they bring to the binary. */
export interface Sdk {
  readonly name: string;
  readonly version: string;
  readonly dir: string;
  readonly licence: string;
  /** What the author has to do about the licence, when keeping the notice is not enough. */
  readonly caution?: string;
}

const read = (...parts: string[]): Promise<string> => readFile(join(...parts), "utf8").catch(() => "");

export async function describeClap(dir: string): Promise<Sdk> {
  const header = await read(dir, "clap", "version.h");
  const parts = [...header.matchAll(/#define CLAP_VERSION_(?:MAJOR|MINOR|REVISION) .*?(\d+)\)?\s*$/gm)];
  return { name: "CLAP", version: parts.map((part) => part[1]).join(".") || "unknown", dir, licence: "MIT" };
}

export async function describeVst3(dir: string): Promise<Sdk> {
  const header = await read(dir, "pluginterfaces", "vst", "vsttypes.h");
  const version = /kVstVersionString\s+"VST ([^"]+)"/.exec(header)?.[1];
  const sdk = { name: "VST3", version: version ?? "unknown", dir };
  if (version && version.localeCompare("3.8", "en", { numeric: true }) >= 0)
    return { ...sdk, licence: "MIT" };
  return {
    ...sdk,
    licence: "GPLv3 or Steinberg's agreement",
    caution:
      "You may hand out the .vst3 only under the GPLv3 or a signed agreement with Steinberg.\n" +
      "Set VST3_SDK_ROOT to SDK 3.8 or later to have MIT terms. The .clap is not affected.",
  };
}

export function summarize({ name, version, licence }: Sdk): string {
  return `${name} ${version} (${licence})`;
}
