/** Asks `cmake-js` how a Node addon is compiled and linked on this system. */
import { cp, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { writeFileAtomic } from "../common/files.js";
import { dependencyPath, packageDependencies, packageRoot } from "../common/package.js";
import { shortHash } from "./cache.js";
import { defaultTarget, targets } from "./targets.js";

type Variables = Record<string, string>;

/** The part of `cmake-js` that is used here. It has no types of its own. */
interface CmakeJs {
  BuildSystem: new (
    options: Record<string, string | boolean>,
  ) => {
    getCmakeJsIncludeString(): Promise<string>;
    getCmakeJsSrcString(): Promise<string>;
    getCmakeJsLibString(): Promise<string>;
    readonly toolset: { readonly compilerFlags: string[]; readonly linkerFlags: string[] };
  };
}

/** Copies a CMake list of paths into `folder`, since the cache outlives the `node_modules` that they are in. */
async function copyInto(folder: string, list: string): Promise<string> {
  const addonApi = dependencyPath("node-addon-api");
  const copies: string[] = [];
  // A project's path may hold a semicolon, or quotes, which cmake-js drops from one of its answers.
  for (const path of list.split(/;(?=\/|\w:[\\/])/).filter(Boolean)) {
    const copy = join(folder, basename(path));
    await cp(path === addonApi.replaceAll('"', "") ? addonApi : path, copy, {
      recursive: true,
      dereference: true,
    });
    copies.push(copy);
  }
  return copies.join(";");
}

async function askCmakeJs(folder: string): Promise<Variables> {
  const { BuildSystem }: CmakeJs = createRequire(import.meta.url)("cmake-js");
  const { c, cxx } = targets[defaultTarget].compilers();
  // With `binary.napi_versions` in our package.json, it takes Node's headers from npm and downloads nothing.
  const system = new BuildSystem({
    directory: packageRoot,
    out: folder,
    generator: "Ninja",
    cCompilerPath: c,
    cppCompilerPath: cxx,
    noLog: true,
  });
  return {
    CMAKE_JS_INC: await copyInto(folder, await system.getCmakeJsIncludeString()),
    CMAKE_JS_SRC: await copyInto(folder, await system.getCmakeJsSrcString()),
    CMAKE_JS_LIB: await system.getCmakeJsLibString(),
    // Its own command would give these to the whole tree, which also builds what goes into plugins.
    TRIMPOT_ADDON_CXX_FLAGS: system.toolset.compilerFlags.join(" "),
    TRIMPOT_ADDON_LINK_FLAGS: system.toolset.linkerFlags.join(" "),
  };
}

/**
 * The variables for cmake/Addon.cmake, or none until they are first `needed`. They are then kept under
 * `treeFolder`, whose lock the caller holds, so that later builds neither load `cmake-js` nor configure again.
 */
export async function addonVariables(treeFolder: string, needed: boolean): Promise<Variables> {
  // The answer holds paths, so a cache that has been moved asks again.
  const folder = join(treeFolder, `node-${shortHash(treeFolder, JSON.stringify(packageDependencies))}`);
  const file = join(folder, "variables.json");
  const kept = await readFile(file, "utf8").catch(() => undefined);
  if (kept) return JSON.parse(kept);
  if (!needed) return {};
  const variables = await askCmakeJs(folder);
  await writeFileAtomic(file, JSON.stringify(variables));
  return variables;
}
