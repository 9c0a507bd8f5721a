import { readFile, realpath } from "node:fs/promises";
import { join, resolve } from "node:path";
import { UserError } from "../common/errors.js";
import { writeIfChanged } from "../common/files.js";
import type { PluginConfig } from "../config/index.js";
import { refuseRecursion } from "./bundler/command.js";
import { formats as allFormats, type Format, writeBundles } from "./bundles.js";
import { build, configure, type Tree } from "./cmake.js";
import { loadProject } from "./config/load.js";
import { checkLock } from "./config/lock.js";
import { buildFramework } from "./framework.js";
import { checkBuildPath, generate } from "./generate.js";
import { explainLinkError } from "./link-errors.js";
import { withLock } from "./lock.js";
import { describeClap, describeVst3, type Sdk } from "./sdks.js";
import { type TargetName, targets } from "./targets.js";
import { findToolchain, type VariantOptions } from "./toolchain.js";
import { buildPage, type PageOptions } from "./ui.js";

export interface BuildProjectOptions extends VariantOptions, Omit<PageOptions, "debug"> {
  /** Default: both. */
  formats?: readonly Format[];
  /** Default: the project's `dist/`. A sanitized build, which no ordinary host can load, stays in `.trimpot/`. */
  outDir?: string;
}

export interface BuildResult {
  /** The `.clap` file. It exists only if its format was asked for. */
  clap: string;
  /** The `.vst3` folder, likewise. */
  vst3: string;
  config: PluginConfig;
  mode: "release" | "debug";
  target: TargetName;
  /** CMake's name for the processor. */
  processor: string;
  sdks: Record<Format, Sdk>;
  /** The files that were bundled into the editor. */
  editorInputs: readonly string[];
}

/**
 * Builds the plugin in `dir`. Trimpot's libraries go to the per-user cache, and the plugin's own objects to
 * `dir/.trimpot/`. Any number of processes may call this at once. It reads the lock file, and never writes it.
 */
export async function buildProject(dir: string, options: BuildProjectOptions = {}): Promise<BuildResult> {
  const { formats = allFormats, mode = "release" } = options;
  const debug = mode === "debug";
  const [project, toolchain] = await Promise.all([loadProject(resolve(dir)), findToolchain(options)]);
  refuseRecursion(project.dir);
  const { config } = project;
  const { target, variant } = toolchain;
  const work = join(await realpath(project.dir), ".trimpot");
  const folder = checkBuildPath(join(work, variant));
  const generated = join(folder, "generated");

  return withLock(folder, options, async (lock) => {
    const locked = await checkLock(project);
    const page = await buildPage(project, { ...options, debug });
    if (page?.warnings) options.onWarning?.(page.warnings);
    const { sources } = await generate(project, generated, { debug, page, locked });
    if (sources.length === 0 && !config.build?.libraries?.length) {
      throw new UserError(
        `${project.dir} has no engine: put a .cpp file in src/, or list some in build.sources.`,
      );
    }

    const libraries = ["dsp", "core", ...formats, ...(page ? ["gui"] : [])];
    const framework = await buildFramework(
      toolchain,
      {
        targets: libraries.map((name) => `trimpot_${name}`),
        needs: ["CLAP_DIR", "VST3_DIR", "JSON_DIR", ...(page ? (["HAS_WEBVIEW"] as const) : [])],
        step: "Compiling Trimpot (once for all projects)",
      },
      options,
    );
    const found = (key: string): string => framework.manifest.get(key) ?? "";

    const tree: Tree = {
      sourceDir: join(framework.sourceDir, "cmake", "project"),
      buildDir: join(folder, "build"),
      variables: { TRIMPOT_FRAMEWORK_DIR: framework.buildDir, TRIMPOT_GENERATED_DIR: generated },
      toolchain,
      lock,
    };
    await configure(tree, options);
    try {
      await build(
        tree,
        formats.map((format) => `plugin_${format}`),
        `Compiling ${config.name}`,
        options,
      );
    } catch (error) {
      throw explainLinkError(error);
    } finally {
      // clangd is most wanted when the code does not compile.
      await writeIfChanged(
        join(work, "compile_commands.json"),
        await readFile(join(tree.buildDir, "compile_commands.json")),
      );
    }

    const modules = Object.fromEntries(
      formats.map((format) => [format, join(tree.buildDir, `plugin_${format}.module`)]),
    );
    for (const module of Object.values(modules)) await locked.checkEngine(module);

    const sdks = { clap: await describeClap(found("CLAP_DIR")), vst3: await describeVst3(found("VST3_DIR")) };
    const defaultOutDir = options.sanitize
      ? join(folder, "dist")
      : join(project.dir, targets[target].distFolder);
    const processor = found("PROCESSOR");
    const bundles = await writeBundles(config, {
      outDir: resolve(options.outDir ?? defaultOutDir),
      target,
      processor,
      vst3Sdk: sdks.vst3,
      modules,
    });
    return { ...bundles, config, mode, target, processor, sdks, editorInputs: page?.inputs ?? [] };
  });
}
