/** Drags files out of `native/drag_source.cpp` with the real pointer. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { type Point, until } from "./display.js";

interface Seat {
  readonly env: NodeJS.ProcessEnv;
  input(script: string): Promise<void>;
}

let tool: Promise<string> | undefined;

/** Resolves once the drag has begun, with the button down. */
export async function pickUp(seat: Seat, paths: readonly string[]) {
  tool ??= buildTool("trimpot_drag_source");
  const source = spawn(await tool, paths, {
    env: { ...process.env, ...seat.env, GDK_BACKEND: "x11", DBUS_SESSION_BUS_ADDRESS: "disabled:" },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(source, "exit");
  const stop = async () => void (await Promise.all([exited, source.kill()]));
  onTestFinished(stop);
  let said = "";
  source.stdout.on("data", (text) => {
    said += text;
  });

  /** A hand is never still, and a source looks for a target only when the pointer moves. */
  const hover = ({ x, y }: Point, isThere: () => unknown) =>
    until("the drag to be noticed", async () => {
      await seat.input(`mousemove ${x - 1} ${y} sleep 0.05 mousemove ${x} ${y}`);
      return isThere();
    });
  await hover({ x: 1560, y: 965 }, () => said.includes("hovered"));
  await seat.input("mousedown 1");
  await hover({ x: 1535, y: 955 }, () => said.includes("began"));

  return {
    hover,
    stop,
    /** Says whether the source heard that its files were taken. */
    async drop(): Promise<boolean> {
      await seat.input("mouseup 1");
      await until("the drag to end", () => said.includes("ended"));
      await stop();
      return !said.includes("failed");
    },
  };
}
