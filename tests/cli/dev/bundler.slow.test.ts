import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { Saves } from "../../../cli/dev/saves.js";
import { bundleByHand, bundlerFiles } from "../../builder/bundler.js";
import { freeAddress } from "../../gui/inspector.js";
import { startProgram } from "../../support/command.js";
import { temporaryFolder, writeFiles } from "../../support/folders.js";
import { launchChromium } from "../../web-ui/browser.js";
import { copyExample, edit, openHost, startDev } from "./dev.js";

const browser = await launchChromium();
afterAll(() => browser.close());

/** Serves ui/dist, and notes its process id. It takes no notice of a polite request to stop. */
const serve = `const fs = require("node:fs");
  process.on("SIGTERM", () => {});
  require("node:http").createServer(({ url }, response) => {
    response.setHeader("content-type", url === "/" ? "text/html" : "text/javascript");
    fs.readFile("ui/dist" + (url === "/" ? "/index.html" : url), (_, data) => response.end(data));
  }).listen(process.argv[2].split(":")[1], "127.0.0.1", () => fs.writeFileSync(".pid", String(process.pid)));`;
/** Starts it in a process group of its own, as some task runners do. */
const runner = `require("node:child_process").spawn(process.execPath, ["serve.cjs", process.argv[2]], { detached: true });`;

async function develop(editor: string) {
  const dir = copyExample("gain-plugin", temporaryFolder());
  writeFiles(dir, { "bundle.cjs": bundlerFiles["bundle.cjs"], "serve.cjs": serve, "runner.cjs": runner });
  edit(dir, "plugin.config.ts", (text) => text.replace('entry: "ui/main.ts"', `dist: "ui/dist", ${editor}`));
  const server = await startDev(dir, "--reference");
  onTestFinished(async () => void (await server.stop()));
  const open = async () => {
    const host = await openHost(browser, server.url);
    onTestFinished(() => host.page.close());
    return host;
  };
  return { dir, server, open };
}

test("with only a build command, each save runs it, and its failure is an overlay", async () => {
  const { dir, open } = await develop('buildCommand: "node bundle.cjs"');
  const { editor, knob, overlay } = await open();
  await knob.waitFor();
  edit(dir, "ui/main.ts", (text) => `${text}import "./gone.js";`);
  await overlay.getByText(/editor\.buildCommand[\s\S]*gone\.js/).waitFor();
  writeFiles(dir, { "ui/gone.js": 'document.body.append("Found");' });
  await editor.getByText("Found").waitFor();
  await overlay.waitFor({ state: "hidden" });
});

test("files that a bundler writes as it runs start it again only once, and an author's always", () => {
  const saves = new Saves();
  expect(saves.includes("main.ts", false)).toBe(true);
  const counted = (paths: string[]) => paths.filter((path) => saves.includes(path, true));
  expect(counted(["stats.html", "new.ts", "stats.html", "main.ts"])).toEqual([
    "stats.html",
    "new.ts",
    "main.ts",
  ]);
  expect(counted(Array.from({ length: 100 }, (_, i) => `temporary-${i}.js`))).toHaveLength(16);
});

test("another server's absence, and its page's errors, are overlays that clear by themselves", async () => {
  const address = await freeAddress();
  const { dir, open } = await develop(`devUrl: "http://${address}"`);
  const { knob, overlay } = await open();
  await overlay.getByText(`Nothing answers at editor.devUrl, http://${address}`).waitFor();

  writeFiles(dir, { "ui/dist/index.html": "<p>Some other site" });
  const { child } = startProgram(process.execPath, ["serve.cjs", address], { cwd: dir });
  onTestFinished(() => void child.kill("SIGKILL"));
  await overlay.getByText("has not started trimpot/ui").waitFor();

  const undo = edit(dir, "ui/main.ts", (text) => `throw new Error("Out of tape");${text}`);
  bundleByHand(dir);
  await overlay.getByText("Error: Out of tape").waitFor();
  undo();
  bundleByHand(dir);
  await knob.waitFor();
  await overlay.waitFor({ state: "hidden" });

  edit(dir, "plugin.config.ts", (text) => text.replace("max: 12", "max: 24"));
  await overlay.getByText("This page was built against another plugin.config.ts").waitFor();
  bundleByHand(dir);
  await expect.poll(() => knob.getAttribute("aria-valuemax")).toBe("24");
  await overlay.waitFor({ state: "hidden" });
});

/** A process that has ended stays a zombie where nothing reaps orphans. */
function isAlive(pid: string): boolean {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
}

test.each(["SIGINT", "SIGKILL"] as const)(
  "all that the dev command has started ends on %s",
  async (signal) => {
    const address = await freeAddress();
    const { dir, server } = await develop(
      `devUrl: "http://${address}", devCommand: "node runner.cjs ${address} && echo done"`,
    );
    await expect.poll(() => readFileSync(join(dir, ".pid"), "utf8")).not.toBe("");
    const pid = readFileSync(join(dir, ".pid"), "utf8");
    expect(isAlive(pid)).toBe(true);
    await server.stop(signal);
    await expect.poll(() => isAlive(pid)).toBe(false);
  },
);

test("a dev command that ends is an overlay, and a save starts it again", async () => {
  const address = await freeAddress();
  const { dir, open } = await develop(`devUrl: "http://${address}", devCommand: "node mine.cjs ${address}"`);
  const { knob, overlay } = await open();
  await overlay.getByText(/ended with code 1[\s\S]*Cannot find module/).waitFor();
  bundleByHand(dir);
  writeFiles(dir, { "mine.cjs": serve.replace("SIGTERM", "SIGUSR2") });
  await knob.waitFor();
  await overlay.waitFor({ state: "hidden" });
});
