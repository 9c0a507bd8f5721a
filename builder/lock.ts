import { spawn } from "node:child_process";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Writable } from "node:stream";
import { UserError } from "../common/errors.js";
import { packagePath } from "../common/package.js";
import type { BuildControl } from "./progress.js";

/** The lock lasts while anyone has `pipe` open, so it outlives a killed build until its compilers end. */
export interface Lock {
  readonly pipe: Writable;
}

/** Runs `work` as the only user of `folder`, among all processes. */
export async function withLock<T>(
  folder: string,
  { signal, onProgress }: BuildControl,
  work: (lock: Lock) => Promise<T>,
): Promise<T> {
  await mkdir(folder, { recursive: true });
  signal?.throwIfAborted();
  const holder = spawn(
    "cmake",
    [`-DLOCK=${join(folder, "lock")}`, "-P", packagePath("cmake", "HoldLock.cmake")],
    {
      stdio: ["pipe", "ignore", "pipe"],
    },
  );
  const release = (): void => {
    holder.stdin.destroy();
    holder.kill();
  };
  try {
    signal?.addEventListener("abort", release);
    await new Promise<void>((resolve, reject) => {
      let said = "";
      holder.stderr.on("data", (data: Buffer) => {
        said += data;
        if (/^locked\r?$/m.test(said)) resolve();
        else if (said.trim() === "waiting") onProgress?.({ step: "Waiting for another build" });
      });
      holder.on("error", reject);
      holder.on("close", () => reject(signal?.reason ?? new UserError(`Cannot lock ${folder}:\n${said}`)));
    }).finally(() => signal?.removeEventListener("abort", release));
    return await work({ pipe: holder.stdin });
  } finally {
    release();
  }
}
