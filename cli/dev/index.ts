import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { refuseRecursion } from "../../builder/bundler/command.js";
import { style } from "../../common/colors.js";
import { UserError } from "../../common/errors.js";
import { interruptSignal } from "../interrupt.js";
import { bundleHost } from "./bundles.js";
import { startServer } from "./server.js";
import { Session } from "./session.js";

export interface DevOptions {
  readonly reference?: boolean;
  readonly port?: number;
  readonly open: boolean;
}

function openInBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { win32: "explorer.exe", darwin: "open" };
  const opener = process.env.BROWSER || (openers[process.platform] ?? "xdg-open");
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", () => console.error(`${opener} did not start. Open the address in a browser.`))
    .unref();
}

/** Serves the project until the user interrupts. */
export async function runDev(folder: string, { reference = false, port, open }: DevOptions): Promise<void> {
  if (!existsSync(join(folder, "plugin.config.ts"))) {
    throw new UserError(
      `${resolve(folder)} has no plugin.config.ts. Start a project with \`trimpot create\`.`,
    );
  }
  if (reference && !existsSync(join(folder, "reference.ts"))) {
    throw new UserError(
      `${resolve(folder)} has no reference.ts, which --reference runs. Leave the option out.`,
    );
  }
  refuseRecursion(folder);
  const interrupted = once(interruptSignal(), "abort");
  const session = new Session(realpathSync(folder), reference, await bundleHost());
  try {
    const server = await startServer(session, port);
    console.log(
      `${style.bold("trimpot dev")} at ${style.cyan(server.url)} ${style.dim("(Ctrl-C stops it)")}`,
    );
    if (open) openInBrowser(server.url);
    session.start();
    await interrupted;
    server.close();
  } finally {
    await session.stop();
  }
}
