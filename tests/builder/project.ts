import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { buildTool } from "../../builder/tools.js";
import type { PluginConfig } from "../../config/index.js";
import { outputOf, trimpot } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { readWithSox, writeWithSox } from "../support/sox.js";

export function configSource(config: Partial<PluginConfig> = {}): string {
  const whole = { id: "test.trimpot.build", name: "Level", vendor: "Trimpot", version: "1.2.3", ...config };
  return `import { definePlugin } from "trimpot";\nexport default definePlugin(${JSON.stringify(whole)});\n`;
}

/** An engine whose every output sample is a C++ expression. */
export function engineSource(level: string, preamble = ""): string {
  return `#include "plugin.h"
${preamble}
struct Level final : plugin::Engine {
  void process(const trimpot::Block& block) override {
    for (float* output : block.outputs)
      for (unsigned i = 0; i < block.frames; ++i) output[i] = ${level};
  }
};
TRIMPOT_ENGINE(Level)
`;
}

/** A project outside the checkout, with no node_modules, under an awkward path. */
export function makeProject(files: Record<string, string | Uint8Array> = {}): string {
  return writeFiles(temporaryFolder(awkwardName), {
    "plugin.config.ts": configSource(),
    "src/engine.cpp": engineSource("0.25f"),
    ...files,
  });
}

export function vst3Binary(bundle: string): string {
  const folder = readdirSync(join(bundle, "Contents")).find((name) => name.endsWith("-linux")) ?? "";
  return join(bundle, "Contents", folder, `${basename(bundle, ".vst3")}.so`);
}

export async function probeModule(binary: string) {
  return JSON.parse(await outputOf(await buildTool("trimpot_module_probe"), [binary]));
}

/** The first sample that a built plugin puts out, by `trimpot render`. */
export async function levelOf(plugin: string): Promise<number | undefined> {
  const folder = temporaryFolder();
  const input = writeWithSox(join(folder, "in.wav"), [new Float32Array(64), new Float32Array(64)]);
  const { code, stderr } = await trimpot(["render", plugin, input, join(folder, "out.wav")]);
  if (code !== 0) throw new Error(stderr);
  return readWithSox(join(folder, "out.wav"))[0]?.[0];
}
