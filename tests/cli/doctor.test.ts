import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listFiles } from "../../common/files.js";
import { configSource, makeProject } from "../builder/project.js";
import { trimpot } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";

const isolated = (env: NodeJS.ProcessEnv) => ({
  env: { TRIMPOT_CACHE_DIR: temporaryFolder(), NO_COLOR: "1", ...env },
});

test("a complete machine passes, with each SDK's licence", async () => {
  const { code, stdout } = await trimpot(["doctor"], { env: { NO_COLOR: "1" } });
  expect(stdout).toMatch(/^ok +CLAP headers +1\.\d+\.\d+, MIT$/m);
  expect(stdout).toMatch(/^ok +VST3 headers +3\.\d+\.\d+, (MIT|GPLv3)/m);
  expect(stdout).toMatch(/^ok +WebKitGTK/m);
  expect(code).toBe(0);
});

test.each([
  {
    lacking: "tools",
    env: () => ({ PATH: temporaryFolder() }),
    advice: /install .*g\+\+ cmake ninja-build$/m,
  },
  {
    lacking: "WebKitGTK",
    env: () => ({ PKG_CONFIG_LIBDIR: temporaryFolder() }),
    advice: /install .*libwebkit2gtk-4\.1-dev/,
  },
  {
    lacking: "the named CLAP SDK",
    env: () => ({ CLAP_SDK_ROOT: "/no/clap" }),
    advice: /CLAP_SDK_ROOT is \/no\/clap/,
  },
])("without $lacking, doctor and build give the same advice", async ({ env, advice }) => {
  const project = makeProject({ "plugin.config.ts": configSource({ editor: { width: 300, height: 200 } }) });
  const options = isolated(env());
  for (const args of [["doctor"], ["build", project]]) {
    const { code, stderr } = await trimpot(args, options);
    expect(stderr).toMatch(advice);
    expect(stderr).not.toContain("CMake Error");
    expect(code).toBe(1);
  }
});

test("VST3 headers from 3.8 on are reported as MIT, with no caution", async () => {
  const root = writeFiles(temporaryFolder(), {
    [join("pluginterfaces", "vst", "ivstcomponent.h")]: "",
    [join("pluginterfaces", "vst", "vsttypes.h")]: '#define kVstVersionString\t"VST 3.10.0"\n',
  });
  const { stdout } = await trimpot(["doctor"], isolated({ VST3_SDK_ROOT: root }));
  expect(stdout).toMatch(/VST3 headers +3\.10\.0, MIT$/m);
  expect(stdout).not.toContain("GPL");
});

test.each([
  ["c++ (Ubuntu 9.4.0-1ubuntu1~20.04.2) 9.4.0", "found GCC 9.4.0; install 12 or later"],
  ["Debian clang version 11.0.1-2", "found Clang 11.0.1; install 14 or later"],
])("a compiler that is too old is named: %s", async (version, advice) => {
  const compiler = join(temporaryFolder(), "old c++");
  writeFileSync(compiler, `#!/bin/sh\necho '${version}'\n`, { mode: 0o755 });
  const { code, stderr } = await trimpot(["build", makeProject()], isolated({ CXX: compiler }));
  expect([code, stderr]).toEqual([1, expect.stringContaining(advice)]);
});

test("the cache works in a home folder that CMake cannot spell", async () => {
  const [HOME, TMPDIR] = [temporaryFolder(awkwardName), temporaryFolder()];
  const env = { HOME, TMPDIR, XDG_CACHE_HOME: undefined, TRIMPOT_CACHE_DIR: undefined };
  expect(await trimpot(["doctor"], { env })).toMatchObject({ code: 0, stderr: "" });
  expect(await listFiles(join(HOME, ".cache", "trimpot"))).toContainEqual(
    expect.stringMatching(/build\.ninja$/),
  );
});
