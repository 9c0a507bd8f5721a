import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { listFiles } from "../../common/files.js";
import { packagePath } from "../../common/package.js";
import { edit, openHost } from "../cli/dev/dev.js";
import { freeAddress } from "../gui/inspector.js";
import { outputOf, startProgram } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildMs, patienceMs } from "../support/patience.js";
import { readWithSox, sineWave, worstErrorDb, writeWithSox } from "../support/sox.js";
import { drag, launchChromium } from "../web-ui/browser.js";
import { createFrom, pack, snapshotRepository, userEnvironment } from "./distribution.js";
import { releasePath, releases } from "./releases.js";

const cwd = temporaryFolder("Müsik 音 plugins");
const cache = join(cwd, "cache");
const env = userEnvironment(cache);
const sine = [sineWave(440, 48000), sineWave(1000, 48000)];
const sineFile = writeWithSox(join(cwd, "in.wav"), sine);
const repository = temporaryFolder("trimpot");
const sources = { tarball: "", git: "" };

beforeAll(async () => {
  await snapshotRepository(repository);
  // A checkout keeps what it compiled from sources that have since moved.
  writeFiles(repository, { "lib/cli/moved.js": "", "lib/cli/moved.d.ts": "", "lib/host/index.js": "" });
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

test("the tarball has each file of the product, its TypeScript only compiled, and nothing else", async () => {
  const packed = (await outputOf("tar", ["-tzf", sources.tarball]))
    .replace(/^package\//gm, "")
    .trim()
    .split("\n");
  const tracked = (await outputOf("git", ["ls-files", "-z"], { cwd: repository })).split("\0");
  const wanted = tracked.flatMap((file) => {
    if (/^((docs|templates)\/|(CMakeLists\.txt|LICENSE|README\.md|package\.json)$)/.test(file)) return file;
    if (/^([^/]*$|(\.ci|bench|examples|scripts|tests)\/)|\/tsconfig[.\w]*\.json$|\.d\.ts$/.test(file))
      return [];
    return /\.(ts|css|html|svg)$/.test(file) ? `lib/${file.replace(/\.ts$/, ".js")}` : file;
  });
  const types = packed.filter(
    (file) => wanted.includes(file.replace(/\.d\.ts$/, ".js")) && file.endsWith(".d.ts"),
  );
  expect(types).toContain("lib/config/index.d.ts");
  expect(packed.sort()).toEqual([...wanted, ...types].sort());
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

describe("in a project with the tarball", () => {
  const project = join(cwd, "user");
  beforeAll(async () => {
    await createFrom(sources.tarball, project, "effect", { cwd, env });
  });

  test.each(releases())(
    "the examples of release %s pass their own tests and type checks",
    async (release) => {
      const copy = join(project, release);
      cpSync(releasePath(release), copy, { recursive: true });
      const files = await listFiles(copy);
      const report = join(copy, "report.json");
      // In CI, a missing golden fails and is not written.
      const options = { cwd: copy, env: { ...env, CI: "true" } };
      const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${report}`];
      // The examples' tests build their plugins, and took their time limit from the repository's config.
      const timeout = "--testTimeout=1800000";
      await outputOf("npx", ["--no-install", "vitest", "run", "--no-cache", timeout, ...reporters], options);
      const { testResults, numPassedTests, numTotalTests } = JSON.parse(readFileSync(report, "utf8"));
      expect(testResults).toHaveLength(files.filter((file) => file.endsWith(".test.ts")).length);
      expect(numPassedTests).toBe(numTotalTests);
      for (const file of files.filter((file) => file.endsWith("/tsconfig.json")))
        await outputOf("npx", ["--no-install", "tsc", "-p", file], options);
    },
  );

  test("the manual's recipe renders a folder under ts-node, by the manual's command", async () => {
    const { devDependencies } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
    await npm(project, "install", "--save-dev", `ts-node@${devDependencies["ts-node"]}`);
    cpSync(packagePath("tests", "package", "recipes", "render-folder.ts"), join(project, "render-folder.ts"));
    const dry = writeFiles(join(project, "dry"), { "notes.txt": "Not audio" });
    const takes = {
      "Ä take.WAV": sine,
      "mono.flac": [sineWave(300, 70000)],
      "short.aiff": [sineWave(50, 9)],
    };
    for (const [name, channels] of Object.entries(takes)) writeWithSox(join(dry, name), channels, 44100);

    const manual = readFileSync(packagePath("docs", "testing.md"), "utf8");
    const command = /^node .* render-folder\.ts .*/m.exec(manual)?.[0] ?? "false";
    await outputOf("sh", ["-c", command], { cwd: project, env });
    expect(readdirSync(join(project, "wet")).sort()).toEqual(Object.keys(takes).sort());
    for (const [name, channels] of Object.entries(takes))
      expect(worstErrorDb(readWithSox(join(project, "wet", name)), channels, -6), name).toBeLessThan(-100);
  });
});

describe("the manual's Vite and Svelte recipe", () => {
  const project = join(cwd, "svelte");
  const options = { cwd: project, env };
  const manual = readFileSync(packagePath("docs", "ui.md"), "utf8");
  const typed = (command: RegExp) =>
    startProgram("sh", ["-c", command.exec(manual)?.[0] ?? "false"], options).result;
  const bin = join(project, "node_modules", ".bin", "trimpot");
  let devUrl: URL;

  beforeAll(async () => {
    await createFrom(sources.tarball, project, "effect", { cwd, env });
    cpSync(packagePath("tests", "package", "recipes", "svelte"), project, { recursive: true });
    devUrl = new URL(`http://${await freeAddress()}`);
    edit(project, "plugin.config.ts", (text) => text.replaceAll("5173", devUrl.port));
    expect(await typed(/^npm install .*svelte.*/m)).toMatchObject({ code: 0 });
  });

  async function open() {
    const [server, browser] = [
      startProgram(bin, ["dev", "--no-open", "--port", "0"], options),
      await launchChromium(),
    ];
    const stop = async () => server.child.kill("SIGINT") && (await server.result);
    onTestFinished(async () => void (await Promise.all([stop(), browser.close()])));
    const url = await vi.waitUntil(() => /http:\S+/.exec(server.output.stdout)?.[0], patienceMs);
    const host = await openHost(browser, url);
    await host.knob.waitFor({ timeout: buildMs });
    await drag(host.knob, 0, 25);
    await host.editor.getByText("Boosting", { exact: true }).waitFor();
    await host.editor.getByLabel("Bypass").check();
    await host.log.getByText(/^Bypass: /).waitFor();
    return { ...host, stop };
  }

  test("opens from Vite's server, which takes hot updates and ends with trimpot dev", async () => {
    const { editor, stop } = await open();
    const undo = edit(project, "ui/Editor.svelte", (text) => text.replace('"Boosting"', '"Louder"'));
    await editor.getByText("Louder").waitFor();
    undo();
    expect(await stop()).toMatchObject({ code: 130 });
    await expect(fetch(devUrl)).rejects.toThrow();
  });

  test("passes its tests and type checks, which notice a wrong key", async () => {
    expect(await npm(project, "test")).toMatch(/Tests.* passed/);
    await npm(project, "run", "typecheck");
    const check = () => typed(/^npx svelte-check .*/m);
    expect(await check()).toMatchObject({ code: 0 });
    const undo = edit(project, "ui/Editor.svelte", (text) => text.replace("{ gain,", "{ gian: gain,"));
    expect(await check().finally(undo)).toMatchObject({ code: 1, stdout: expect.stringContaining("gian") });
  });

  test("ships with Svelte's licence; its built page opens, and is caught once it is stale", async () => {
    await npm(project, "run", "build", "--", "--archive");
    expect(await outputOf("unzip", ["-p", "dist/*.zip", "*NOTICES.txt"], options)).toMatch(/svelte - 5.*MIT/);
    edit(project, "plugin.config.ts", (text) => text.replace(/^ *(buildCommand|dev\w+): .*\n/gm, ""));
    await (await open()).stop();
    edit(project, "plugin.config.ts", (text) => text.replace("default: 0", "default: -6"));
    await expect(npm(project, "run", "build")).rejects.toThrow("params.gain has changed");
  });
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
