/** The C++ tests again: on other processors, and under the sanitizers with another compiler. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { packagePath } from "../../common/package.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";

async function buildTests(settings: Record<string, string>) {
  const folder = temporaryFolder();
  const definitions = Object.entries(settings).map(([name, value]) => `-D${name}=${value}`);
  await outputOf("cmake", [
    "-GNinja",
    "-S",
    packagePath("tests/dsp/standalone"),
    "-B",
    folder,
    ...definitions,
  ]);
  await outputOf("cmake", ["--build", folder, "-j", String(availableParallelism())]);
  return join(folder, "tests", "trimpot_dsp_tests");
}

/** Runs tests that must pass, and gives the name of the best engine that they found. */
async function runTests(command: string, ...args: string[]) {
  const report = join(temporaryFolder(), "report.json");
  await outputOf(command, [...args, `--gtest_output=json:${report}`]);
  return /"best": "(.*?)"/.exec(readFileSync(report, "utf8"))?.[1];
}

it("passes with NEON", async () => {
  const program = await buildTests({
    CMAKE_SYSTEM_NAME: "Linux",
    CMAKE_SYSTEM_PROCESSOR: "aarch64",
    CMAKE_CXX_COMPILER: "aarch64-linux-gnu-g++",
    CMAKE_EXE_LINKER_FLAGS: "-static",
  });
  expect(await runTests("qemu-aarch64", program)).toBe("NEON");
});

it("passes with Clang under AddressSanitizer and UBSan", async () => {
  const program = await buildTests({
    CMAKE_CXX_COMPILER: "clang++",
    CMAKE_CXX_FLAGS: "-fsanitize=address,undefined -fno-sanitize-recover=all",
  });
  expect(await runTests(program)).toMatch(/SSE2|AVX|NEON/);
});

// An instruction that leaks from a wider engine into shared code stops the program here.
it.runIf(process.arch === "x64").each([
  { processor: "qemu64", engine: "SSE2" },
  { processor: "SandyBridge", engine: "SSE2" },
  { processor: "Haswell", engine: "AVX2" },
])("picks $engine on a $processor processor", async ({ processor, engine }) => {
  const program = await buildTool("trimpot_dsp_tests");
  const filter = "--gtest_filter=Engines.*:Realtime.*:*Unaligned*:*BlockForms*";
  expect(await runTests("qemu-x86_64", "-cpu", processor, program, filter)).toBe(engine);
});
