import { closeSync, existsSync, openSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { cacheRoot } from "../../builder/cache.js";
import { buildProject } from "../../builder/index.js";
import { type CommandResult, outputOf, startTrimpot, trimpot } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { buildMs } from "../support/patience.js";
import { configSource, engineSource, levelOf, makeProject, probeModule, vst3Binary } from "./project.js";

describe("a project under an awkward path, with awkward text in its config", () => {
  const name = `Lé "v" */ ;$(x) 音`;
  const fileName = name.replace("/", "_");
  const vendor = "A]=]; #\\ & B 🎛";
  const config = configSource({ name, vendor });
  let dir: string;
  let clap: string;
  let vst3: string;
  let first: CommandResult[];

  beforeAll(async () => {
    dir = makeProject({ "plugin.config.ts": config, "LICENSE.md": "Mine" });
    [clap, vst3] = [join(dir, "dist", `${fileName}.clap`), join(dir, "dist", `${fileName}.vst3`)];
    first = await Promise.all([trimpot(["build", dir]), trimpot(["build"], { cwd: dir })]);
  });

  test("builds twice at once, and says which headers it used", async () => {
    expect(first).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(first[0]?.stdout).toMatch(/CLAP 1\.\S+ \(MIT\), VST3 3\.\S+ \((MIT|GPLv3)/);
    expect([await levelOf(clap), await levelOf(vst3)]).toEqual([0.25, 0.25]);
  });

  test("gives the host its text unchanged", async () => {
    expect((await probeModule(vst3Binary(vst3))).factory.classes).toMatchObject([
      { Name: name, Vendor: vendor },
    ]);
  });

  test("keeps an emoji out of the UTF-16 class info, where it would abort hosts built on the SDK", async () => {
    expect(await probeModule(vst3Binary(vst3))).toMatchObject({ offersSurrogates: false });
  });

  test("does no work when nothing has changed", async () => {
    const before = statSync(clap);
    const steps: string[] = [];
    await buildProject(dir, { onProgress: ({ step }) => steps.push(step) });
    expect(steps.filter((step) => step.includes(name))).toEqual([]);
    expect(statSync(clap)).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
  });

  test("writes an archive with both formats, the licence and the notices", async () => {
    expect((await trimpot(["build", dir, "--archive"])).code).toBe(0);
    const archive = readdirSync(join(dir, "dist")).find((file) => file.endsWith(".zip")) ?? "";
    expect(archive).toContain(`${fileName}-1.2.3-linux-`);
    const cwd = writeFiles(temporaryFolder(), { "a.zip": readFileSync(join(dir, "dist", archive)) });
    await outputOf("unzip", ["-q", "a.zip"], { cwd, env: { LC_ALL: "C.UTF-8" } });
    const unpacked = join(cwd, archive.replace(/\.zip$/, ""));
    expect(readdirSync(unpacked).sort()).toEqual(
      ["INSTALL.txt", "LICENSE.md", "THIRD-PARTY-NOTICES.txt", `${fileName}.clap`, `${fileName}.vst3`].sort(),
    );
    const notices = readFileSync(join(unpacked, "THIRD-PARTY-NOTICES.txt"), "utf8");
    for (const holder of ["Trimpot", "Alexandre BIQUE", "Steinberg", "Niels Lohmann"])
      expect(notices).toContain(holder);

    // Older hosts and hand-made copies have no moduleinfo.json, and the bundle must load without it.
    rmSync(join(unpacked, `${fileName}.vst3`, "Contents", "Resources", "moduleinfo.json"));
    expect(await levelOf(join(unpacked, `${fileName}.vst3`))).toBe(0.25);
  });

  test("shows a compiler error with its place, keeps the last good build, and feeds clangd", async () => {
    writeFiles(dir, { "src/engine.cpp": engineSource("params.missing") });
    const { code, stderr } = await trimpot(["build", dir]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/src\/engine\.cpp:6:\d+: error: .*missing/);
    expect(stderr).not.toMatch(/FAILED|ninja|-std=/);
    expect(existsSync(clap)).toBe(true);
    expect(readFileSync(join(dir, ".trimpot", "compile_commands.json"), "utf8")).toContain("engine.cpp");
  });

  test("installs by rename, so that a DAW keeps the file it has open", async () => {
    const home = temporaryFolder(awkwardName);
    const installed = writeFiles(join(home, ".clap"), { [`${fileName}.clap`]: "the old binary" });
    const held = openSync(join(installed, `${fileName}.clap`), "r");
    writeFiles(dir, { "src/engine.cpp": engineSource("0.5f") });
    const { code, stdout } = await trimpot(["install", dir], {
      env: { HOME: home, TRIMPOT_CACHE_DIR: cacheRoot() },
    });
    expect([code, stdout]).toEqual([0, expect.stringContaining(join(home, ".vst3", `${fileName}.vst3`))]);
    expect(readFileSync(held, "utf8")).toBe("the old binary");
    closeSync(held);
    expect(readdirSync(installed)).toEqual([`${fileName}.clap`]);
    expect(await levelOf(join(installed, `${fileName}.clap`))).toBe(0.5);
    expect(await levelOf(join(home, ".vst3", `${fileName}.vst3`))).toBe(0.5);
  });

  test("stops its compiler on Ctrl-C, and builds again after that or after being killed", async () => {
    // A compiler that includes a named pipe waits until it is stopped.
    const pipe = join(temporaryFolder(), "pipe.h");
    await outputOf("mkfifo", [pipe]);
    writeFiles(dir, { "src/engine.cpp": engineSource("0.125f", `#include "${pipe}"`) });
    const compilers = async () =>
      (await outputOf("ps", ["-eww", "-o", "pgid=,args="], { env: { LC_ALL: "C.UTF-8" } }))
        .split("\n")
        .filter((line) => line.includes(`${dir}/src/engine.cpp`));
    const startStuckBuild = async () => {
      const build = startTrimpot(["build", dir], { env: { LC_ALL: "C.UTF-8" } });
      await expect.poll(compilers, { timeout: buildMs, interval: 100 }).not.toEqual([]);
      return build;
    };

    const interrupted = await startStuckBuild();
    interrupted.child.kill("SIGINT");
    expect(await interrupted.result).toMatchObject({
      code: 130,
      stderr: expect.not.stringContaining("rror"),
    });
    await expect.poll(compilers).toEqual([]);

    const killed = await startStuckBuild();
    killed.child.kill("SIGKILL");
    await killed.result;
    const orphans = new Set((await compilers()).map((line) => Number.parseInt(line, 10)));

    // The next build keeps out of the folder until the killed one's compilers have gone.
    writeFiles(dir, { "src/engine.cpp": engineSource("0.125f") });
    const next = startTrimpot(["build", dir]);
    try {
      await expect.poll(() => next.output.stderr).toContain("Waiting for another build");
    } finally {
      for (const group of orphans) process.kill(-group, "SIGKILL");
    }
    expect((await next.result).code).toBe(0);
    expect(await levelOf(clap)).toBe(0.125);
  });
});

test("sources, C, include folders, defines and a CMake file's library all reach the engine", async () => {
  const text = 'a;b #c $<d> "e"';
  const dir = makeProject({
    "plugin.config.ts": configSource({
      build: {
        sources: ["src", "more/eighth.c"],
        includeDirs: ["my headers"],
        defines: { TEXT: JSON.stringify(text), SIXTEENTHS: 1 },
        cmake: "extra.cmake",
        libraries: ["half"],
      },
    }),
    // biome-ignore lint/suspicious/noTemplateCurlyInString: CMake's own syntax
    "extra.cmake": 'add_library(half STATIC "${CMAKE_CURRENT_LIST_DIR}/half.cpp")',
    "half.cpp": "float half() { return 0.5f; }",
    "more/eighth.c": "float eighth(void) { return 0.125f; }",
    "my headers/parts.h": `float half(); extern "C" float eighth(); static_assert(std::string_view(TEXT) == R"(${text})");`,
    "src/engine.cpp": engineSource("half() + eighth() + SIXTEENTHS / 16.0f", '#include "parts.h"'),
  });
  const { clap } = await buildProject(dir, { formats: ["clap"] });
  expect(await levelOf(clap)).toBe(0.6875);
});

test.each([
  [
    "a missing source",
    { "plugin.config.ts": configSource({ build: { sources: ["gone.cpp"] } }) },
    /build\.sources.*gone\.cpp/,
  ],
  ["a path that CMake would split", { "src/a;b.cpp": "" }, /";" in a path/],
  [
    "an error in the editor",
    {
      "plugin.config.ts": configSource({ editor: { entry: "ui.ts", width: 300, height: 200 } }),
      "ui.ts": 'import "./gone.js";',
    },
    /gone\.js[\s\S]*ui\.ts:1/,
  ],
  [
    "an editor that has not been bundled",
    { "plugin.config.ts": configSource({ editor: { dist: "src", width: 300, height: 200 } }) },
    /editor\.dist.*index\.html/,
  ],
  [
    "an editor past the size limit",
    {
      "plugin.config.ts": configSource({ editor: { dist: "web", width: 300, height: 200 } }),
      "web/index.html": new Uint8Array((64 << 20) + 1),
    },
    /more than 64 MB/,
  ],
])("%s is named", async (_fault, files, message) => {
  await expect(buildProject(makeProject(files))).rejects.toThrow(message);
});
