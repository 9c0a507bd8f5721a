/** The processor time and the memory that open editors take. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildTool } from "../../builder/tools.js";
import { until } from "../../tests/gui/display.js";
import { type Host, megabytes, type Process, processesOf, readProc } from "../../tests/gui/host.js";
import { type Measurement, median } from "../measurement.js";

export type Env = NodeJS.ProcessEnv & { PROBE_DIR: string };

const rounds = 3;
const windowMs = 5000;
/** Long enough for the page to load, and for its script to be compiled. */
const settleMs = 4000;

/** The size of the gain's spectrum, and the same kind of curve at the same rate. */
const canvasPage = `<!doctype html><body style="background:#0c0e11"><canvas id="plot" width="333" height="330"></canvas>
<script>
  const context = plot.getContext("2d");
  setInterval(() => {
    context.clearRect(0, 0, 333, 330);
    context.beginPath();
    context.moveTo(-2, 332);
    for (let band = 0; band < 256; band++) context.lineTo((band * 333) / 255, 150 + band / 4 + 12 * Math.random());
    context.lineTo(335, 332);
    const fillStyle = context.createLinearGradient(0, 0, 0, 363);
    fillStyle.addColorStop(0, "#ffb03b73");
    fillStyle.addColorStop(1, "#ffb03b00");
    Object.assign(context, { fillStyle, strokeStyle: "#ffb03b", lineWidth: 1.44, lineJoin: "bevel" });
    context.fill();
    context.stroke();
  }, 1000 / 24);
</script>`;

export const memoryOf = (processes: readonly Process[]): number =>
  processes.reduce((sum, { pid }) => sum + megabytes(pid, "smaps_rollup", "Pss"), 0);

/** The time that processes have run, in the kernel too. Linux counts it in hundredths of a second. */
function runMs(pids: readonly number[]): number {
  const fields = pids.flatMap((pid) => readProc(pid, "stat").split(") ")[1]?.split(" ").slice(11, 13) ?? []);
  return 10 * fields.reduce((sum, field) => sum + Number(field), 0);
}

/** What each group of processes takes, over the same time. */
async function percentOfCore(...groups: readonly { pid: number }[][]): Promise<number[]> {
  const times = (): number[] => groups.map((group) => runMs(group.map(({ pid }) => pid)));
  const [before, startedAt] = [times(), performance.now()];
  await sleep(windowMs);
  return times().map((ms, index) => (100 * (ms - (before[index] ?? 0))) / (performance.now() - startedAt));
}

/** The editor's own processes, and the whole of the host's. */
async function editorCost(host: Host, path: string, signal: string): Promise<number[]> {
  const plugin = await host.load(path, { signal });
  await plugin.open();
  await sleep(settleMs);
  const cost = await percentOfCore(host.helpers(), [host]);
  await plugin.unload();
  await until("the editor to end", () => host.helpers().length === 0);
  return cost;
}

async function closedCost(host: Host, path: string): Promise<number[]> {
  const plugin = await host.load(path, { signal: "silence" });
  const cost = await percentOfCore([host]);
  await plugin.unload();
  return cost;
}

async function barePageCost(env: Env): Promise<number[]> {
  const folder = join(env.PROBE_DIR, "canvas");
  const tool = await buildTool("trimpot_bench_bare_page");
  const bare = spawn(tool, [canvasPage], { env: { ...env, PROBE_DIR: folder }, stdio: "ignore" });
  await sleep(settleMs);
  const cost = await percentOfCore(processesOf(folder));
  await Promise.all([once(bare, "exit"), bare.kill()]);
  await until("the bare page to end", () => processesOf(folder).length === 0);
  return cost;
}

async function memoryOfFour(host: Host, path: string): Promise<number> {
  const plugins = [];
  for (let count = 0; count < 4; count++) plugins.push(await host.load(path, { signal: "sweep" }));
  for (const plugin of plugins) await plugin.open();
  await sleep(2 * settleMs);
  const memory = memoryOf(host.helpers());
  for (const plugin of plugins) await plugin.unload();
  await until("the editors to end", () => host.helpers().length === 0);
  return memory;
}

/** `host` must sleep while it has nothing to do, so that the editor's timer shows in its time. */
export async function measureCost(
  host: Host,
  env: Env,
  gain: string,
  released: string,
): Promise<Measurement[]> {
  const cases = {
    silent: () => editorCost(host, gain, "silence"),
    silentPeer: () => editorCost(host, released, "silence"),
    playing: () => editorCost(host, gain, "sweep"),
    playingPeer: () => editorCost(host, released, "sweep"),
    bare: () => barePageCost(env),
    closed: () => closedCost(host, gain),
  };
  const runs: { name: string; cost: number[] }[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(cases)) runs.push({ name, cost: await run() });
  }
  const figure = (name: keyof typeof cases, group = 0): number =>
    median(runs.filter((run) => run.name === name).map(({ cost }) => cost[group] ?? Number.NaN));
  const percent = (value: number): string => `${value.toFixed(1)} %`;
  return [
    {
      name: "editor: processor time in silence",
      value: figure("silent"),
      unit: "% of a core",
      atMost: 1,
      detail: `the release's is ${percent(figure("silentPeer"))}`,
    },
    {
      name: "editor: processor time with sound",
      value: figure("playing") / figure("playingPeer"),
      unit: "× the release's",
      atMost: 0.333,
      detail:
        `${percent(figure("playing"))} of a core against ${percent(figure("playingPeer"))}; ` +
        `a bare page with the same canvas takes ${percent(figure("bare"))}`,
    },
    {
      name: "editor: added to the host's own time in silence",
      value: figure("silent", 1) - figure("closed"),
      unit: "% of a core",
      detail: `the release adds ${percent(figure("silentPeer", 1) - figure("closed"))}`,
    },
    { name: "editor: memory of four", value: await memoryOfFour(host, gain), unit: "MB", detail: "PSS" },
  ];
}
