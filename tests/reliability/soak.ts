/** Many instances for a long time, with editors coming, going and being killed. `npm run soak` runs it too. */
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildTool } from "../../builder/tools.js";
import { Display } from "../gui/display.js";
import { processesOf } from "../gui/host.js";
import { outputOf } from "../support/command.js";
import { buildExample } from "../support/plugins.js";
import { editorEnvironment, examples } from "./setup.js";

const instances = 100;

interface Sample {
  resident: number;
  heap: number;
  descriptors: number;
}

/** What comes and goes with the editors that are open. */
const allowedGrowth: Sample = { resident: 8 << 20, heap: 1 << 20, descriptors: 4 };

interface Outcome {
  audioAllocations: number;
  windows: number;
  pages: number;
  streamFrames: number;
  hashes: string[];
}

export interface SoakReport {
  summary: string;
  faults: string[];
}

function medianOf(samples: readonly Sample[], key: keyof Sample): number {
  return samples.map((sample) => sample[key]).sort((a, b) => a - b)[samples.length >> 1] ?? Number.NaN;
}

/** Kills a browser that the soak's own editors started: now the helper, now its web process. */
function startKilling(folder: string, periodMs: number): () => number {
  let kills = 0;
  let due = Date.now();
  const timer = setInterval(() => {
    if (Date.now() < due) return;
    const name = kills % 2 === 0 ? "trimpot-webview" : "WebKitWebProces";
    const victim = processesOf(folder).find((found) => found.name === name);
    try {
      if (victim && process.kill(victim.pid, "SIGKILL")) [kills, due] = [kills + 1, Date.now() + periodMs];
    } catch {
      // Its editor has just closed.
    }
  }, 100);
  return () => {
    clearInterval(timer);
    return kills;
  };
}

export async function soak(seconds: number): Promise<SoakReport> {
  const tool = await buildTool("trimpot_soak");
  const plugins: string[] = [];
  for (const name of examples) {
    const { clap, vst3 } = await buildExample(name);
    plugins.push(clap, vst3);
  }
  const folder = await mkdtemp(join(tmpdir(), "trimpot-soak-"));
  const display = await Display.start();
  const play = async (mode: string): Promise<[Outcome, Sample[]]> => {
    const args = [mode, String(instances), String(seconds), ...plugins];
    const output = await outputOf(tool, args, { env: editorEnvironment(display, folder) });
    const lines = output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return [lines.pop(), lines];
  };

  const stopKilling = startKilling(folder, Math.min(seconds / 4, 11) * 1000);
  try {
    const [disturbed, samples] = await play("disturbed");
    const kills = stopKilling();
    const [{ hashes }] = await play("undisturbed");
    const { audioAllocations, windows, pages, streamFrames } = disturbed;
    const equal = hashes.filter((hash, i) => hash === disturbed.hashes[i]).length;
    const quarter = Math.ceil(samples.length / 4);
    const level = (key: keyof Sample, unit: string, scale: number): [string, boolean] => {
      const early = medianOf(samples.slice(quarter, 2 * quarter), key);
      const late = medianOf(samples.slice(-quarter), key);
      const [from, to] = [early, late].map((value) => Number((value / scale).toFixed(2)));
      return [
        `${key}: ${from}${unit} in the second quarter, ${to} in the last`,
        late - early <= allowedGrowth[key],
      ];
    };
    const checks: [string, boolean][] = [
      [`${windows} editor windows, ${kills} browsers killed`, windows > 1 && kills > 0],
      [`${pages} scripted pages, which got ${streamFrames} stream frames`, streamFrames > 0],
      [`${audioAllocations} allocations on the audio thread`, audioAllocations === 0],
      [`${equal} of ${instances} instances equal the undisturbed run`, equal === instances],
      level("resident", " MiB", 1 << 20),
      level("heap", " MiB", 1 << 20),
      level("descriptors", "", 1),
    ];
    return {
      summary: checks.map(([text]) => text).join("\n"),
      faults: checks.filter(([, holds]) => !holds).map(([text]) => text),
    };
  } finally {
    stopKilling();
    await display.stop();
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
