/** `trimpot render` beside `sox … vol` on the same file, and its peak memory as the file grows. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildProject } from "../builder/index.js";
import { buildTool } from "../builder/tools.js";
import { packagePath } from "../common/package.js";
import { type Measurement, median } from "./measurement.js";

const rounds = 5;

export default async function measure(): Promise<Measurement[]> {
  const built = await buildProject(packagePath("examples", "gain-plugin"));
  await buildTool("trimpot_addon");
  const folder = mkdtempSync(join(tmpdir(), "trimpot-bench-"));
  const [input, output, usage] = [join(folder, "in.wav"), join(folder, "out.wav"), join(folder, "usage")];

  const makeInput = (minutes: number): void => {
    const noise = ["synth", "1", "whitenoise", "vol", "0.5", "repeat", String(60 * minutes - 1)];
    execFileSync("sox", ["-D", "-r", "48000", "-c", "2", "-n", "-b", "16", input, ...noise]);
  };
  const run = (...command: string[]): { seconds: number; megabytes: number } => {
    rmSync(output, { force: true });
    const started = performance.now();
    execFileSync("time", ["-f", "%M", "-o", usage, ...command], { stdio: "pipe" });
    return {
      seconds: (performance.now() - started) / 1000,
      megabytes: Number(readFileSync(usage, "utf8")) / 1024,
    };
  };
  const render = (plugin: string): ReturnType<typeof run> =>
    run(
      process.execPath,
      packagePath("bin", "trimpot.js"),
      "render",
      plugin,
      input,
      output,
      "--set",
      "gain=-6",
    );

  try {
    makeInput(10);
    const times = Array.from({ length: rounds }, () => ({
      sox: run("sox", input, "-e", "float", "-b", "32", output, "vol", "-6dB").seconds,
      clap: render(built.clap).seconds,
      vst3: render(built.vst3).seconds,
    }));
    const seconds = (name: "sox" | "clap" | "vst3"): string =>
      `${median(times.map((time) => time[name])).toFixed(2)} s`;
    const [short = Number.NaN, long = Number.NaN] = [6, 60].map((minutes) => {
      makeInput(minutes);
      return render(built.clap).megabytes;
    });
    return [
      ...(["clap", "vst3"] as const).map((format) => ({
        name: `render, 10 minutes of stereo, ${format.toUpperCase()}`,
        value: median(times.map((time) => time[format] / time.sox)),
        unit: "× sox",
        atMost: 2,
        detail: `${seconds(format)} against ${seconds("sox")}`,
      })),
      {
        name: "render, peak memory for 60 minutes",
        value: long / short,
        unit: "× that for 6",
        atMost: 1.1,
        detail: `${long.toFixed(0)} MB against ${short.toFixed(0)} MB`,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
