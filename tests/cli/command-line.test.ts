import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../common/package.js";
import { trimpot } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";

const commands = [
  "create",
  "build",
  "ship",
  "install",
  "dev",
  "open",
  "render",
  "inspect",
  "validate",
  "doctor",
];

test("the help lists exactly the commands of the contract", async () => {
  const { code, stdout } = await trimpot(["--help"]);
  expect(code).toBe(0);
  const listed = [...stdout.slice(stdout.indexOf("Commands:")).matchAll(/^ {2}([a-z-]+)/gm)].map(
    (match) => match[1],
  );
  expect(listed).toEqual([...commands, "help"]);
});

test.each(commands)("%s has help, and the reference has each of its options", async (command) => {
  const { code, stdout } = await trimpot([command, "--help"]);
  expect(code).toBe(0);
  expect(stdout).toContain(`Usage: trimpot ${command}`);
  const sections = readFileSync(packagePath("docs", "commands.md"), "utf8").split(/^## /m);
  const section = sections.find((text) => text.startsWith(`${command}\n`));
  expect(section).toBeDefined();
  for (const [option] of stdout.matchAll(/(?<=^ {2}(-\w, )?)--(?!help)[a-z-]+/gm))
    expect(section).toContain(option);
});

test.each([
  [["biuld"], "Did you mean build?"],
  [["build", "--archiv"], "Did you mean --archive?"],
  [["create", "x", "--template", "efect"], "Did you mean effect?"],
  [["create"], "missing required argument"],
  [["build", "--debug", "--release"], "cannot be used with"],
  [[], "Usage: trimpot"],
])("wrong usage %j exits with 2 and says what is wrong", async (args, message) => {
  const { code, stderr } = await trimpot(args, { cwd: temporaryFolder() });
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

test("a failure exits with 1 and has no stack", async () => {
  const { code, stderr } = await trimpot(["build", temporaryFolder()]);
  expect(code).toBe(1);
  expect(stderr).toContain("plugin.config.ts");
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("NO_COLOR turns off colours that would otherwise show", async () => {
  const args = ["build", temporaryFolder()];
  expect((await trimpot(args, { env: { FORCE_COLOR: "1", NO_COLOR: undefined } })).stderr).toContain("\x1b[");
  expect((await trimpot(args, { env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stderr).not.toContain("\x1b[");
});
