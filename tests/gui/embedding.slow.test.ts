import { cpSync, readdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { outputOf } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { until } from "./display.js";
import { readProc } from "./host.js";
import { cornersPage, formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();
const size = { width: 480, height: 320 };

async function libraryFolder(module: string): Promise<string> {
  return (await outputOf("pkg-config", ["--variable=libdir", module])).trim();
}

/** Runs the host in a mount namespace of its own, which no other process sees. */
const withMounts = (...mounts: string[]) => ["bwrap", "--dev-bind", "/", "/", ...mounts] as const;

describe.each(formats)("the editor's window, as %s", (format) => {
  test("exists as soon as it has a parent, and paints at full size with no XEmbed and no show", async () => {
    const { host } = await studio.startHost({ pages: cornersPage });
    const plugin = await host.load(studio.probe[format]);
    expect(await plugin.open({ show: false })).toEqual([{ ...size, mapped: true }]);
    await studio.expectCorners(size);
  });

  test("paints and edits on timers alone, in a host that never watches a descriptor", async () => {
    const env = { HOST_IGNORES_DESCRIPTORS: "1" };
    const { page, plugin } = await studio.openProbe(format, { env, pages: cornersPage });
    await studio.expectCorners(size);
    await page.evaluate(() => setParamValue({ paramId: "voices", value: 3 }));
    expect((await plugin.gestures())[1]).toMatchObject({ type: "value", value: 3 });
  });

  test("paints with only WebKitGTK's runtime files", async () => {
    // A copy of the library folder, in links, less the unversioned names that the -dev packages add.
    const system = realpathSync(await libraryFolder("webkit2gtk-4.1"));
    const [real, view] = [temporaryFolder(), temporaryFolder()];
    const names = readdirSync(system);
    const isForBuilding = (name: string) =>
      name === "pkgconfig" || /^lib(webkit|javascript|g[dt]k|soup|glib|gio|xcb|X11).*\.so$/.test(name);
    expect(names.filter(isForBuilding)).toContain("libwebkit2gtk-4.1.so");
    for (const name of names.filter((name) => !isForBuilding(name)))
      symlinkSync(join(real, name), join(view, name));
    const wrapper = withMounts("--bind", system, real, "--bind", view, system, "--tmpfs", "/usr/include");
    await studio.openProbe(format, { wrapper, pages: cornersPage });
    await studio.expectCorners(size);
  });

  test("names the package when WebKitGTK is missing, and the audio plays on", async () => {
    const library = realpathSync(join(await libraryFolder("webkit2gtk-4.1"), "libwebkit2gtk-4.1.so.0"));
    const { host, probes } = await studio.startHost({ wrapper: withMounts("--bind", "/dev/null", library) });
    const plugin = await host.load(studio.probe[format]);
    await plugin.open();
    const page = await probes.next();
    expect(await until("the failure", () => page.error)).toContain("libwebkit2gtk-4.1-0");
    const read = async () => {
      const shot = await studio.screenshot(`no-webkit-${format}`, size);
      const large = join(temporaryFolder(), "large.png");
      await outputOf("convert", [shot, "-colorspace", "Gray", "-negate", "-resize", "400%", large]);
      return outputOf("tesseract", [large, "-", "--psm", "6"], { env: { OMP_THREAD_LIMIT: "1" } });
    };
    await expect.poll(read).toMatch(/Install the package[\s\S]*libwebkit2gtk/);
    await plugin.automate("gain", -20);
    await expect.poll(async () => (await plugin.audio()).peak).toBeCloseTo(0.025, 5);
    expect(page.states).toEqual(["failed"]);
  });

  test("names the version when WebKitGTK is too old", async () => {
    const library = realpathSync(join(await libraryFolder("webkit2gtk-4.1"), "libwebkit2gtk-4.1.so.0"));
    // A copy that lacks a function of 2.40's.
    const bytes = readFileSync(library);
    bytes.write("x", bytes.indexOf("\0webkit_script_message_reply_return_error_message\0") + 1);
    const old = join(writeFiles(temporaryFolder(), { old: bytes }), "old");
    const { host, probes } = await studio.startHost({ wrapper: withMounts("--bind", old, library) });
    await (await host.load(studio.probe[format])).open();
    const page = await probes.next();
    expect(await until("the failure", () => page.error)).toContain("2.40 or later");
  });

  test("paints in a GTK 2 host with libraries and settings of its own, which maps no GTK 3", async () => {
    const own = writeFiles(temporaryFolder(), {
      "libgtk-3.so.0": "not a library",
      "libsoup-3.0.so.0": "nor this",
    });
    const env = {
      LD_LIBRARY_PATH: own,
      GTK_PATH: own,
      GTK_EXE_PREFIX: own,
      GIO_MODULE_DIR: own,
      GDK_SCALE: "2",
    };
    const { host, openPage } = await studio.startHost({ env, pages: cornersPage });
    expect(await host.ask("startGtk2")).toBe(true);
    await openPage(await host.load(studio.probe[format]));
    await studio.expectCorners(size);
    expect(readProc(host.pid, "maps")).toContain("libgtk-x11-2.0");
    expect(readProc(host.pid, "maps")).not.toMatch(/libgtk-3|libgdk-3|libwebkit/);
  });

  test.each([1, 1.25, 2])("keeps its size over ten resizes and reopenings at scale %f", async (scale) => {
    const { host, openPage } = await studio.startHost({ pages: cornersPage });
    const plugin = await host.load(studio.probe[format]);
    let css = size;
    const physical = () => ({ width: css.width * scale, height: css.height * scale });
    for (let round = 0; round < 10; round++) {
      const page = await openPage(plugin, { scale });
      expect(await plugin.size()).toEqual(physical());
      await studio.expectCorners(physical());
      css = { width: 400 + ((round * 84) % 200), height: 400 - ((round * 52) % 160) };
      expect(await plugin.resize(physical())).toEqual(physical());
      await studio.expectCorners(physical());
      expect(await page.evaluate(() => [innerWidth, innerHeight, devicePixelRatio])).toEqual([
        css.width,
        css.height,
        scale,
      ]);
      await plugin.close();
    }
  });

  test("follows a change of scale while it is open", async () => {
    const { plugin, page } = await studio.openProbe(format, { pages: cornersPage });
    await plugin.ask("scale", { scale: 1.5 });
    await studio.expectCorners({ width: 720, height: 480 });
    await page.waitFor(() => innerWidth === 480 && devicePixelRatio === 1.5);
  });

  test("settles at once when the host accepts, clamps or refuses a resize", async () => {
    const { plugin, page } = await studio.openProbe(format, { pages: cornersPage });
    const ask = async (width: number, height: number, settled: typeof size) => {
      const agreed = await page.evaluate((...wanted) => trimpot.requestResize(...wanted), width, height);
      await studio.expectCorners(settled);
      // A second request would follow the window manager's answer or the page's new size. Both are past now.
      await page.waitFor(({ width }) => innerWidth === width, settled);
      await page.frames(2);
      expect(await plugin.size()).toEqual(settled);
      expect((await plugin.requests()).filter(({ type }) => type === "resize")).toHaveLength(1);
      return agreed;
    };
    expect(await ask(600, 400, { width: 600, height: 400 })).toBe(true);
    await plugin.ask("limitResize", { width: 700, height: 450 });
    expect(await ask(900, 600, { width: 700, height: 450 })).toBe(true);
    await plugin.ask("limitResize");
    expect(await ask(500, 300, { width: 700, height: 450 })).toBe(false);
  });

  test("paints from a read-only folder with an awkward name, and writes only under the user's home", async () => {
    const folder = temporaryFolder(awkwardName);
    const path = join(folder, basename(studio.probe[format]));
    cpSync(studio.probe[format], path, { recursive: true });
    const trace = join(temporaryFolder(), "trace");
    const { host, home, openPage } = await studio.startHost({
      pages: cornersPage,
      cwd: folder,
      wrapper: [
        ...withMounts("--ro-bind", folder, folder, "--chdir", folder),
        ...[
          "strace",
          "-f",
          "-qq",
          "--seccomp-bpf",
          "-e",
          "trace=?open,openat,?creat,?mkdir,mkdirat",
          "-o",
          trace,
        ],
      ],
    });
    await openPage(await host.load(path));
    await studio.expectCorners(size);
    expect(await host.stop()).toBe(0);
    const calls = readFileSync(trace, "utf8").split("\n");
    expect(calls.some((line) => line.includes("libwebkit2gtk"))).toBe(true);
    const written = calls.filter((line) => /O_WRONLY|O_RDWR|O_CREAT|mkdir\w*\(|creat\(/.test(line));
    // Bubblewrap builds the root of WebKit's sandbox in memory.
    const isNoFile = /"\/(dev|proc)\/|"\/?(newroot|oldroot|bindfile)|(uid_map|gid_map|setgroups)"/;
    expect(written.filter((line) => !line.includes(`"${home}`) && !isNoFile.test(line))).toEqual([]);
  });

  test("outlives its parent window, and leaves the host its X error handler", async () => {
    const { host, plugin, page } = await studio.openProbe(format, { pages: cornersPage });
    await plugin.ask("destroyParent");
    await plugin.ask("focus");
    await plugin.ask("setEditorSize", { width: 500, height: 300 });
    expect(await until("the editor to notice", () => page.error)).toMatch(/destroyed/);
    await plugin.ask("focus");
    await plugin.ask("setEditorSize", { width: 600, height: 400 });
    await expect.poll(() => host.helpers()).toEqual([]);
    expect(await host.status()).toMatchObject({ xErrors: 0, ownsXErrors: true });
    expect(await host.stop()).toBe(0);
  });
});

test("a VST3 view opens, resizes and closes with no frame, run loop or component handler", async () => {
  const { host } = await studio.startHost();
  const plugin = await host.load(studio.probe.vst3, { bareHost: true });
  expect(await plugin.open()).toMatchObject([{ width: 480, height: 320 }]);
  expect(await plugin.resize({ width: 500, height: 400 })).toEqual({ width: 500, height: 400 });
  await plugin.close();
  expect(await host.stop(), host.log).toBe(0);
});
