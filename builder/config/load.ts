import { stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { type BuildFailure, build, formatMessages } from "esbuild";
import { UserError } from "../../common/errors.js";
import { suggest } from "../../common/nearest.js";
import { packageAliases } from "../../common/package.js";
import { mapStack } from "../../common/source-map.js";
import { type PluginConfig, param, stream } from "../../config/index.js";
import { checkScripts } from "../encoding.js";
import { checkConfig } from "./check.js";

export interface Project {
  readonly dir: string;
  readonly config: PluginConfig;
  /** The config's file and all that it imports. */
  readonly inputs: readonly string[];
}

async function bundle(dir: string, file: string): Promise<{ code: string; inputs: string[] }> {
  try {
    const { outputFiles, metafile } = await build({
      absWorkingDir: dir,
      entryPoints: [file],
      bundle: true,
      write: false,
      metafile: true,
      sourcemap: "inline",
      sourcesContent: false,
      platform: "node",
      format: "cjs",
      alias: packageAliases,
      define: { "import.meta.url": JSON.stringify(pathToFileURL(file).href) },
      logLevel: "silent",
      // The second of two equal keys would silently replace a parameter.
      logOverride: { "duplicate-object-key": "error" },
    });
    const inputs = Object.keys(metafile.inputs).map((input) => resolve(dir, input));
    checkScripts(dir, inputs);
    return { code: outputFiles[0]?.text ?? "", inputs };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    checkScripts(
      dir,
      errors.map(({ location }) => location?.file),
    );
    const messages = await formatMessages(errors.slice(0, 3), { kind: "error", color: false });
    throw new UserError(`plugin.config.ts does not compile:\n\n${messages.join("").trimEnd()}`);
  }
}

/** The innermost place in the author's own files, and for a misspelt helper, those that exist. */
function describeThrow(error: unknown, code: string, dir: string, file: string): string {
  const stack = mapStack(
    (error as Error | undefined)?.stack ?? "",
    basename(file),
    code,
    (source) => `<${source}>`,
  );
  const ours = dirname(packageAliases.trimpot ?? "");
  const [, source = basename(file), line = ""] =
    [...stack.matchAll(/<(.+)>(:\d+:\d+)/g)].find(([, path = ""]) => dirname(resolve(dir, path)) !== ours) ??
    [];
  const [, helper, member = ""] = /\b(param|stream)\d*\.(\w+) is not a function/.exec(String(error)) ?? [];
  if (!helper) return `${source}${line} threw ${String(error)}`;
  const known = Object.keys(helper === "param" ? param : stream).map((key) => `${helper}.${key}`);
  const typed = `${helper}.${member}`;
  return `${source}${line}: ${typed} does not exist${suggest(typed, known) || `. Use one of ${known.join(", ")}`}`;
}

/** Runs it as a function, not as a module, which Node would keep for good on every reload. */
function evaluate(code: string, dir: string, file: string): unknown {
  const module: { exports: { default?: unknown } } = { exports: {} };
  try {
    const run = compileFunction(code, ["module", "exports", "require"], { filename: file });
    run(module, module.exports, createRequire(file));
  } catch (error) {
    throw new UserError(describeThrow(error, code, dir, file));
  }
  return module.exports.default;
}

/** Reads and checks a project's `plugin.config.ts`. */
export async function loadProject(folder: string): Promise<Project> {
  const dir = resolve(folder);
  const file = join(dir, "plugin.config.ts");
  if (!(await stat(file).catch(() => undefined))?.isFile()) {
    throw new UserError(`There is no plugin.config.ts in ${dir}. Start a project with: trimpot create DIR`);
  }
  const { code, inputs } = await bundle(dir, file);
  return { dir, config: checkConfig(evaluate(code, dir, file)), inputs };
}
