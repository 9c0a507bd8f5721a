import { expect, test } from "vitest";
import { buildReplay } from "./replay.js";

const replay = await buildReplay(["delay", "habits", "latency", "probe", "transpose"]);

// Each has a process of its own, so that a crash fails only its own test.
test.each(await replay.list())("%s", async (name) => {
  const { code, stdout, stderr } = await replay.run(name);
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain("[  PASSED  ] 1 test.");
});
