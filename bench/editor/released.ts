import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../builder/process.js";
import { UserError } from "../../common/errors.js";
import { packagePath } from "../../common/package.js";

async function step(cwd: string, command: string, ...args: string[]): Promise<void> {
  const { ok, output } = await run(command, args, { cwd });
  if (!ok) throw new UserError(`${command} ${args.join(" ")} failed:\n${output}`);
}

/** Builds the gain example's CLAP as it was at a commit of this repository, with that commit's own command. */
export async function releasedGain(commit: string): Promise<string> {
  const folder = packagePath("build", "releases", commit);
  if (!existsSync(join(folder, "node_modules"))) {
    mkdirSync(folder, { recursive: true });
    await step(packagePath(), "git", "archive", `--output=${folder}.tar`, commit);
    await step(folder, "tar", "-xf", `${folder}.tar`);
    symlinkSync(packagePath("node_modules"), join(folder, "node_modules"));
  }
  const project = join(folder, "examples", "gain-plugin");
  await step(project, process.execPath, join(folder, "bin", "trimpot.js"), "build");
  return join(project, "dist", "Trimpot Gain.clap");
}
