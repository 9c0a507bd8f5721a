/** Tells whether a page from the author's own bundler holds the project's config as it is now. */
import { posix } from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";
import { libPath } from "../../common/package.js";
import { contractOf } from "../../config/contract.js";
import { describeParams } from "../../config/param-info.js";
import type { PluginConfig } from "../../config/plugin.js";
import { witnessName } from "../../config/witness.js";

export type Comparison =
  | { readonly kind: "same" }
  /** It is from a Trimpot whose pages cannot tell. */
  | { readonly kind: "old" }
  /** It does not get as far as its config outside a browser. */
  | { readonly kind: "unknown" }
  /** With `"contract"` it cannot work, and with `"looks"` it would show what is no longer true. */
  | { readonly kind: "contract" | "looks"; readonly changes: readonly string[] };

/** Every release of `connect` has this message. */
const clientMark = "This page is not inside a plugin";

/** What the controls and `mountEditor` show of a config. */
function looksOf(config: PluginConfig): Record<string, string> {
  const { width, height, background } = config.editor ?? {};
  const parts: [string, unknown][] = [
    ["name", config.name],
    ["presets", config.presets !== undefined],
    ["editor", [width, height, background]],
    ...describeParams(config).map(
      ({ key, name, group, unit, decimals, format, labels, hidden }): [string, unknown] => [
        `params.${key}`,
        [name, group, unit, decimals, format, labels, hidden],
      ],
    ),
  ];
  return Object.fromEntries(parts.map(([path, value]) => [path, JSON.stringify(value)]));
}

function compare(page: PluginConfig, config: PluginConfig): Comparison {
  for (const [kind, partsOf] of [["contract", contractOf] as const, ["looks", looksOf] as const]) {
    const [was, is] = [partsOf(page), partsOf(config)];
    const changes = Object.keys({ ...is, ...was })
      .filter((path) => was[path] !== is[path])
      .map((path) => `${path} ${!was[path] ? "is new" : is[path] ? "has changed" : "is gone"}`);
    if (changes.length > 0) return { kind, changes };
  }
  return { kind: "same" };
}

/** The scripts of a page by path, and those that `index.html` starts, in order. Inline ones get a path. */
function scriptsOf(files: ReadonlyMap<string, Uint8Array>) {
  const text = (path: string): string => new TextDecoder().decode(files.get(path));
  const sources = new Map(
    [...files.keys()].flatMap((path) => (/\.[cm]?js$/.test(path) ? [[path, text(path)]] : [])),
  );
  const tags = text("/index.html").matchAll(/<script\b([^>]*)>([\s\S]*?)<\/script/gi);
  const started = [...tags].map(([, attributes = "", code = ""], i) => {
    const src = /\bsrc\s*=\s*["']?([^"'\s?#]+)/i.exec(attributes)?.[1];
    if (!src) sources.set(`/${i}.inline`, code);
    return src ? posix.resolve("/", src) : `/${i}.inline`;
  });
  return { sources, started: started.filter((path) => sources.has(path)) };
}

/** A module and all that it imports as one plain script, which is all that `node:vm` runs. */
async function link(entry: string, sources: ReadonlyMap<string, string>): Promise<string> {
  const result = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: "esm",
    define: { "import.meta": "ImportMeta" },
    logLevel: "silent",
    plugins: [
      {
        name: "page",
        setup(hooks) {
          hooks.onResolve({ filter: /./ }, ({ path, importer }) => ({
            path: posix.resolve("/", posix.dirname(importer), path.replace(/[?#].*/, "")),
            namespace: "page",
          }));
          hooks.onLoad({ filter: /./ }, ({ path }) => ({
            contents: sources.get(path) ?? "module.exports = {}",
          }));
        },
      },
    ],
  }).catch(() => undefined);
  const code = result?.outputFiles[0]?.text.replace(/^export (\{[^}]*\}|default (?=require_))/m, "");
  return `(async () => {\n${code ?? ""}\n})()`;
}

/**
 * A bundler may have minified, split or inlined the config, and the config may compute its parameters. So
 * the page is run, in a worker with a make-believe browser, until it calls `definePlugin` or `connect`.
 */
export async function comparePage(
  files: ReadonlyMap<string, Uint8Array>,
  config: PluginConfig,
): Promise<Comparison> {
  const { sources, started } = scriptsOf(files);
  const holding = (mark: string): string[] =>
    [...sources].flatMap(([path, code]) => (code.includes(mark) ? [path] : []));
  if (holding(witnessName).length === 0) return { kind: holding(clientMark).length > 0 ? "old" : "same" };

  // The second round is for a config in a chunk that the page loads later.
  const later = [...sources.keys()].filter((path) => sources.get(path)?.includes(config.id));
  let result: Comparison = { kind: "unknown" };
  const workerData = await Promise.all(
    [started, later.filter((path) => !started.includes(path))].map((paths) =>
      Promise.all(paths.map((path) => link(path, sources))),
    ),
  );
  const worker = new Worker(libPath("builder/bundler/sandbox.js"), { workerData, execArgv: [] });
  await new Promise((resolve) => {
    worker.on("message", (json: string) => {
      if (result.kind !== "same") result = compare(JSON.parse(json), config);
      if (result.kind === "same") void worker.terminate();
    });
    // A page that fills the memory has told all that it will.
    worker.on("error", () => {}).on("exit", resolve);
  });
  return result;
}
