import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { libPath } from "../../common/package.js";
import { startProgram } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

/** Runs a quick suite of one test, which logs, writes past Vitest as a plugin does, and then does `ending`. */
async function runSuiteThat(ending: string) {
  const dir = writeFiles(temporaryFolder(), {
    "vitest.config.mjs": 'export default { test: { name: "quick", globals: true } };',
    "one.test.mjs": `import { writeSync } from "node:fs";
      test("the only test", () => { console.log("A", "note"); writeSync(2, "A " + "refusal\\n"); ${ending} });`,
  });
  const script = `const { conclude, runVitest } = await import(process.argv[1]);
    try { conclude([runVitest("quick", ["--root", process.argv[2]])]); } catch { process.exitCode = 1; }`;
  const args = ["--input-type=module", "-e", script, pathToFileURL(libPath("scripts/suites.js")).href, dir];
  const { code, stdout, stderr } = await startProgram(process.execPath, args).result;
  return { code, lastLine: stdout.trimEnd().split("\n").at(-1), output: stdout + stderr };
}

test("a run that passes shows nothing that its tests printed", async () => {
  const { output, ...ending } = await runSuiteThat("");
  expect(ending).toEqual({ code: 0, lastLine: "1 passed, 0 failed" });
  expect(output).not.toMatch(/A note|A refusal|the only test/);
});

test("a run that fails shows the failure, and all that the test printed", async () => {
  const { output, ...ending } = await runSuiteThat('throw new Error("A " + "failure");');
  expect(ending).toEqual({ code: 1, lastLine: "0 passed, 1 failed" });
  for (const text of ["the only test", "A failure", "A note", "A refusal"]) expect(output).toContain(text);
});

test("a test that takes its process down fails the run, which shows its last words", async () => {
  const { output, ...ending } = await runSuiteThat('process.kill(process.pid, "SIGKILL");');
  expect(ending).toEqual({ code: 1, lastLine: "0 passed, 1 failed" });
  expect(output).toContain("A refusal");
});
