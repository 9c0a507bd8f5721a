import { join, relative, resolve } from "node:path";
import { type BuildFailure, type BuildOptions, build, formatMessages, type Message } from "esbuild";
import { UserError } from "../common/errors.js";
import { packageAliases } from "../common/package.js";
import { bundlersPage } from "./bundler/index.js";
import type { Project } from "./config/load.js";
import { checkScripts } from "./encoding.js";
import type { BuildControl } from "./progress.js";
import { checkPageSize } from "./resources.js";

/** The editor's page. */
export interface Page {
  /** By their path on the page's origin, such as `/index.html`. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** The files that the bundler read. */
  readonly inputs: readonly string[];
  readonly warnings: string;
}

export interface PageOptions extends BuildControl {
  debug: boolean;
  /** It goes to users, so the author's bundler runs afresh, and any doubt about its page is an error. */
  shipping?: boolean;
  /** `trimpot dev` shows the page, so the plugin can do without one from the author's bundler. */
  servedElsewhere?: boolean;
}

export const editorScript = "/editor.js";
export const editorStyles = "/editor.css";

/** A new project declares their types in `ui/assets.d.ts`. */
export const assetExtensions =
  "aif aiff avif flac gif ico jpeg jpg mp3 mp4 ogg otf png svg ttf wasm wav webm webp woff woff2".split(" ");

/**
 * How an editor with an `entry`, or a generated one, is bundled. Nothing is written: the outputs are named
 * as if in `outdir`, and are `editorScript`, `editorStyles` if there is any CSS, and the assets.
 */
export function editorBuildOptions({ dir, config }: Project, { debug }: { debug: boolean }) {
  const entry = config.editor?.entry;
  const generatedEntry = [
    'import config from "./plugin.config.ts";',
    'import { mountGeneratedEditor } from "trimpot/ui";',
    "mountGeneratedEditor(config);",
  ].join("\n");
  return {
    ...(entry
      ? { entryPoints: [resolve(dir, entry)] }
      : { stdin: { contents: generatedEntry, resolveDir: dir, sourcefile: "generated-editor.js" } }),
    absWorkingDir: dir,
    outdir: join(dir, ".trimpot", "page"),
    entryNames: "editor",
    assetNames: "assets/[name]-[hash]",
    // A host that shows the page itself may serve it under any prefix.
    publicPath: "./",
    alias: packageAliases,
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    target: ["es2022", "safari16", "chrome110"],
    jsx: "automatic",
    minify: !debug,
    sourcemap: debug && "inline",
    define: {
      "process.env.NODE_ENV": JSON.stringify(debug ? "development" : "production"),
      "globalThis.trimpotEmbedded": String(!debug),
    },
    loader: Object.fromEntries(assetExtensions.map((extension) => [`.${extension}`, "file" as const])),
    logLevel: "silent",
  } satisfies BuildOptions;
}

/** The `index.html` for such a bundle. `head` is markup to put before its script. */
export function editorHtml(title: string, { styles, head = "" }: { styles: boolean; head?: string }): string {
  return [
    "<!doctype html>",
    '<html lang="en">',
    "<head>",
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>`,
    ...(head ? [head] : []),
    ...(styles ? [`<link rel="stylesheet" href=".${editorStyles}">`] : []),
    `<script type="module" src=".${editorScript}"></script>`,
    "</head>",
    "<body></body>",
    "</html>\n",
  ].join("\n");
}

async function describe(messages: Message[], kind: "error" | "warning"): Promise<string> {
  return (await formatMessages(messages, { kind, color: false })).join("").trim();
}

async function bundle(project: Project, debug: boolean): Promise<Page> {
  const options = editorBuildOptions(project, { debug });
  const result = await build(options).catch(async (error: BuildFailure) => {
    if (!error.errors) throw error;
    checkScripts(
      project.dir,
      error.errors.map(({ location }) => location?.file),
    );
    throw new UserError(`Bundling the editor failed:\n${await describe(error.errors, "error")}`);
  });
  const files = new Map(
    result.outputFiles.map(({ path, contents }) => [
      `/${relative(options.outdir, path).replaceAll("\\", "/")}`,
      contents,
    ]),
  );
  files.set("/index.html", Buffer.from(editorHtml(project.config.name, { styles: files.has(editorStyles) })));
  const inputs = Object.keys(result.metafile.inputs).map((input) => resolve(project.dir, input));
  checkScripts(project.dir, inputs);
  return { files, inputs, warnings: await describe(result.warnings, "warning") };
}

/** The page to embed, or undefined for a plugin with no editor. */
export async function buildPage(project: Project, options: PageOptions): Promise<Page | undefined> {
  const { editor } = project.config;
  if (!editor) return undefined;
  if (editor.dist && options.servedElsewhere) {
    return { files: new Map([["/index.html", new Uint8Array()]]), inputs: [], warnings: "" };
  }
  if (editor.dist) return bundlersPage(project, options);
  const page = await bundle(project, options.debug);
  checkPageSize(page.files);
  return page;
}
