import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { runCommand } from "../../builder/bundler/command.js";
import type { Project } from "../../builder/config/load.js";
import type { Problem } from "../../web-ui/dev/messages.js";

const pollMs = { up: 1000, down: 100 };
const connectMs = 2000;
/** How long a command may take to start its server before that is worth an overlay. */
const startMs = 5000;

async function answers({ hostname, port, protocol }: URL, signal: AbortSignal): Promise<boolean> {
  const socket = connect({
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port) || (protocol === "https:" ? 443 : 80),
    timeout: connectMs,
  });
  socket.on("timeout", () => socket.destroy(new Error("No answer"))).on("error", () => {});
  try {
    await once(socket, "connect", { signal });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export interface PageServerListener {
  output(text: string): void;
  cameUp(): void;
  /** `problem` is different. */
  healthChanged(): void;
}

/** The dev server of the author's own bundler: runs `editor.devCommand`, and watches `editor.devUrl`. */
export class PageServer {
  isUp = false;
  #silence: Problem | undefined;
  #failure: Problem | undefined;
  #settings = "";
  #current = new AbortController();
  #ended: Promise<unknown> = Promise.resolve();

  constructor(private readonly listener: PageServerListener) {}

  get problem(): Problem | undefined {
    return this.#failure ?? this.#silence;
  }

  /** Starts anew if the config names another server, or the command has ended. */
  follow(project: Project): void {
    const { devUrl, devCommand } = project.config.editor ?? {};
    const settings = JSON.stringify([devUrl, devCommand]);
    if (settings === this.#settings && !this.#failure) return;
    this.#settings = settings;
    this.#current.abort();
    this.#current = new AbortController();
    const { signal } = this.#current;
    this.isUp = false;
    this.#silence = this.#failure = undefined;
    if (!devUrl) return;
    // The last command has to let go of its port first.
    this.#ended = this.#ended.then(() =>
      Promise.all([devCommand && this.#run(project, signal), this.#watch(devUrl, devCommand, signal)]),
    );
  }

  async stop(): Promise<void> {
    this.#current.abort();
    await this.#ended;
  }

  async #run(project: Project, signal: AbortSignal): Promise<void> {
    const text = await runCommand(project, "devCommand", { signal, onOutput: this.listener.output }).then(
      () => `editor.devCommand, \`${project.config.editor?.devCommand}\`, has ended. It must keep running.`,
      ({ message }: Error) => message,
    );
    if (signal.aborted) return;
    this.#failure = { title: "The page's server has stopped", text: `${text}\n\nAny save starts it again.` };
    this.listener.healthChanged();
  }

  async #watch(url: string, command: string | undefined, signal: AbortSignal): Promise<void> {
    const advice = command
      ? `\`${command}\` is running. Check that this is the address that it serves.`
      : "Start your bundler's dev server, or name its command in editor.devCommand.";
    const silence = {
      title: "Waiting for the page's server",
      text: `Nothing answers at editor.devUrl, ${url}\n${advice}`,
    };
    for (let lastHeard = performance.now(); !signal.aborted; ) {
      const isUp = await answers(new URL(url), signal);
      if (signal.aborted) return;
      if (isUp) lastHeard = performance.now();
      const isLate = !isUp && (!command || performance.now() - lastHeard > startMs);
      const [wasUp, wasLate] = [this.isUp, this.#silence !== undefined];
      this.isUp = isUp;
      this.#silence = isLate ? silence : undefined;
      if (isUp && !wasUp) this.listener.cameUp();
      if (isLate !== wasLate) this.listener.healthChanged();
      await sleep(isUp ? pollMs.up : pollMs.down, undefined, { signal }).catch(() => {});
    }
  }
}
