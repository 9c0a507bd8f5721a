import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { type Command, InvalidArgumentError, Option } from "commander";
import { UserError } from "../../common/errors.js";
import { interruptSignal } from "../interrupt.js";

interface OpenOptions {
  signal: string;
  scale?: number;
}

function parseScale(text: string): number {
  const scale = Number(text);
  if (!(scale >= 0.5 && scale <= 4)) throw new InvalidArgumentError("Give a number from 0.5 to 4.");
  return scale;
}

async function open(plugin: string, { signal, scale }: OpenOptions): Promise<void> {
  if (process.platform !== "linux") throw new UserError("trimpot open runs on Linux only. Try trimpot dev.");
  if (!existsSync(plugin)) throw new UserError(`${plugin} does not exist.`);
  if (!process.env.DISPLAY) {
    throw new UserError("There is no X11 display, as DISPLAY is not set. trimpot dev needs only a browser.");
  }
  const interrupted = interruptSignal();
  const { buildTool } = await import("../../builder/tools.js");
  const tool = await buildTool("trimpot_window", {
    signal: interrupted,
    needs: ["CLAP_DIR", "VST3_DIR", "HAS_WEBVIEW"],
  });
  interrupted.throwIfAborted();

  const child = spawn(tool, [resolve(plugin), signal, ...(scale ? [String(scale)] : [])], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  interrupted.addEventListener("abort", () => child.kill());
  // A plugin that hangs does not heed the first signal.
  process.once("exit", () => child.kill("SIGKILL"));
  let failure: string | undefined;
  createInterface({ input: child.stdout }).on("line", (line) => {
    if (line.startsWith("error: ")) failure = line.slice("error: ".length);
    else console.log(line);
  });
  const [code, endedBy] = await once(child, "close");
  if (code === 0 || interrupted.aborted) return;
  throw new UserError(failure ?? `${plugin} crashed its host (${endedBy ?? `exit code ${code}`}).`);
}

export function register(program: Command): void {
  program
    .command("open")
    .summary("show a built plugin's editor in a window")
    .description(
      "Show a plugin's real editor in a window, and print each edit. A test signal runs through the plugin, " +
        "or notes through an instrument, but not to a sound card: to listen, use trimpot dev.",
    )
    .argument("<plugin>", "a .clap file or a .vst3 bundle")
    .addOption(
      new Option("--signal <name>", "the test signal")
        .choices(["sweep", "sine", "noise", "silence"])
        .default("sweep"),
    )
    .option("--scale <factor>", "the display scale to tell the editor (default: the desktop's)", parseScale)
    .action(open);
}
