import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { noise, signal, sine } from "trimpot/testing";
import { describe, expect, test } from "vitest";
import { libPath, packagePath } from "../../common/package.js";
import { loadFaulty } from "../host/fixtures.js";
import { outputOf, startProgram } from "../support/command.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";

function failureOf(assertion: () => void): string {
  try {
    assertion();
  } catch (error) {
    return (error as Error).message;
  }
  throw new Error("The assertion passed");
}

describe("a comparison", () => {
  const input = noise({ seconds: 0.2 });

  test("fails a plugin that is 0.01 dB off, and says so", async () => {
    const output = (await loadFaulty("loud")).render({ input });
    const message = failureOf(() => expect(output).toNullAgainst(input));
    expect(message).toContain("the same audio, 0.01 dB louder");
    // The noise peaks at a half.
    expect(message).toContain(
      `Worst error: ${(20 * Math.log10(0.5 * (10 ** (0.01 / 20) - 1))).toFixed(1)} dB`,
    );
    expect(output).toNullAgainst(input, { toleranceDb: -60 });
  });

  test("fails a plugin that is one sample late, and says so", async () => {
    const output = (await loadFaulty("late")).render({ input });
    expect(failureOf(() => expect(output).toNullAgainst(input))).toContain("the same audio, 1 frame late");
  });

  test("names the first bad frame and channel, and writes the audio and a <report>", async () => {
    const clicks = signal((i, c) => (i === 300 && c === 1 ? 0.001 : i === 700 && c === 0 ? -0.1 : 0), {
      frames: 1000,
    });
    const message = failureOf(() => expect(clicks).toNullAgainst(signal(() => 0, { frames: 1000 })));
    expect(message).toMatch(/First bad sample: frame 300 .*channel 1: expected 0, got 0.001/);
    expect(message).toMatch(/Worst error: -20.0 dB at frame 700 .*channel 0/);

    const report = fileURLToPath(message.match(/file:\S+/)?.[0] ?? "");
    const html = readFileSync(report, "utf8");
    expect(html.match(/<audio [^>]*src="data:audio\/wav;base64,/g)).toHaveLength(3);
    expect(html.match(/<svg /g)).toHaveLength(5);
    expect(html).not.toMatch(/<report>|<script|https?:|NaN/);
    const samples = await outputOf("sox", [
      join(report, "../difference.wav"),
      "-t",
      "dat",
      "-",
      "trim",
      "700s",
      "1s",
    ]);
    expect(Number(samples.trim().split(/\s+/).at(-2))).toBeCloseTo(-0.1, 6);
    expect(existsSync(join(report, "../actual.wav"))).toBe(true);
  });

  test.each([
    [sine({ frames: 47999 }), "length in frames is 47999, not 48000"],
    [sine({ channels: 1 }), "channel count is 1, not 2"],
    [{ ...sine(), sampleRate: 44100 }, "sample rate is 44100, not 48000"],
    [signal(() => Number.NaN), "not finite"],
    [sine({ frames: 0 }), "no samples"],
  ])("never passes audio of another shape, or NaN (%#)", (actual, cause) => {
    expect(failureOf(() => expect(actual).toNullAgainst(sine(), { toleranceDb: -1 }))).toContain(cause);
  });

  test("never passes NaN against NaN, nor with not", () => {
    const spoilt = signal(() => Number.NaN, { frames: 8 });
    expect(failureOf(() => expect(spoilt).toNullAgainst(spoilt))).toContain("not finite");
    expect(failureOf(() => expect(spoilt).not.toNullAgainst(sine()))).toContain("NaN at frame 0");
  });
});

test("a golden is written once, missed in CI, kept on failure and replaced by -u", async () => {
  const folder = writeFiles(temporaryFolder(awkwardName.replace(/[#%]/g, "")), {
    "package.json": '{ "type": "module" }',
    "tone.test.js": `import { sine } from ${JSON.stringify(libPath("testing/index.js"))};
      import { expect, test } from "vitest";
      const tone = (amplitude) => sine({ frames: 100, amplitude: Number(amplitude) });
      test("first", () => expect(tone(process.env.FIRST)).toMatchGolden("shared"));
      test("second", () => expect(tone(process.env.SECOND)).toMatchGolden("shared"));
      test("unnamed", () => { for (const level of [0.1, 0.2]) expect(tone(level)).toMatchGolden(); });`,
  });
  symlinkSync(packagePath("node_modules"), join(folder, "node_modules"));
  const vitest = async (FIRST: string, SECOND: string, { CI = "", args = [] as string[] } = {}) => {
    const env = {
      FIRST,
      SECOND,
      CI: CI || undefined,
      GITHUB_ACTIONS: undefined,
      NO_COLOR: "1",
      FORCE_COLOR: undefined,
    };
    const command = [packagePath("node_modules/vitest/vitest.mjs"), "run", "--no-cache", ...args];
    const { code, stdout, stderr } = await startProgram(process.execPath, command, { cwd: folder, env })
      .result;
    return `exit ${code}\n${stdout}${stderr}`;
  };
  const goldens = join(folder, "__goldens__");
  const shared = join(goldens, "shared.wav");

  expect(await vitest("0.5", "0.5", { CI: "true" })).toMatch(/^exit 1.*CI does not write goldens/s);
  expect(existsSync(goldens)).toBe(false);

  expect(await vitest("0.5", "0.5")).toMatch(/^exit 0.*3 written/s);
  expect(readdirSync(goldens).sort()).toEqual(["shared.wav", "tone - unnamed (2).wav", "tone - unnamed.wav"]);
  expect(await outputOf("soxi", [shared])).toMatch(/= 100 samples.*32-bit Floating Point/s);
  const original = readFileSync(shared);

  expect(await vitest("0.5", "0.25")).toMatch(/^exit 1.*6.02 dB quieter.*run Vitest with -u/s);
  expect(await vitest("NaN", "NaN", { args: ["-u"] })).toMatch(/^exit 1.*cannot become a golden/s);
  expect(readFileSync(shared)).toEqual(original);

  expect(await vitest("0.25", "0.125", { args: ["-u"] })).toMatch(
    /^exit 1.*1 updated.*earlier test in this file/s,
  );
  expect(await vitest("0.25", "0.25", { CI: "true" })).toMatch(/^exit 0/);
  expect(readdirSync(join(folder, ".trimpot/failures"))).toEqual([]);

  writeFileSync(shared, original.subarray(0, 200));
  expect(await vitest("0.5", "0.5")).toMatch(/^exit 1.*Cannot read the golden .*cut short/s);
});
