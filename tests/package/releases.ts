import { readdirSync } from "node:fs";
import { packagePath } from "../../common/package.js";
import { cppApi } from "./names/cpp.js";
import { typeScriptApi } from "./names/typescript.js";

/** The folder of one release, or of all. `npm run record-release` writes them, and nothing else may. */
export const releasePath = (...parts: string[]): string =>
  packagePath("tests", "package", "releases", ...parts);

export const releases = (): string[] => readdirSync(releasePath());

/** What reads a checkout's public names, by the file of a release that lists them. */
export const nameLists = { "typescript-names.txt": typeScriptApi, "cpp-names.txt": cppApi } as const;
