/** The scripts that the dev server serves. */
import { randomUUID } from "node:crypto";
import { realpath } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { type BuildFailure, type BuildOptions, build, formatMessages } from "esbuild";
import type { Project } from "../../builder/config/load.js";
import { checkScripts } from "../../builder/encoding.js";
import type { BuildControl } from "../../builder/progress.js";
import { buildPage, type Page } from "../../builder/ui.js";
import { UserError } from "../../common/errors.js";
import { modulePath, packageAliases, packageRoot } from "../../common/package.js";
import { routes } from "../../web-ui/dev/messages.js";

export type Files = ReadonlyMap<string, Uint8Array>;

export interface Worklet {
  /** The name that the script registers. A browser takes each name once, so every bundle has its own. */
  readonly processor: string;
  readonly script: Uint8Array;
  readonly inputs: readonly string[];
}

const hostHtml = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>trimpot dev</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${routes.styles}">
<script type="module" src="${routes.script}"></script>
`;

async function bundle(dir: string, options: BuildOptions) {
  const { outputFiles, metafile } = await build({
    format: "esm",
    ...options,
    absWorkingDir: dir,
    alias: packageAliases,
    bundle: true,
    target: "es2022",
    outdir: "out",
    write: false,
    metafile: true,
    logLevel: "silent",
  }).catch(async (error: BuildFailure) => {
    if (!error.errors) throw error;
    checkScripts(
      dir,
      error.errors.map(({ location }) => location?.file),
    );
    throw new UserError(
      (await formatMessages(error.errors, { kind: "error", color: false })).join("").trim(),
    );
  });
  return {
    output: (ending: string): Uint8Array =>
      outputFiles.find(({ path }) => path.endsWith(ending))?.contents ?? new Uint8Array(),
    inputs: Object.keys(metafile.inputs).map((input) => resolve(dir, input)),
  };
}

const quoted = (text: string): string => JSON.stringify(text);

/** The page around the editor, and its worker. */
export async function bundleHost(): Promise<Files> {
  const { output } = await bundle(packageRoot, {
    entryPoints: { host: modulePath("web-ui/dev/page/main"), worker: modulePath("web-ui/dev/worker/relay") },
  });
  const reporter = await bundle(packageRoot, {
    entryPoints: [modulePath("web-ui/client/preview")],
    format: "iife",
  });
  return new Map([
    ["/", Buffer.from(hostHtml)],
    [routes.script, output("host.js")],
    [routes.styles, output("host.css")],
    [routes.worker, output("worker.js")],
    [routes.reporter, reporter.output(".js")],
  ]);
}

/** The worklet that plays the built plugin, or the one that runs the reference engine in `dir`. */
export async function bundleWorklet(dir: string, kind: "remote" | "reference"): Promise<Worklet> {
  const processor = randomUUID();
  const load = kind === "reference" ? ', () => import("./reference.ts")' : "";
  const entry = `import { register } from ${quoted(modulePath(`web-ui/dev/worklet/${kind}`))};
    register(${quoted(processor)}${load});`;
  const { output, inputs } = await bundle(dir, {
    stdin: { contents: entry, resolveDir: dir },
    sourcemap: "inline",
  });
  return { processor, script: output(".js"), inputs };
}

/** Puts the script that reports errors ahead of all others, so that it hears of one that does not even load. */
export function withReporter(html: Uint8Array): Uint8Array {
  const prologue = /^(\xEF\xBB\xBF)?(\s|<!--[\s\S]*?-->)*(<!doctype[^>]*>)?/i;
  const text = Buffer.from(html).toString("latin1");
  return Buffer.from(text.replace(prologue, `$&<script src="${routes.reporter}"></script>`), "latin1");
}

/** The editor's files as a debug build embeds them, less any that a link brings in from outside the project. */
export async function bundleEditor(project: Project, control: BuildControl): Promise<Page | undefined> {
  const { dist, devUrl } = project.config.editor ?? {};
  if (devUrl) return undefined;
  const page = await buildPage(project, { debug: true, ...control });
  if (!page || !dist) return page;
  const root = (await realpath(project.dir)) + sep;
  const files = new Map<string, Uint8Array>();
  for (const [path, data] of page.files) {
    if ((await realpath(join(resolve(project.dir, dist), path))).startsWith(root)) files.set(path, data);
  }
  if (!files.has("/index.html")) {
    throw new UserError(`editor.dist is "${dist}", and trimpot dev serves nothing outside the project.`);
  }
  return { ...page, files };
}
