import { chmodSync, existsSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { type Host, readProc } from "./host.js";
import { cornersPage, type StudioOptions, setUpStudio } from "./studio.js";

const studio = setUpStudio();
/** Runs the host as on a system that lets no program make a namespace. */
const wrapper = [
  "bwrap",
  "--dev-bind",
  "/",
  "/",
  "--unshare-user",
  "--disable-userns",
  "--cap-drop",
  "ALL",
] as const;

async function openPainted(options: StudioOptions) {
  const probe = await studio.openProbe("clap", {
    pages: cornersPage,
    env: { PROBE_ORIGIN: "https://example.invalid" },
    ...options,
  });
  await studio.expectCorners(await probe.plugin.size());
  return probe;
}

async function pageHasOwnNetwork(host: Host): Promise<boolean> {
  const networkOf = (pid: number) => readlinkSync(`/proc/${pid}/ns/net`);
  return networkOf(await host.helper("WebKitWebProces")) !== networkOf(host.pid);
}

test("a page that reaches the network has a sandbox, keeps it after a crash, and leaves no record of it", async () => {
  const { host, home, page, plugin } = await openPainted({});
  writeFiles(home, { "song.txt": "mine" });
  const pid = await host.helper("WebKitWebProces");
  expect(await pageHasOwnNetwork(host)).toBe(true);
  expect(readProc(pid, "status")).toMatch(/^Seccomp:\s+2$/m);
  expect(
    ["/etc/passwd", join(home, "song.txt")].map((file) => existsSync(`/proc/${pid}/root${file}`)),
  ).toEqual([true, false]);

  process.kill(pid, "SIGKILL");
  await page.ready(2);
  expect(await pageHasOwnNetwork(host)).toBe(true);
  await plugin.close();
  const left = () => [".flatpak", "webkitgtk"].flatMap((name) => readdirSync(join(home, ".cache", name)));
  await expect.poll(left).toEqual([]);
  expect(host.log).not.toContain("WARNING");
});

test("where the system forbids a sandbox, the page paints without one at the first try", async () => {
  const { host, page } = await openPainted({ wrapper });
  expect(await pageHasOwnNetwork(host)).toBe(false);
  expect(page.states).toEqual(["ready"]);
  expect(host.log).not.toMatch(/bwrap|ERROR/);
});

test("where only WebKit's own sandbox fails, the page paints without one at the second", async () => {
  const folder = writeFiles(temporaryFolder(), { bwrap: "#!/bin/sh\n" });
  chmodSync(join(folder, "bwrap"), 0o755);
  const { host } = await openPainted({
    wrapper: [...wrapper, "--setenv", "PATH", `${folder}:${process.env.PATH}`],
  });
  expect(await pageHasOwnNetwork(host)).toBe(false);
  expect(host.log).toContain("bwrap:");
});
