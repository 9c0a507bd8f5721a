import { spawnSync } from "node:child_process";
import { createInterface } from "node:readline/promises";
import { installAdvice, isDebianLike } from "../builder/requirements.js";
import { UserError } from "../common/errors.js";
import { debianPackages } from "./packages.js";
import { succeeds } from "./task.js";

function missingAmong(packages: readonly string[]): string[] {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: dpkg's own format
  const format = "${db:Status-Status} ${Package}\n";
  const { stdout } = spawnSync("dpkg-query", ["--show", "--showformat", format, ...packages], {
    encoding: "utf8",
  });
  const lines = new Set(stdout.split("\n"));
  return packages.filter((name) => !lines.has(`installed ${name}`));
}

async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  try {
    return /^(y(es)?)?$/i.test((await terminal.question(`${question} [Y/n] `)).trim());
  } catch {
    return false;
  } finally {
    terminal.close();
  }
}

/** Installs the Debian packages that a task lacks. It asks first, unless it is root with no terminal. */
export async function setUp(task: keyof typeof debianPackages): Promise<void> {
  const packages = [...new Set(debianPackages[task])].sort();
  if (!isDebianLike()) {
    console.log(`This is not Debian, so nothing is installed for you. ${installAdvice(packages)}\n`);
    return;
  }
  const missing = missingAmong(packages);
  if (missing.length === 0) return;

  console.log(`These Debian packages are needed and not installed:\n  ${missing.join(" ")}`);
  const isRoot = process.getuid?.() === 0;
  if (!(process.stdin.isTTY ? await agrees("Install them now?") : isRoot)) {
    throw new UserError(`Nothing was installed. ${installAdvice(missing)}`);
  }
  const apt = (...args: string[]): boolean =>
    succeeds(isRoot ? "env" : "sudo", ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", ...args]);
  // One unreachable source fails the update, and need not fail the install.
  apt("update");
  if (!apt("install", "--yes", "--no-install-recommends", "-o", "DPkg::Lock::Timeout=120", ...missing)) {
    throw new UserError(`apt-get failed. ${installAdvice(missing)}`);
  }
}
