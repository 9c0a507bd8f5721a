/** The weight of `trimpot/ui`, and how soon `trimpot dev` answers a save, on a copy of the gain example. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { modulePath } from "../common/package.js";
import { copyExample, edit, type Host, openHost, sineDb, startDev } from "../tests/cli/dev/dev.js";
import { buildMs } from "../tests/support/patience.js";
import { launchChromium } from "../tests/web-ui/browser.js";
import { type Measurement, median } from "./measurement.js";

const saves = 7;
const restMs = 500;

async function gzippedSize(): Promise<Measurement> {
  const kilobytes = async (isEmbedded: boolean): Promise<number> => {
    const { outputFiles } = await build({
      entryPoints: [modulePath("web-ui/index")],
      define: { "globalThis.trimpotEmbedded": String(isEmbedded) },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    return gzipSync(outputFiles[0]?.contents ?? "").length / 1000;
  };
  const detail = `${(await kilobytes(false)).toFixed(1)} kB with the bridge that only \`trimpot dev\` loads`;
  return {
    name: "client and all controls, gzipped",
    value: await kilobytes(true),
    unit: "kB",
    atMost: 20,
    detail,
  };
}

/** Until the frame that shows the new editor has been painted. */
async function saveToScreen({ page }: Host, dir: string, run: number): Promise<number> {
  const painted = page.waitForEvent("console", (message) => message.text().startsWith(`painted ${run} `));
  const report = `requestAnimationFrame(() => setTimeout(() => console.log("painted ${run} " + Date.now())));`;
  const savedAt = Date.now();
  edit(dir, "ui/main.ts", (text) => `${text.split("// report")[0]}// report\n${report}`);
  return Number((await painted).text().split(" ")[2]) - savedAt;
}

/** Until the new engine's level comes out of the worklet. */
async function saveToSound(host: Host, dir: string, run: number): Promise<number> {
  const savedAt = performance.now();
  edit(dir, "src/engine.cpp", (text) => text.replace(/dbToGain\((\d \+ )?/, `dbToGain(${run} + `));
  while (Math.abs((await host.peakDb()) - (sineDb + run)) > 0.3) {
    if (performance.now() - savedAt > 60_000) throw new Error("The rebuilt engine was never heard");
    await sleep(50);
  }
  return (performance.now() - savedAt) / 1000;
}

async function measure(
  once: (run: number) => Promise<number>,
): Promise<Pick<Measurement, "value" | "detail">> {
  const times: number[] = [];
  for (let run = 1; run <= saves; run++) {
    await sleep(restMs);
    times.push(await once(run));
  }
  return { value: median(times), detail: `median of ${saves}, slowest ${Math.max(...times).toPrecision(3)}` };
}

export default async (): Promise<Measurement[]> => {
  const dir = copyExample("gain-plugin", mkdtempSync(join(tmpdir(), "trimpot-bench-")));
  const [server, browser] = await Promise.all([startDev(dir), launchChromium()]);
  try {
    const host = await openHost(browser, server.url);
    await host.knob.waitFor({ timeout: buildMs });
    await host.playSine();
    const sound = await measure((run) => saveToSound(host, dir, run));
    const screen = await measure((run) => saveToScreen(host, dir, run));
    return [
      await gzippedSize(),
      { name: "UI save to screen", unit: "ms", atMost: 300, ...screen },
      { name: "engine save to sound", unit: "s", atMost: 5, ...sound },
    ];
  } finally {
    await Promise.all([server.stop(), browser.close()]);
    rmSync(dir, { recursive: true, force: true });
  }
};
