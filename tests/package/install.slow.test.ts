import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { beforeAll, describe, expect, test } from "vitest";
import { listFiles } from "../../common/files.js";
import { packagePath } from "../../common/package.js";
import { outputOf, startProgram } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { readWithSox, sineWave, worstErrorDb, writeWithSox } from "../support/sox.js";
import { createFrom, pack, snapshotRepository, userEnvironment } from "./distribution.js";

const cwd = temporaryFolder("Müsik 音 plugins");
const cache = join(cwd, "cache");
const env = userEnvironment(cache);
const sine = [sineWave(440, 48000), sineWave(1000, 48000)];
const sineFile = writeWithSox(join(cwd, "in.wav"), sine);
const sources = { tarball: "", git: "" };

beforeAll(async () => {
  const repository = await snapshotRepository(temporaryFolder("trimpot"));
  sources.git = `git+file://${repository}`;
  sources.tarball = await pack(repository, cwd, env);
});

const npm = (project: string, ...args: string[]) => outputOf("npm", args, { cwd: project, env });

async function render(
  project: string,
  plugin: string,
  input: string,
  ...args: string[]
): Promise<Float32Array[]> {
  await outputOf("npx", ["--no-install", "trimpot", "render", plugin, input, "out.wav", ...args], {
    cwd: project,
    env,
  });
  return readWithSox(join(project, "out.wav"));
}

async function fingerprint(folder: string): Promise<string[]> {
  return (await listFiles(folder)).map((file) => `${file} ${statSync(join(folder, file)).mtimeMs}`);
}

/** A standard MIDI file that holds A4 for one second. */
const midiFile = join(cwd, "a4.mid");
writeFileSync(
  midiFile,
  Buffer.from("4d546864000000060000000100604d54726b0000000d0090457f814080450000ff2f00", "hex"),
);

test("publint finds nothing to say about the tarball", async () => {
  const tarball = new Uint8Array(readFileSync(sources.tarball)).buffer;
  expect((await publint({ pack: { tarball }, strict: true })).messages).toEqual([]);
});

test("the tarball has types, C++ and CMake, and no tests or leftovers", async () => {
  const files = (await outputOf("tar", ["-tzf", sources.tarball]))
    .replace(/^package\//gm, "")
    .trim()
    .split("\n");
  expect(files).toEqual(
    expect.arrayContaining([
      "CMakeLists.txt",
      "core/include/trimpot/engine.h",
      "lib/config/index.d.ts",
      "docs/tutorial.md",
    ]),
  );
  const unwanted =
    /^(lib\/)?(tests|bench|examples|scripts)\/|(^|\/)(dist|\.trimpot|node_modules)\/|\.(o|a|so|node|tgz|tmp)$/;
  expect(files.filter((file) => unwanted.test(file))).toEqual([]);
  expect(files.filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.startsWith("templates/"))).toEqual([]);
});

describe.each(["tarball", "git"] as const)("installed from a %s", (source) => {
  test.each(["effect", "instrument"])(
    "the %s template builds, passes its tests and renders",
    async (template) => {
      const project = await createFrom(sources[source], join(cwd, `${source} ${template} é`), template, {
        cwd,
        env,
      });
      const { trimpot } = JSON.parse(readFileSync(join(project, "package.json"), "utf8")).devDependencies;
      expect(trimpot).toMatch(
        source === "git" ? /^git\+file:.*#[0-9a-f]{40}$/ : /^file:\.\.\/trimpot-.*\.tgz$/,
      );
      const installed = await fingerprint(join(project, "node_modules"));

      await npm(project, "run", "build");
      expect(await npm(project, "test")).toMatch(/Tests.* passed/);
      await npm(project, "run", "typecheck");
      const plugins = readdirSync(join(project, "dist")).map((name) => join("dist", name));
      expect(plugins).toHaveLength(2);
      for (const plugin of plugins) {
        if (template === "effect") {
          expect(
            worstErrorDb(await render(project, plugin, sineFile, "--set", "gain=-6"), sine, -6),
          ).toBeLessThan(-100);
        } else {
          const [left = []] = await render(project, plugin, midiFile);
          const cycles = [...left]
            .slice(0, 48000)
            .filter((sample, i) => sample < 0 && (left[i + 1] ?? -1) >= 0).length;
          expect(Math.abs(cycles - 440)).toBeLessThanOrEqual(1);
        }
      }

      expect(await fingerprint(join(project, "node_modules"))).toEqual(installed);
      expect(readdirSync(cache), "every install of one version shares one cache entry").toHaveLength(1);
    },
  );
});

test("a global install, whose origin npm does not record, gives the project a copy", async () => {
  const prefix = join(cwd, "global");
  const project = join(cwd, "vendored");
  await npm(cwd, "install", "--global", "--prefix", prefix, sources.tarball);
  await outputOf(join(prefix, "bin", "trimpot"), ["create", project], { env });
  expect(existsSync(join(project, "vendor"))).toBe(true);
  await npm(project, "install");
  expect(await npm(project, "test")).toMatch(/Tests.* passed/);
});

test("renaming a parameter breaks the engine, the editor and the tests before anything runs", async () => {
  const project = await createFrom(sources.tarball, join(cwd, "renamed"), "effect", { cwd, env });
  const config = join(project, "plugin.config.ts");
  writeFileSync(config, readFileSync(config, "utf8").replace("gain: param", "level: param"));
  const complaint = async (...args: string[]) => {
    const { stdout, stderr } = await startProgram("npx", ["--no-install", ...args], { cwd: project, env })
      .result;
    return stdout + stderr;
  };
  expect(await complaint("trimpot", "build")).toMatch(/engine\.cpp.*error.*gain/);
  expect(await complaint("tsc", "-p", "ui")).toMatch(/main\.ts.*error.*gain/);
  expect(await complaint("tsc")).toMatch(/plugin\.test\.ts.*error.*'gain' does not exist/s);
});

test("an author's CMake project builds the plugin with one function, and links its own library", async () => {
  const project = await createFrom(sources.tarball, join(cwd, "cmake"), "effect", { cwd, env });
  cpSync(packagePath("tests", "package", "cmake-project"), project, { recursive: true });
  const engine = join(project, "src", "engine.cpp");
  writeFileSync(
    engine,
    `float myTrimDb();\n${readFileSync(engine, "utf8").replace("params.gain", "params.gain + myTrimDb()")}`,
  );
  await outputOf("cmake", ["-B", "out", "-G", "Ninja"], { cwd: project, env });
  await outputOf("cmake", ["--build", "out", "--parallel", "2"], { cwd: project, env });
  for (const plugin of ["out/dist/Cmake.clap", "out/dist/Cmake.vst3"]) {
    expect(worstErrorDb(await render(project, plugin, sineFile), sine, -3)).toBeLessThan(-100);
  }
});
