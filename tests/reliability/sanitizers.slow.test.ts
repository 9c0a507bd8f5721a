import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { buildFramework } from "../../builder/framework.js";
import { findToolchain, type VariantOptions } from "../../builder/toolchain.js";
import { buildTool } from "../../builder/tools.js";
import { buildReplay } from "../core/replay.js";
import { Display } from "../gui/display.js";
import { outputOf, startProgram } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { buildExample } from "../support/plugins.js";
import { editorEnvironment, examples } from "./setup.js";

let display: Display;
beforeAll(async () => {
  display = await Display.start();
});
afterAll(() => display?.stop());

/** Every GoogleTest program, so that a new one is run with no change here. */
async function unitTestTargets(variant: VariantOptions) {
  const request = { targets: [], needs: [], step: "Configuring", tests: true };
  const { manifest } = await buildFramework(await findToolchain(variant), request, {});
  return [...manifest.keys()].flatMap((key) => /^target:(\w+_tests)$/.exec(key)?.[1] ?? []);
}

describe.each([
  { sanitize: "address", name: "AddressSanitizer and UBSan", runtime: "__asan_report_load" },
  { sanitize: "thread", name: "ThreadSanitizer", runtime: "__tsan_read" },
] as const)("under $name", ({ sanitize, runtime }) => {
  test("the C++ tests pass", async () => {
    const targets = await unitTestTargets({ sanitize });
    expect(targets).toContain("trimpot_dsp_tests");
    for (const target of targets) {
      const program = await buildTool(target, { sanitize });
      expect(await outputOf(program, ["--gtest_brief=1"]), target).toMatch(/PASSED {2}\] [1-9]/);
    }
  });

  test("random life-cycle calls from two threads race the audio thread", async () => {
    const replay = await buildReplay(["delay", "latency"], { sanitize });
    const { code, stdout, stderr } = await replay.run("RandomCalls.*:FlStudio.*");
    expect(stderr).not.toMatch(/Sanitizer|runtime error/);
    expect(stdout).toContain("[  PASSED  ] 3 tests");
    expect(code).toBe(0);
  });

  describe.each(examples)("the %s example", (example) => {
    test.each(["clap", "vst3"] as const)(
      "as %s, plays while edits, state loads, restarts and editors race its audio thread",
      async (format) => {
        const race = await buildTool("trimpot_race", { sanitize });
        const built = await buildExample(example, { sanitize });
        expect(await outputOf("nm", ["-D", built.clap])).toContain(runtime);

        const env = editorEnvironment(display, temporaryFolder());
        const { code, stdout, stderr } = await startProgram(race, [built[format], "1500"], { env }).result;
        expect(stderr).not.toMatch(/Sanitizer|runtime error/);
        expect(code, stderr).toBe(0);
        const done = JSON.parse(stdout);
        const fromPages = format === "clap" ? ["pages", "gesturesHeard", "streamFrames"] : [];
        for (const kind of ["loads", "restarts", "windows", ...fromPages]) {
          expect(done[kind], kind).toBeGreaterThan(0);
        }
      },
    );
  });
});
