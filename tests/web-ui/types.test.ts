import { expect, test } from "vitest";
import { packagePath } from "../../common/package.js";
import { startProgram } from "../support/command.js";

test("a wrong key, choice or argument in a page is a compile error", async () => {
  const tsc = packagePath("node_modules/typescript/bin/tsc");
  const { result } = startProgram(process.execPath, [tsc, "-p", packagePath("tests/web-ui/pages")]);
  expect(await result).toEqual({ code: 0, stdout: "", stderr: "" });
});
