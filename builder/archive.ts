import { cp, mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { UserError } from "../common/errors.js";
import { temporaryPath } from "../common/files.js";
import { fileNameOf } from "./bundles.js";
import type { BuildResult } from "./index.js";
import { authorsNotices, thirdPartyNotices } from "./notices.js";
import { run } from "./process.js";
import { targets } from "./targets.js";
import { placeVst3Presets } from "./vst3-presets.js";

/** Writes a zip beside the plugins: both formats, the presets, how to install them, and the licences. */
export async function writeArchive(dir: string, built: BuildResult, signal?: AbortSignal): Promise<string> {
  const { config, mode, target, processor } = built;
  const version = config.version.replace(targets[target].notInFileNames, "_");
  const name = `${fileNameOf(config, target)}-${version}-${target}-${processor}${mode === "debug" ? "-debug" : ""}`;
  const archive = join(dirname(built.clap), `${name}.zip`);
  const staging = temporaryPath(archive);
  const contents = join(staging, "contents", name);
  try {
    await mkdir(contents, { recursive: true });
    const licences = (await readdir(dir)).filter((file) => /^(licen[sc]e|copying)(\..*)?$/i.test(file));
    for (const path of [built.clap, built.vst3, ...licences.map((file) => join(dir, file))]) {
      await cp(path, join(contents, basename(path)), { recursive: true, dereference: true });
    }
    const notes = targets[target].installNotes(config.editor !== undefined);
    if (await placeVst3Presets(config, target, join(contents, "VST3 Presets"))) {
      notes.push("", ...targets[target].presetNotes);
    }
    await writeFile(
      join(contents, "INSTALL.txt"),
      `${[`${config.name} ${config.version}`, "", ...notes].join("\n")}\n`,
    );
    const notices = await thirdPartyNotices(built, await authorsNotices({ dir, config }));
    await writeFile(join(contents, "THIRD-PARTY-NOTICES.txt"), notices);

    const { ok, output } = await run(
      "cmake",
      ["-E", "tar", "cf", "../archive.zip", "--format=zip", "--", `./${name}`],
      {
        cwd: dirname(contents),
        // Names are marked as UTF-8 only under such a locale.
        env: { LC_ALL: "C.UTF-8" },
        signal,
      },
    );
    if (!ok) throw new UserError(`Cannot write ${archive}:\n${output}`);
    await rename(join(staging, "archive.zip"), archive);
    return archive;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
