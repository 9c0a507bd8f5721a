import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { formats } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { validate } from "../../testing/validate/index.js";
import { faultyFile } from "../host/fixtures.js";
import { startTrimpot, trimpot } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { buildMs, hangSeconds } from "../support/patience.js";
import { buildExample } from "../support/plugins.js";
import { samplesOf, sox } from "./wav-files.js";

const env = { NO_COLOR: "1" };

function folderWithInput(): string {
  const cwd = temporaryFolder();
  sox("-r", "48000", "-c", "2", "-n", join(cwd, "in.wav"), "synth", "0.1", "sine", "1000", "vol", "0.5");
  return cwd;
}

describe.each(formats)("on the gain's %s", (format) => {
  test("render applies a setting given as text", async () => {
    const cwd = folderWithInput();
    const plugin = (await buildExample("gain"))[format];
    const result = await trimpot(["render", plugin, "in.wav", "out.wav", "--set", "GAIN=-6 dB"], {
      cwd,
      env,
    });
    expect(result).toMatchObject({ code: 0, stdout: "Wrote out.wav (0.10 s, stereo, 48000 Hz)\n" });
    expect(Math.max(...samplesOf(join(cwd, "out.wav")))).toBeCloseTo(0.5 * 10 ** (-6 / 20), 6);
  });

  test("inspect prints a table and JSON", async () => {
    const plugin = (await buildExample("gain"))[format];
    const { stdout } = await trimpot(["inspect", plugin], { env });
    expect(stdout).toContain(`Trimpot Gain 1.0.0 by Trimpot (${format.toUpperCase()})`);
    expect(stdout).toMatch(/^Gain +-60.0 dB … 12.0 dB +0.0 dB/m);
    expect(JSON.parse((await trimpot(["inspect", plugin, "--json"])).stdout)).toMatchObject({
      format,
      name: "Trimpot Gain",
      buses: { inputs: [{ channels: 2 }], outputs: [{ channels: 2 }] },
      params: [
        { name: "Gain", min: -60, max: 12, default: 0 },
        { name: "Bypass", bypass: true, stepCount: 1 },
      ],
    });
  });

  test("validate passes every built-in check", async () => {
    const plugin = (await buildExample("gain"))[format];
    const { code, stdout } = await trimpot(["validate", plugin, "--no-external"], { env });
    expect(stdout.match(/^ {2}passed /gm), stdout).toHaveLength(6);
    expect(code).toBe(0);
  });
});

describe("render", () => {
  test.each([
    [["in.wav"]],
    [["in.wav", "out.mp3"]],
    [["in.wav", "out.wav", "--set", "gain"]],
    [["in.wav", "out.wav", "--block-size", "0"]],
  ])("exits with 2 on wrong usage: %j", async (args) => {
    expect((await trimpot(["render", faultyFile, ...args], { cwd: folderWithInput() })).code).toBe(2);
  });

  test.each([
    ["crashing", /crashed \(SIGSEGV.*while processing audio/],
    ["hanging", /hung while processing audio/],
    ["exiting", /called exit.*while processing audio/],
    ["rogue", /crashed \(SIGSEGV.*by itself/],
  ])("says what the %s plugin did, and leaves no file", async (id, message) => {
    const cwd = folderWithInput();
    const limit = id === "hanging" ? ["--timeout", `${hangSeconds}`] : [];
    const args = ["render", faultyFile, "in.wav", "out.wav", "--id", id, ...limit];
    expect(await trimpot(args, { cwd })).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(readdirSync(cwd)).toEqual(["in.wav"]);
  });

  test("shows progress, and leaves no file after Ctrl-C", async () => {
    const cwd = folderWithInput();
    const args = ["render", faultyFile, "in.wav", "out.wav", "--tail", "3600", "--block-size", "1"];
    const { child, output, result } = startTrimpot(args, { cwd });
    try {
      await expect.poll(() => output.stderr, { timeout: buildMs }).toMatch(/Rendering, \d+ %/);
    } finally {
      child.kill("SIGINT");
    }
    expect((await result).code).toBe(130);
    expect(readdirSync(cwd)).toEqual(["in.wav"]);
  });
});

describe("validate", () => {
  test.each([
    ["exact", []],
    ["allocating", ["realtime safety"]],
    ["locking", ["realtime safety"]],
    ["forgetful", ["state round trip"]],
    ["blocky", ["block-size independence"]],
    ["illiterate", ["text round trip"]],
    ["infinite", ["finite output under random automation"]],
  ])("fails the %s plugin on %j alone", async (id, expected) => {
    const failed = [];
    for await (const { name, status } of validate(faultyFile, {
      id,
      seed: 1,
      external: false,
      onLoad() {},
    })) {
      if (status === "failed") failed.push(name);
    }
    expect(failed).toEqual(expected);
  });

  test("reports a crash, and exits with 1", async () => {
    const { code, stdout } = await trimpot(["validate", faultyFile, "--id", "crashing", "--no-external"], {
      env,
    });
    expect(stdout).toMatch(/failed +block-size independence\n.*crashed \(SIGSEGV.*\n.*writeThroughNull/);
    expect(code).toBe(1);
  });

  test("runs the validators that are on PATH, and says which", async () => {
    const bin = writeFiles(temporaryFolder(), {
      validator: '#!/bin/sh\ntest -d "$1"\n',
      pluginval: '#!/bin/sh\necho "FAILED: $*"\nexit 3\n',
    });
    for (const name of readdirSync(bin)) chmodSync(join(bin, name), 0o755);
    const { vst3 } = await buildExample("gain");
    const { code, stdout } = await trimpot(["validate", vst3], {
      env: { ...env, PATH: `${bin}:${process.env.PATH}` },
    });
    expect(stdout).toMatch(
      /passed +Steinberg's validator\n +failed +pluginval\n +It exited with 3.\n +FAILED: .*--validate .*Gain.vst3/,
    );
    expect(stdout).toContain("8 checks ran: 1 failed.");
    expect(code).toBe(1);
  });

  test.each([
    ["0.4.1", /passed +clap-validator\n +Two of its preset tests were left out/],
    ["0.4.2", /failed +clap-validator/],
  ])("leaves out the tests that hang only in their own release: %s", async (version, verdict) => {
    const bin = writeFiles(temporaryFolder(), {
      "clap-validator": `#!/bin/sh\necho clap-validator ${version}\ncase "$*" in --version|*--exclude*) ;; *) exit 1; esac\n`,
    });
    chmodSync(join(bin, "clap-validator"), 0o755);
    const { clap } = await buildExample("gain");
    const { stdout } = await trimpot(["validate", clap], {
      env: { ...env, PATH: `${bin}:${process.env.PATH}` },
    });
    expect(stdout).toMatch(verdict);
  });
});
