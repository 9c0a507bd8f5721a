/** Sets a test up with `native/view_host.cpp`, which calls the probe's editor in whatever order it is told. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { buildTool } from "../../builder/tools.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import { Display, type Size } from "./display.js";
import { Host } from "./host.js";
import { listenForProbes } from "./probe.js";
import type { Format } from "./studio.js";

/** A request for a size, with what the view gave as its size meanwhile; or one for a menu. */
export type Heard = { resize: Size; from: Size } | { menu: number; x: number; y: number; grabbed: boolean };

export interface ViewOptions {
  menus?: "none" | "popup" | "modal";
  confirmsResize?: boolean;
}

export interface ViewHostOptions {
  pages?: Record<string, string>;
  env?: NodeJS.ProcessEnv;
  runLoopOnlyInFrame?: boolean;
  /** Another project than the probe. */
  built?: BuildResult;
}

/** Call it at the top of a test file. */
export function setUpViews() {
  let display: Display;
  let tool: string;
  let probe: BuildResult;
  beforeAll(async () => {
    tool = await buildTool("trimpot_view_host");
    probe = await buildFixture("tests/gui/plugins/probe");
    display = await Display.start();
  });
  afterAll(() => display?.stop());

  async function start(format: Format, { pages = {}, env, runLoopOnlyInFrame, built }: ViewHostOptions = {}) {
    const folder = temporaryFolder();
    const home = join(folder, "home");
    mkdirSync(home);
    writeFiles(join(folder, "pages"), pages);
    const probes = await listenForProbes(folder);
    const own = Object.keys(process.env).filter((name) => /^(XDG_|WAYLAND_|DBUS_)/.test(name));
    const host = new Host([tool], {
      ...Object.fromEntries(own.map((name) => [name, undefined])),
      DISPLAY: display.name,
      HOME: home,
      PROBE_DIR: folder,
      // The C library then scribbles over freed memory, so that a use of it shows.
      GLIBC_TUNABLES: "glibc.malloc.perturb=165:glibc.malloc.tcache_count=0",
      ...env,
    });
    onTestFinished(async () => {
      await host.stop();
      probes.close();
      await display.input("mouseup 3 mousemove 1599 999");
    });
    await host.ask("load", { path: (built ?? probe)[format], runLoopOnlyInFrame });

    let views = 0;
    async function createView(options: ViewOptions = {}) {
      const view = ++views;
      await host.ask("create", { view, ...options });
      return <T = unknown>(command: string, args: object = {}) => host.ask<T>(command, { view, ...args });
    }
    const nextPage = async () => (await probes.next()).ready();
    return {
      host,
      createView,
      nextPage,
      heard: () => host.ask<Heard[]>("heard"),
      /** In the order that the specifications recommend. */
      async open({ scale = 1, ...options }: ViewOptions & { scale?: number } = {}) {
        const view = await createView(options);
        await view("scale", { scale });
        await view("fit");
        await view("attach");
        const page = await nextPage();
        // The probe's own page leaves its client there.
        if (!pages["index.html"]) await page.waitFor(() => "plugin" in globalThis);
        return { view, page };
      },
    };
  }

  return {
    get display() {
      return display;
    },
    start,
  };
}
