import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { isDebianLike } from "../../builder/requirements.js";
import { libPath } from "../../common/package.js";
import { debianPackages } from "../../scripts/packages.js";
import { startProgram } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

/** Runs the set-up against stand-ins for dpkg, apt and sudo, on a machine that lacks only `missing`. */
async function setUp(missing: string[], { uid, answer }: { uid: number; answer?: string }) {
  const installed = debianPackages.start.filter((name) => !missing.includes(name));
  const programs = {
    "dpkg-query": `#!/bin/sh\nprintf 'installed %s\\n' ${installed.join(" ")}`,
    "apt-get": '#!/bin/sh\necho "apt-get $*" >> "$CALLS"',
    sudo: '#!/bin/sh\necho "sudo $*" >> "$CALLS"',
  };
  const cwd = temporaryFolder();
  writeFiles(cwd, {
    "run.mjs": `process.getuid = () => ${uid};
      await (await import(${JSON.stringify(pathToFileURL(libPath("scripts/setup.js")))})).setUp("start");`,
  });
  for (const [name, text] of Object.entries(programs)) {
    writeFiles(cwd, { [name]: text });
    chmodSync(join(cwd, name), 0o755);
  }
  const calls = join(cwd, "calls");
  const env = { PATH: `${cwd}:${process.env.PATH}`, CALLS: calls, NODE: process.execPath };
  const onTerminal = `(until grep -qs Y/n log; do sleep 0.05; done; echo ${answer}) | script -qfec '"$NODE" run.mjs' log`;
  const result = await startProgram("sh", ["-c", answer ? onTerminal : '"$NODE" run.mjs'], { cwd, env })
    .result;
  return { ...result, calls: existsSync(calls) ? readFileSync(calls, "utf8") : "" };
}

describe.runIf(isDebianLike())("setting up on Debian", () => {
  test("does nothing when nothing is missing", async () => {
    expect(await setUp([], { uid: 0 })).toMatchObject({ code: 0, stdout: "", calls: "" });
  });

  test("as root with no terminal, lists what is missing and installs only that", async () => {
    const { code, stdout, calls } = await setUp(["cmake", "g++"], { uid: 0 });
    expect([code, stdout]).toEqual([0, expect.stringContaining("cmake g++")]);
    expect(calls).toMatch(/^apt-get .*update\napt-get .*install .*=\d+ cmake g\+\+\n$/);
  });

  test("as a user with no terminal, prints the command and installs nothing", async () => {
    const { code, stderr, calls } = await setUp(["cmake"], { uid: 1000 });
    expect([code, calls]).toEqual([1, ""]);
    expect(stderr).toMatch(/sudo apt-get install .*cmake/);
  });

  test("on a terminal, asks even root, and goes through sudo for a user", async () => {
    expect(await setUp(["cmake"], { uid: 0, answer: "n" })).toMatchObject({ code: 1, calls: "" });
    expect((await setUp(["cmake"], { uid: 1000, answer: "y" })).calls).toMatch(
      /^sudo .*apt-get .*install .*cmake$/m,
    );
  });
});
