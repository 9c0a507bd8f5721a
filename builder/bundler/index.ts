/** A page from the author's own bundler: brought up to date, read, and held against the config. */
import { readFile, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { listFiles, writeFileAtomic } from "../../common/files.js";
import { packageRoot } from "../../common/package.js";
import { shortHash } from "../cache.js";
import type { Project } from "../config/load.js";
import { withLock } from "../lock.js";
import { checkPageSize } from "../resources.js";
import type { Page, PageOptions } from "../ui.js";
import { refuseRecursion, runCommand } from "./command.js";
import { stampInputs } from "./inputs.js";
import { comparePage } from "./page-config.js";

const maxChanges = 5;

async function readFolder(folder: string): Promise<Page["files"]> {
  const files = new Map<string, Uint8Array>();
  for (const name of await listFiles(folder).catch((): string[] => [])) {
    files.set(`/${name}`, await readFile(join(folder, name)));
    checkPageSize(files);
  }
  return files;
}

/** Runs the command, unless the folder is still what it made of the same inputs. */
function bundleInto(folder: string, project: Project, options: PageOptions): Promise<Page["files"]> {
  refuseRecursion(project.dir);
  const work = join(project.dir, ".trimpot", "bundler");
  const stampFile = join(work, "stamp.txt");
  // Builds of every mode and target share the folder.
  return withLock(work, options, async () => {
    // Taken first, so that a save during the run causes another.
    const inputs = stampInputs(project);
    const stampOf = (files: Page["files"]): string => `${inputs} ${shortHash(...[...files].flat())}`;
    const stamp = await readFile(stampFile, "utf8").catch(() => "");
    if (inputs && stamp.startsWith(inputs) && !options.shipping) {
      const files = await readFolder(folder);
      if (stamp === stampOf(files)) return files;
    }
    await rm(stampFile, { force: true });
    options.onProgress?.({ step: "Bundling the editor" });
    const writtenAt = async (): Promise<number | undefined> =>
      (await stat(join(folder, "index.html")).catch(() => undefined))?.ctimeMs;
    const before = await writtenAt();
    await runCommand(project, "buildCommand", options);
    // Not an error, since some bundlers leave a file alone that they would not change.
    if (options.shipping && before !== undefined && before === (await writtenAt()))
      options.onWarning?.(
        "Warning: editor.buildCommand left index.html in editor.dist as it was. Does it write there?",
      );
    const files = await readFolder(folder);
    await writeFileAtomic(stampFile, stampOf(files));
    return files;
  });
}

async function predatesConfig(paths: readonly string[], { dir, inputs }: Project): Promise<boolean> {
  const latest = async (files: readonly string[]): Promise<number> =>
    Math.max(...(await Promise.all(files.map(async (file) => (await stat(file)).mtimeMs))));
  const own = inputs.filter((file) => file.startsWith(dir) || !file.startsWith(packageRoot));
  return (await latest(paths)) < (await latest(own));
}

export async function bundlersPage(project: Project, options: PageOptions): Promise<Page> {
  const { dist = "", buildCommand, devUrl } = project.config.editor ?? {};
  const folder = resolve(project.dir, dist);
  const files = await (buildCommand ? bundleInto(folder, project, options) : readFolder(folder));
  const advice = buildCommand
    ? `Make editor.buildCommand, \`${buildCommand}\`, write the page there.`
    : "Run your bundler first, or name its command in editor.buildCommand.";
  if (!files.has("/index.html")) {
    throw new UserError(`plugin.config.ts: editor.dist is "${dist}", which has no index.html. ${advice}`);
  }

  const found = await comparePage(files, project.config);
  const page = (warnings = ""): Page => ({ files, inputs: [], warnings });
  const subject = `The page in ${dist}`;
  if (found.kind === "same") return page();
  if (found.kind === "old") {
    return page(
      `${subject} was built with an older Trimpot, so it cannot tell whether it fits plugin.config.ts. Bundle it again.`,
    );
  }
  let fault = `${subject} is older than plugin.config.ts, and cannot tell whether it still fits. ${advice}`;
  if (found.kind !== "unknown") {
    const more = found.changes.length - maxChanges;
    const changes = found.changes.slice(0, maxChanges).join(", ") + (more > 0 ? `, and ${more} more` : "");
    fault = `${subject} was built against another plugin.config.ts: ${changes}.\n${advice}`;
  } else if (
    !(await predatesConfig(
      [...files.keys()].map((path) => join(folder, path)),
      project,
    ))
  ) {
    return page();
  }
  // A debug build with a dev server shows that server's page, and not this one.
  if (options.shipping || (found.kind === "contract" && !(options.debug && devUrl)))
    throw new UserError(fault);
  return page(fault);
}
