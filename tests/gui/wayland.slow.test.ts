import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { outputOf } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { readPicture, type Size, until } from "./display.js";
import { cornerColors, cornersOf, cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();
const screen = { width: 1024, height: 768 };

/** Starts a headless Weston with Xwayland, and gives the variables of a session in it. */
async function startWeston() {
  const folder = writeFiles(temporaryFolder(), {
    "weston.ini": "[shell]\nbackground-color=0xff101010\npanel-position=none\nstartup-animation=none\n",
  });
  const session = { XDG_RUNTIME_DIR: join(folder, "run"), XDG_SESSION_TYPE: "wayland" };
  mkdirSync(session.XDG_RUNTIME_DIR, { mode: 0o700 });
  const options = [
    ...["--backend=headless-backend.so", "--use-pixman", "--xwayland", "--socket=wayland-0", "--idle-time=0"],
    ...[`--width=${screen.width}`, `--height=${screen.height}`, `--config=${join(folder, "weston.ini")}`],
    "--debug", // Allows screenshots.
  ];
  // Weston needs /tmp/.X11-unix, which the studio's X server has made by now.
  const weston = spawn("weston", options, {
    env: { PATH: process.env.PATH, HOME: folder, ...session },
    stdio: ["ignore", "ignore", "pipe"],
  });
  await once(weston, "spawn");
  const exited = once(weston, "exit");
  onTestFinished(async () => void (await Promise.all([exited, weston.kill()])));
  let log = "";
  weston.stderr.on("data", (text) => {
    log += text;
  });
  const DISPLAY = await until("Xwayland's display", () => {
    if (weston.exitCode !== null || weston.signalCode) throw new Error(`Weston ended.\n${log}`);
    return /listening on display (:\d+)\n/.exec(log)?.[1];
  });
  return { ...session, DISPLAY, WAYLAND_DISPLAY: "wayland-0", GDK_BACKEND: "wayland" };
}

/** The corners of a page of this size in what the compositor shows, wherever it has put the window. */
async function composedCorners(env: NodeJS.ProcessEnv, size: Size): Promise<string[]> {
  const cwd = temporaryFolder();
  await outputOf("weston-screenshooter", [], { cwd, env: { ...env, XDG_PICTURES_DIR: undefined } });
  const colorAt = await readPicture(join(cwd, String(readdirSync(cwd)[0])), screen);
  rmSync(cwd, { recursive: true });
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) {
      if (colorAt(x, y) === cornerColors[0]) return cornersOf(colorAt, size, { x, y });
    }
  }
  return [];
}

test.each(formats)(
  "a %s editor embeds, repaints and edits under Weston, through Xwayland",
  async (format) => {
    const env = await startWeston();
    const { plugin, page } = await studio.openProbe(format, { env, pages: cornersPage });
    // It grows only to its first size, for which Weston has left room on the screen.
    for (const size of [await plugin.size(), { width: 400, height: 280 }, await plugin.size()]) {
      await plugin.resize(size);
      await expect.poll(() => composedCorners(env, size)).toEqual(cornerColors);
    }
    await page.evaluate(() => setParamValue({ paramId: "voices", value: 3 }));
    expect((await plugin.gestures())[1]).toMatchObject({ type: "value", value: 3 });
  },
);
