// Trimpot as its users get it. The build benchmark shares this, so it does not import Vitest.
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { packagePath, packageRoot, packageVersion } from "../../common/package.js";
import { type CommandOptions, outputOf } from "../support/command.js";

/** A user's shell has none of what `npm run` and Vitest add to the environment. */
export function userEnvironment(cache: string): NodeJS.ProcessEnv {
  const added = /^(npm_(package|lifecycle|command|config_local_prefix)|VITEST|NODE_ENV$|INIT_CWD$)/;
  return {
    ...Object.fromEntries(
      Object.keys(process.env).flatMap((name) => (added.test(name) ? [[name, undefined]] : [])),
    ),
    PATH: process.env.PATH?.split(":")
      .filter((folder) => !folder.includes("node_modules/.bin"))
      .join(":"),
    TRIMPOT_CACHE_DIR: cache,
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
  };
}

/** Makes a git repository of the checkout's files as they are now, committed or not. */
export async function snapshotRepository(dir: string): Promise<string> {
  const files = await outputOf("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: packageRoot,
  });
  for (const file of files.split("\0")) {
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(dir, file));
  }
  const identity = [
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    [...identity, "commit", "-qm", "Snapshot"],
  ])
    await outputOf("git", args, { cwd: dir });
  return dir;
}

/** Runs `npm pack` in a repository that has nothing installed, and gives the tarball. */
export async function pack(repository: string, into: string, env: NodeJS.ProcessEnv): Promise<string> {
  mkdirSync(into, { recursive: true });
  await outputOf("npm", ["pack", "--pack-destination", into], { cwd: repository, env });
  return join(into, `trimpot-${packageVersion}.tgz`);
}

/** The tutorial's first steps: `create` through npx from a tarball or a git URL, then `npm install`. */
export async function createFrom(
  source: string,
  dir: string,
  template: string,
  { cwd, env }: CommandOptions,
): Promise<string> {
  await outputOf("npx", ["--yes", `--package=${source}`, "trimpot", "create", dir, "--template", template], {
    cwd,
    env,
  });
  await outputOf("npm", ["install"], { cwd: dir, env });
  return dir;
}
