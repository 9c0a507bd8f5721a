import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isCheckout } from "../common/package.js";
import { addonVariables } from "./addon.js";
import { nativeSources, shortHash } from "./cache.js";
import { build, configure, type Tree } from "./cmake.js";
import { withLock } from "./lock.js";
import type { BuildControl } from "./progress.js";
import { missingError, type Requirement, requirements } from "./requirements.js";
import { defaultTarget } from "./targets.js";
import type { Toolchain } from "./toolchain.js";

/** What cmake/Manifest.cmake wrote: the things found, and `target:<name>` for each target's file. */
export type Manifest = ReadonlyMap<string, string>;

/** The system libraries, by the manifest key that says where each is, or its version. */
export const libraries = {
  CLAP_DIR: requirements.clap,
  VST3_DIR: requirements.vst3,
  JSON_DIR: () => requirements.json,
  HAS_WEBVIEW: () => requirements.webview,
  HAS_SNDFILE: () => requirements.sndfile,
} as const satisfies Record<string, () => Requirement>;

export type Library = keyof typeof libraries;

/** Trimpot's own CMake project, in the per-user cache. */
export interface Framework {
  readonly sourceDir: string;
  readonly buildDir: string;
  readonly manifest: Manifest;
}

export interface FrameworkRequest {
  /** The CMake targets to build. */
  readonly targets: readonly string[];
  readonly needs: readonly Library[];
  /** What to call the work while it runs. */
  readonly step: string;
  /** Add a checkout's tests and benchmarks to the tree, unless it has `targets` without them. They then stay. */
  readonly tests?: boolean;
  /** Add the Node addon to the tree, as `tests` also does. It then stays. */
  readonly addon?: boolean;
  /** Look for the system's libraries again. */
  readonly refresh?: boolean;
}

async function readManifest(buildDir: string): Promise<Manifest> {
  const text = await readFile(join(buildDir, "manifest.txt"), "utf8").catch(() => "");
  return new Map([...text.matchAll(/^(.+?)=(.*)$/gm)].map(([, key = "", value = ""]) => [key, value]));
}

export async function buildFramework(
  toolchain: Toolchain,
  request: FrameworkRequest,
  control: BuildControl,
): Promise<Framework> {
  const { sourceDir, cacheDir } = await nativeSources();
  const folder = join(cacheDir, `${toolchain.variant}-${shortHash(toolchain.identity)}`);
  const buildDir = join(folder, "build");

  return withLock(folder, control, async (lock) => {
    let manifest = await readManifest(buildDir);
    const lacking = (): Library[] => request.needs.filter((library) => !manifest.has(library));
    const complete =
      request.targets.length > 0 && request.targets.every((name) => manifest.has(`target:${name}`));
    const tests = manifest.has("BUILD_TESTS") || (request.tests === true && !complete);
    const addon = toolchain.target === defaultTarget && (tests || request.addon === true);
    const variables = {
      TRIMPOT_BUILD_TESTS: tests ? "ON" : "OFF",
      TRIMPOT_WERROR: isCheckout && process.env.CI ? "ON" : "OFF",
      TRIMPOT_NODE: process.execPath,
      ...(await addonVariables(folder, addon)),
    };
    const tree: Tree = { sourceDir, buildDir, toolchain, variables, lock };

    await configure(tree, control, request.refresh || lacking().length > 0);
    manifest = await readManifest(buildDir);
    if (lacking().length > 0) throw missingError(lacking().map((library) => libraries[library]()));
    if (request.targets.length > 0) await build(tree, request.targets, request.step, control);
    return { sourceDir, buildDir, manifest: await readManifest(buildDir) };
  });
}
