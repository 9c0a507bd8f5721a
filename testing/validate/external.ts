/** The field's own validators, where they are installed. */
import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { run } from "../../builder/process.js";
import type { Format } from "../info.js";
import type { Verdict } from "./checks.js";

export interface ExternalValidator {
  readonly name: string;
  readonly command: string;
  readonly format: Format;
  args(plugin: string): string[];
  /** A release with a fault of its own: what its `--version` prints, how to avoid the fault, and what to say. */
  readonly faulty?: { readonly version: string; readonly args: readonly string[]; readonly note: string };
}

export const externalValidators: readonly ExternalValidator[] = [
  {
    name: "clap-validator",
    command: "clap-validator",
    format: "clap",
    args: (plugin) => ["validate", "--only-failed", plugin],
    faulty: {
      version: "clap-validator 0.4.1",
      args: ["--exclude", "preset-discovery-(crawl|load)"],
      note: "Two of its preset tests were left out: version 0.4.1 hangs on any plugin's second built-in preset.",
    },
  },
  { name: "Steinberg's validator", command: "validator", format: "vst3", args: (plugin) => [plugin] },
  {
    name: "pluginval",
    command: "pluginval",
    format: "vst3",
    args: (plugin) => [
      "--strictness-level",
      "5",
      ...(process.env.DISPLAY ? [] : ["--skip-gui-tests"]),
      "--validate",
      plugin,
    ],
  },
];

const limitMinutes = 10;
const shownLines = 40;

export async function runExternal(
  { command, args, faulty }: ExternalValidator,
  plugin: string,
  signal?: AbortSignal,
): Promise<Verdict> {
  const fault =
    faulty && (await run(command, ["--version"], { signal })).output.trim() === faulty.version
      ? faulty
      : undefined;
  const options = {
    timeout: limitMinutes * 60_000,
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 28,
    signal,
  } as const;
  return new Promise((settle, reject) => {
    const child = execFile(
      command,
      [...args(resolve(plugin)), ...(fault?.args ?? [])],
      options,
      (error, stdout, stderr) => {
        if (!error) return settle({ status: "passed", detail: fault?.note });
        if (error.name === "AbortError") return reject(error);
        if (error.code === "ENOENT")
          return settle({ status: "skipped", detail: `${command} is not on PATH.` });
        const ending = error.killed
          ? `was stopped after ${limitMinutes} minutes`
          : error.signal
            ? `crashed (${error.signal})`
            : `exited with ${error.code}`;
        const lines = `${stderr}\n${stdout}`.split("\n").filter((line) => line.trim() !== "");
        // A failure in a long log may lie far from its end.
        const kept = lines.filter(
          (line, i) => i >= lines.length - shownLines / 2 || /fail|error/i.test(line),
        );
        settle({ status: "failed", detail: [`It ${ending}.`, ...kept.slice(-shownLines)].join("\n") });
      },
    );
    child.stdin?.end();
  });
}
