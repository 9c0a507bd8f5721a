import { join, resolve } from "node:path";
import { expect } from "vitest";
import { cacheRoot } from "../../builder/cache.js";
import { loadProject } from "../../builder/config/load.js";
import { packagePath } from "../../common/package.js";
import { trimpot } from "../support/command.js";
import { readWithSox, writeWithSox } from "../support/sox.js";
import { type Daw, type InstalledPlugin, type Settings, sampleRate } from "./daw.js";
import { Desktop } from "./desktop.js";
import type { EditorCheck } from "./editor-window.js";

/** Installs a project for a new user. */
export async function install(project: string): Promise<[Desktop, InstalledPlugin]> {
  const desktop = new Desktop();
  const env = { HOME: desktop.home, TRIMPOT_CACHE_DIR: cacheRoot() };
  expect(await trimpot(["install", project], { cwd: packagePath(), env })).toMatchObject({ code: 0 });
  const { name } = (await loadProject(resolve(packagePath(), project))).config;
  return [
    desktop,
    {
      name,
      clap: join(desktop.home, ".clap", `${name}.clap`),
      vst3: join(desktop.home, ".vst3", `${name}.vst3`),
    },
  ];
}

/** Installs a project for a new user, and plays stereo audio through it in a saved and reopened session. */
export async function renderIn(
  daw: Daw,
  project: string,
  settings: Settings,
  input: readonly Float32Array[],
) {
  const [desktop, plugin] = await install(project);
  const path = writeWithSox(join(desktop.work, "in.wav"), input, sampleRate);
  return readWithSox(await daw.render(desktop, plugin, settings, { path, frames: input[0]?.length ?? 0 }));
}

/** Installs a project for a new user, opens its editor, and gives the text in the picture. */
export async function readEditorIn(daw: Daw, project: string, settings: Settings, check: EditorCheck) {
  const [desktop, plugin] = await install(project);
  return daw.openEditor(desktop, plugin, settings, check);
}
