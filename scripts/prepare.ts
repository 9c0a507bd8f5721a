import { existsSync, rmSync } from "node:fs";
import { UserError } from "../common/errors.js";
import { listFiles } from "../common/files.js";
import { libPath, packagePath } from "../common/package.js";
import { succeeds } from "./task.js";

/** Completes lib/ for `npm pack` and for an install from git: adds the types, and drops what has no source. */
export default async function prepare(): Promise<void> {
  for (const file of await listFiles(libPath())) {
    const stem = file.replace(/\.(d\.ts|js)$/, "");
    if (!["", ".ts", ".tsx"].some((extension) => existsSync(packagePath(stem + extension))))
      rmSync(libPath(file));
  }
  const tsc = packagePath("node_modules", "typescript", "bin", "tsc");
  if (!succeeds(process.execPath, [tsc, "-p", "scripts/declarations.json"])) {
    throw new UserError("The type declarations could not be written.");
  }
}
