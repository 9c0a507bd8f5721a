/** The real editor under Xvfb, beside a bare WebKitGTK page. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { type BuildResult, buildProject } from "../builder/index.js";
import { buildTool } from "../builder/tools.js";
import { packagePath } from "../common/package.js";
import { Display, until } from "../tests/gui/display.js";
import { Host, processesOf } from "../tests/gui/host.js";
import { listenForProbes } from "../tests/gui/probe.js";
import { type Env, measureCost, memoryOf } from "./editor/cost.js";
import { releasedGain } from "./editor/released.js";
import { type Measurement, median } from "./measurement.js";

/** The release whose editor is the peer for processor time and first paint. */
const release = "89fa4b8";
const rounds = 11;
const streamSeconds = 5;

const streamPage = `<!doctype html><canvas id="scope" width="460" height="300"></canvas><script>
  const context = scope.getContext("2d");
  const arrivals = [];
  trimpot.subscribeStream("counter", (frame) => {
    if (frame.length === 2048 && frame[0] !== arrivals.at(-1)?.first) {
      arrivals.push({ first: frame[0], at: performance.now() });
    }
    context.clearRect(0, 0, 460, 300);
    context.beginPath();
    frame.forEach((value, i) => context.lineTo((i * 460) / 2048, 150 + 100 * Math.sin(value / 100)));
    context.stroke();
  });
</script>`;

/** From the call of `start` until the X server has the page's pixels. */
async function timeToPaint(env: Env, start: () => unknown): Promise<number> {
  const watch = spawn(await buildTool("trimpot_bench_paint_watch"), { env, timeout: 60_000 });
  const lines = createInterface({ input: watch.stdout })[Symbol.asyncIterator]();
  await lines.next();
  const startedAt = Number(process.hrtime.bigint()) / 1e6;
  await start();
  return Number((await lines.next()).value) - startedAt;
}

async function measureOpening(
  host: Host,
  env: Env,
  gain: BuildResult,
  released: string,
): Promise<Measurement[]> {
  const barePage = await buildTool("trimpot_bench_bare_page");
  const bareEnv = { ...env, PROBE_DIR: join(env.PROBE_DIR, "bare") };
  const paint = { editor: [] as number[], released: [] as number[], bare: [] as number[] };
  const memory = { editor: 0, bare: 0 };
  const held: number[] = [];

  for (let round = 0; round < rounds; round++) {
    const isLast = round === rounds - 1;
    const plugin = await host.load(round % 2 ? gain.vst3 : gain.clap);
    await host.status();
    paint.editor.push(await timeToPaint(env, () => plugin.open()));
    held.push(Math.max(host.lastCommandMs, (await host.status()).longestCallMs));
    if (isLast) memory.editor = await sleep(3000).then(() => memoryOf(host.helpers()));
    await plugin.unload();
    await until("the editor to end", () => host.helpers().length === 0);

    const peer = await host.load(released);
    paint.released.push(await timeToPaint(env, () => peer.open()));
    await peer.unload();
    await until("the release's editor to end", () => host.helpers().length === 0);

    let stopBare = async (): Promise<unknown> => undefined;
    const startBare = (): void => {
      const bare = spawn(barePage, { env: bareEnv, stdio: "ignore" });
      stopBare = () => Promise.all([once(bare, "exit"), bare.kill()]);
    };
    paint.bare.push(await timeToPaint(env, startBare));
    if (isLast) memory.bare = await sleep(3000).then(() => memoryOf(processesOf(bareEnv.PROBE_DIR)));
    await stopBare();
    await until("the bare page to end", () => processesOf(bareEnv.PROBE_DIR).length === 0);
  }

  const [editor, bare] = [median(paint.editor), median(paint.bare)];
  return [
    {
      name: "editor: first paint",
      value: editor / bare,
      unit: "× a bare page",
      atMost: 1.25,
      detail: `${editor.toFixed(0)} ms against ${bare.toFixed(0)} ms`,
    },
    {
      name: "editor: first paint",
      value: editor / median(paint.released),
      unit: "× the release's",
      detail: `the release's takes ${median(paint.released).toFixed(0)} ms`,
    },
    {
      name: "editor: longest hold of the host's thread while opening",
      value: Math.max(...held),
      unit: "ms",
      atMost: 20,
      detail: `worst of ${rounds} openings; median ${median(held).toFixed(1)} ms`,
    },
    {
      name: "editor: memory",
      value: memory.editor / memory.bare,
      unit: "× a bare page",
      detail: `${memory.editor.toFixed(0)} MB against ${memory.bare.toFixed(0)} MB (PSS)`,
    },
  ];
}

async function measureStream(host: Host, env: Env): Promise<Measurement> {
  const probe = await buildProject(packagePath("tests", "gui", "plugins", "probe"));
  mkdirSync(join(env.PROBE_DIR, "pages"));
  writeFileSync(join(env.PROBE_DIR, "pages", "index.html"), streamPage);
  const probes = await listenForProbes(env.PROBE_DIR);
  try {
    await (await host.load(probe.clap)).open();
    const page = await (await probes.next()).ready();
    await sleep(1000 * (1 + streamSeconds));
    const times = await page.run<number[]>(
      `arrivals.map(({ at }) => at).filter((at) => at > performance.now() - ${1000 * streamSeconds})`,
    );
    return {
      name: "editor: 2048-value stream, drawn on a canvas",
      value: times.length / streamSeconds,
      unit: "frames/s",
      atLeast: 60,
      detail: "frames with new values",
    };
  } finally {
    probes.close();
  }
}

export default async function benchEditor(): Promise<Measurement[]> {
  const tool = await buildTool("trimpot_script_host");
  const gain = await buildProject(packagePath("examples", "gain-plugin"));
  const released = await releasedGain(release);
  const display = await Display.start();
  const folder = mkdtempSync(join(tmpdir(), "trimpot-bench-"));
  const env: Env = {
    ...process.env,
    DISPLAY: display.name,
    GDK_BACKEND: "x11",
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    PROBE_DIR: folder,
  };
  const host = new Host([tool], env);
  const sleepingEnv: Env = { ...env, PROBE_DIR: join(folder, "sleeping"), HOST_SLEEPS: "1" };
  const sleeping = new Host([tool], sleepingEnv);
  try {
    return [
      ...(await measureOpening(host, env, gain, released)),
      ...(await measureCost(sleeping, sleepingEnv, gain.clap, released)),
      await measureStream(host, env),
    ];
  } finally {
    await Promise.all([host.stop(), sleeping.stop()]);
    await display.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
