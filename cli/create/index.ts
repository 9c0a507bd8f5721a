import { randomBytes } from "node:crypto";
import { cp, mkdir, readdir, readFile, realpath, rename, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { loadProject } from "../../builder/config/load.js";
import { generate } from "../../builder/generate.js";
import { UserError } from "../../common/errors.js";
import { temporaryPath } from "../../common/files.js";
import { packagePath } from "../../common/package.js";
import { trimpotDependency } from "./origin.js";

export interface NewProject {
  readonly template: string;
  readonly name: string;
  readonly vendor: string;
  /** Default: one made of the vendor, the name and a random part. */
  readonly id?: string;
}

/** What the project's own tools are: the versions that Trimpot is tested with. */
const tools = ["@types/node", "typescript", "vitest"];

function slug(text: string, fallback: string): string {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return /[a-z][a-z0-9]*(-[a-z0-9]+)*/.exec(plain.replace(/[^a-z0-9]+/g, "-").slice(0, 24))?.[0] ?? fallback;
}

/** "my-gain" gives "My Gain". */
export function nameFromFolder(dir: string): string {
  const words = basename(dir)
    .split(/[-_\s.]+/)
    .filter(Boolean);
  return words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join(" ") || "My Plugin";
}

/** A folder that holds only a git repository's own data counts as empty. */
export async function checkEmpty(dir: string): Promise<void> {
  const names = await readdir(dir).catch((error: NodeJS.ErrnoException): string[] => {
    if (error.code === "ENOENT") return [];
    throw error.code === "ENOTDIR"
      ? new UserError(`${dir} is a file, or under one. Name a new folder.`)
      : error;
  });
  if (names.some((name) => name !== ".git")) {
    throw new UserError(`${dir} is not empty, so nothing was written. Name a new or an empty folder.`);
  }
}

async function packageJson(name: string, trimpot: string): Promise<string> {
  const own: { devDependencies: Record<string, string> } = JSON.parse(
    await readFile(packagePath("package.json"), "utf8"),
  );
  const versions = { ...Object.fromEntries(tools.map((tool) => [tool, own.devDependencies[tool]])), trimpot };
  const manifest = {
    name: slug(name, "plugin").replace(/^trimpot$/, "trimpot-plugin"),
    private: true,
    type: "module",
    scripts: {
      build: "trimpot build",
      dev: "trimpot dev",
      test: "vitest run --no-cache --testTimeout=600000",
      "install-plugin": "trimpot install",
      typecheck: "tsc && tsc -p ui",
    },
    devDependencies: Object.fromEntries(Object.entries(versions).sort()),
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** Lets clangd understand the engine before the first build has written its compile commands. */
async function prepareClangd(staging: string): Promise<void> {
  const work = join(staging, ".trimpot");
  await generate(await loadProject(staging), join(work, "starter"), { debug: false, page: undefined });
  const includes = ["starter", ...["core", "dsp", "gui"].map((part) => packagePath(part, "include"))];
  await writeFile(
    join(work, "compile_flags.txt"),
    ["-xc++", "-std=c++20", ...includes.map((path) => `-I${path}`), ""].join("\n"),
  );
}

/** Makes a project in `dir`, which is absolute: all of it, or on any error nothing. */
export async function createProject(dir: string, project: NewProject, signal?: AbortSignal): Promise<void> {
  const { template, name, vendor } = project;
  const id =
    project.id ?? `${slug(vendor, "vendor")}.${slug(name, "plugin")}.p${randomBytes(4).toString("hex")}`;
  await checkEmpty(dir);
  const firstMade = await mkdir(dir, { recursive: true });
  const staging = temporaryPath(join(dir, "create"));
  try {
    for (const part of ["common", template])
      await cp(packagePath("templates", part), staging, { recursive: true });
    // npm leaves files of this name out of a package.
    await rename(join(staging, "gitignore"), join(staging, ".gitignore"));

    const configFile = join(staging, "plugin.config.ts");
    const identity: Record<string, string> = { id, name, vendor };
    const config = (await readFile(configFile, "utf8")).replace(
      /^ {2}(id|name|vendor): .*,$/gm,
      (_line, key: string) => `  ${key}: ${JSON.stringify(identity[key])},`,
    );
    await writeFile(configFile, config);
    await prepareClangd(staging);
    const trimpot = await trimpotDependency(await realpath(dir), staging);
    await writeFile(join(staging, "package.json"), await packageJson(name, trimpot));

    signal?.throwIfAborted();
    for (const entry of await readdir(staging)) await rename(join(staging, entry), join(dir, entry));
    await rm(staging, { recursive: true });
  } catch (error) {
    await rm(firstMade ?? staging, { recursive: true, force: true });
    throw error;
  }
}
