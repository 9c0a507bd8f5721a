/**
 * The process between Trimpot and a bundler's command. Its channel closes however Trimpot ends, even by
 * SIGKILL, and it then ends the command with all that the command has started.
 */
import { spawn, spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

const graceMs = 1500;
const [command = "", input] = process.argv.slice(2);
const isWindows = process.platform === "win32";

const child = spawn(command, {
  shell: true,
  detached: !isWindows,
  windowsHide: true,
  stdio: [input === "open" ? "pipe" : "ignore", "inherit", "inherit"],
});

/** The process group of `root`, and those that its descendants have made for themselves. */
function groupsUnder(root: number): number[] {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="], {
    encoding: "utf8",
  });
  const rows = (stdout ?? "").split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const groups = new Set([root]);
  for (const group of groups) {
    const members = new Set(rows.filter((row) => row[2] === group).map(([pid]) => pid));
    for (const [, parent, own] of rows) if (own && members.has(parent)) groups.add(own);
  }
  return [...groups];
}

/** Gives the groups that were still there. */
function signalGroups(groups: readonly number[], signal: NodeJS.Signals | 0): number[] {
  return groups.filter((group) => {
    try {
      return process.kill(-group, signal);
    } catch {
      return false;
    }
  });
}

async function endTree(root: number): Promise<void> {
  if (isWindows) {
    if (child.exitCode === null)
      spawnSync("taskkill", ["/pid", `${root}`, "/t", "/f"], { windowsHide: true });
    return;
  }
  let groups = signalGroups(groupsUnder(root), "SIGTERM");
  for (const end = Date.now() + graceMs; groups.length > 0 && Date.now() < end; await sleep(20))
    groups = signalGroups(groups, 0);
  signalGroups(groups, "SIGKILL");
}

const code = await new Promise<number>((resolve) => {
  child.on("exit", (code) => resolve(code ?? 1));
  child.on("error", ({ message }) => process.stderr.write(`${message}\n`, () => resolve(1)));
  for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => resolve(1));
  if (!process.connected) resolve(1);
});
if (child.pid) await endTree(child.pid);
process.exit(code);
