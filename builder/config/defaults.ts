/** What a config means where it is silent. */
import type { EditorOptions, Layout, PluginConfig, Size } from "../../config/index.js";

export function layoutsOf(config: PluginConfig): readonly Layout[] {
  if (config.audio?.layouts) return config.audio.layouts;
  if (config.kind === "note-effect") return [{ inputs: 0, outputs: 0 }];
  if (config.kind === "instrument") return [{ inputs: 0, outputs: 2 }];
  return [
    { inputs: 2, outputs: 2 },
    { inputs: 1, outputs: 1 },
  ];
}

export function notePorts({ kind = "effect", notes }: PluginConfig): { input: boolean; output: boolean } {
  return { input: notes?.input ?? kind !== "effect", output: notes?.output ?? kind === "note-effect" };
}

export function editorSizes({ width, height, minSize, maxSize }: EditorOptions): { min: Size; max: Size } {
  return {
    min: minSize ?? { width: Math.ceil(width / 2), height: Math.ceil(height / 2) },
    max: maxSize ?? { width: width * 4, height: height * 4 },
  };
}

export function stateVersion(config: PluginConfig): number {
  return config.state?.version ?? 1;
}
