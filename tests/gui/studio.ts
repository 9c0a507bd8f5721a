/** Sets a test up with a display, a host and the probe plugin, and takes them down after it. */
import { chmodSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { buildTool } from "../../builder/tools.js";
import { screenshotPath } from "../daw/desktop.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import { type DesktopName, Display, type Picture, type Point, type Size } from "./display.js";
import { Host, type Instance, type OpenOptions } from "./host.js";
import type { Page } from "./page.js";
import { listenForProbes } from "./probe.js";

export const formats = ["clap", "vst3"] as const;
export type Format = (typeof formats)[number];

export interface StudioOptions {
  env?: NodeJS.ProcessEnv;
  /** Files that the probe serves in place of its own. */
  pages?: Record<string, string | Uint8Array>;
  /** A command that runs the host. */
  wrapper?: readonly [string, ...string[]];
  cwd?: string;
}

export const cornerColors = ["#ff0000", "#00ff00", "#0000ff", "#ffff00"];

/** Paints a square of 8 CSS pixels in each corner. */
export const cornersPage = {
  "index.html": `<!doctype html><body style="background:#808080">${[
    "left:0;top:0",
    "right:0;top:0",
    "left:0;bottom:0",
    "right:0;bottom:0",
  ]
    .map(
      (place, i) =>
        `<div style="position:fixed;width:8px;height:8px;${place};background:${cornerColors[i]}"></div>`,
    )
    .join("")}`,
};

/** The colours just inside the corners of a page whose top left is at a point. */
export function cornersOf(colorAt: Picture, { width, height }: Size, { x, y }: Point): string[] {
  return [1, height - 2].flatMap((down) => [1, width - 2].map((right) => colorAt(x + right, y + down)));
}

interface StudioSetup {
  sanitize?: "address" | "thread";
  desktop?: DesktopName;
  /** The keyboard's, such as "us,de". */
  layouts?: string;
}

/** Call it at the top of a test file, or of `describe.each(desktops)`. */
export function setUpStudio({ sanitize, desktop, layouts }: StudioSetup = {}) {
  let display: Display;
  let tool: string;
  let probe: BuildResult;
  beforeAll(async () => {
    tool = await buildTool("trimpot_script_host", { sanitize });
    probe = await buildFixture("tests/gui/plugins/probe", { sanitize });
    display = await Display.start(desktop, layouts);
  });
  afterAll(() => display?.stop());

  async function startHost({ env, pages = {}, wrapper, cwd }: StudioOptions = {}) {
    const folder = temporaryFolder();
    const home = join(folder, "home");
    mkdirSync(home);
    writeFiles(join(folder, "pages"), pages);
    // Stands in for the system's browser.
    writeFiles(folder, {
      opened: "",
      "bin/xdg-open": '#!/bin/sh\nprintf "%s\\n" "$1" >> "$PROBE_DIR/opened"\n',
    });
    chmodSync(join(folder, "bin/xdg-open"), 0o755);
    const probes = await listenForProbes(folder);
    const own = Object.keys(process.env).filter((name) => /^(XDG_|WAYLAND_|DBUS_)|_proxy$/i.test(name));
    const host = new Host(
      wrapper ? [...wrapper, tool] : [tool],
      {
        ...Object.fromEntries(own.map((name) => [name, undefined])),
        ...display.env,
        HOME: home,
        XDG_CACHE_HOME: join(home, ".cache"),
        PATH: `${join(folder, "bin")}:${process.env.PATH}`,
        PROBE_DIR: folder,
        ...env,
      },
      cwd,
    );
    onTestFinished(async () => {
      await host.stop();
      probes.close();
      await display.input("mouseup 1 mousemove 1599 999");
    });

    return {
      host,
      home,
      probes,
      openedLinks: () => readFileSync(join(folder, "opened"), "utf8").split("\n").filter(Boolean),
      /** Opens a probe's editor, and waits for its page. */
      async openPage(plugin: Instance, options?: OpenOptions) {
        await plugin.open(options);
        return (await probes.next()).ready();
      },
    };
  }

  async function corners(size: Size, place?: Point): Promise<string[]> {
    const at = place ?? (await display.origin());
    return cornersOf(
      await display.picture({ width: at.x + size.width, height: at.y + size.height }),
      size,
      at,
    );
  }

  return {
    get display() {
      return display;
    },
    get probe() {
      return probe;
    },
    startHost,
    /** A host with the probe loaded and its page ready. */
    async openProbe(format: Format, options?: StudioOptions) {
      const studio = await startHost(options);
      const plugin = await studio.host.load(probe[format]);
      return { ...studio, plugin, page: await studio.openPage(plugin) };
    },
    /** Waits until `cornersPage` fills exactly this much of the screen. */
    expectCorners: (size: Size, at?: Point) => expect.poll(() => corners(size, at)).toEqual(cornerColors),
    click: (page: Page, selector: string, button?: 1 | 3) => display.click(page, selector, button),
    /** Presses keys that need no modifier, and waits until the page has had them. */
    press: (page: Page, ...keys: string[]) =>
      page.receive("keyup", () => display.input(`key ${keys.join(" ")}`), keys.length),
    async screenshot(name: string, size: Size): Promise<string> {
      await display.screenshot(screenshotPath(name), size);
      return screenshotPath(name);
    },
  };
}
