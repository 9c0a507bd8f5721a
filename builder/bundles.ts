import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { writeIfChanged } from "../common/files.js";
import type { PluginConfig } from "../config/index.js";
import { vst3Categories, vst3ClassId } from "./codegen/identity.js";
import type { Sdk } from "./sdks.js";
import { type TargetName, targets } from "./targets.js";

export const formats = ["clap", "vst3"] as const;
export type Format = (typeof formats)[number];

export interface BundleOptions {
  readonly outDir: string;
  readonly target: TargetName;
  /** CMake's name for the processor. */
  readonly processor: string;
  readonly vst3Sdk: Sdk;
  /** The linked module of each format that is wanted. */
  readonly modules: Partial<Record<Format, string>>;
}

export function fileNameOf(config: PluginConfig, target: TargetName): string {
  return config.name.replace(targets[target].notInFileNames, "_");
}

/** What the factory would say, so that a host can list the plugin without loading it. */
function moduleInfo(config: PluginConfig, sdk: Sdk): string {
  const info = {
    Name: config.name,
    Version: config.version,
    "Factory Info": {
      Vendor: config.vendor,
      URL: config.url ?? "",
      "E-Mail": config.email ?? "",
      Flags: { Unicode: true, "Classes Discardable": false, "Component Non Discardable": false },
    },
    Classes: [
      {
        CID: vst3ClassId(config).toUpperCase(),
        Category: "Audio Module Class",
        Name: config.name,
        Vendor: config.vendor,
        Version: config.version,
        SDKVersion: `VST ${sdk.version}`,
        "Sub Categories": vst3Categories(config),
        "Class Flags": 0,
        Cardinality: 0x7fffffff,
        Snapshots: [],
      },
    ],
  };
  return `${JSON.stringify(info, null, 2)}\n`;
}

/** Lays the modules out as hosts expect them. Each file is replaced by rename, and only if it differs. */
export async function writeBundles(
  config: PluginConfig,
  options: BundleOptions,
): Promise<Record<Format, string>> {
  const { outDir, target, processor, vst3Sdk, modules } = options;
  const name = fileNameOf(config, target);
  const clap = join(outDir, `${name}.clap`);
  const vst3 = join(outDir, `${name}.vst3`);
  if (modules.clap) await writeIfChanged(clap, await readFile(modules.clap), 0o777);
  if (modules.vst3) {
    const binary = join(vst3, "Contents", targets[target].vst3Binary(name, processor));
    await writeIfChanged(binary, await readFile(modules.vst3), 0o777);
    await writeIfChanged(join(vst3, "Contents", "Resources", "moduleinfo.json"), moduleInfo(config, vst3Sdk));
  }
  return { clap, vst3 };
}
