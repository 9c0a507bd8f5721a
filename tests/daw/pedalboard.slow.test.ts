import { join } from "node:path";
import { impulse, spectrum } from "trimpot/testing";
import { beforeAll, expect, test } from "vitest";
import { cacheRoot } from "../../builder/cache.js";
import { packagePath } from "../../common/package.js";
import delay from "../../examples/delay-plugin/plugin.config.js";
import { outputOf, trimpot } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";

const version = "0.9.26";
const environment = join(cacheRoot(), `pedalboard-${version}`);
const python = join(environment, "bin", "python");

beforeAll(async () => {
  await outputOf("python3", ["-m", "venv", environment]);
  await outputOf(python, ["-m", "pip", "install", "--quiet", `pedalboard==${version}`]);
});

async function play(project: string, scene: string, ...args: unknown[]) {
  const { vst3 } = await buildFixture(project);
  const script = packagePath("tests", "daw", "pedalboard_host.py");
  return JSON.parse(await outputOf(python, [script, scene, vst3, ...args.map((arg) => JSON.stringify(arg))]));
}

const audioOf = (samples: number[], sampleRate = 48000) => ({
  sampleRate,
  channels: [Float32Array.from(samples)],
});

test("the gain plays at −6 dB", async () => {
  const output = await play("examples/gain-plugin", "effect", { gain_db: -6 }, 1000);
  expect(audioOf(output)).toNullAgainst(impulse({ frames: 1000, channels: 1, amplitude: 10 ** (-6 / 20) }));
});

test("the delay's echo comes a dotted eighth later", async () => {
  const output: number[] = await play("examples/delay-plugin", "effect", { mix: 100, feedback: 0 }, 24000);
  expect(output.findIndex((sample) => Math.abs(sample) > 1e-3)).toBe(0.375 * 48000);
});

test("a preset outlasts the reset that a render begins with", async () => {
  const home = temporaryFolder();
  const env = { HOME: home, TRIMPOT_CACHE_DIR: cacheRoot() };
  expect(await trimpot(["install", packagePath("examples/delay-plugin")], { env })).toMatchObject({
    code: 0,
  });
  const file = join(home, ".vst3", "presets", delay.vendor, delay.name, "Slapback.vstpreset");
  const output: number[] = await play("examples/delay-plugin", "preset", file, 24000);
  expect(output.findIndex((sample, i) => i > 0 && Math.abs(sample) > 1e-3)).toBe(
    48 * delay.presets.Slapback.params.time,
  );
});

test("the synth stays in tune when the rate changes with no reset", async () => {
  const rates = [48000, 96000, 44100];
  const outputs: number[][] = await play("examples/synth-plugin", "a4", rates);
  expect(outputs.map((output, i) => Math.round(spectrum(audioOf(output, rates[i])).peakFrequency))).toEqual([
    440, 440, 440,
  ]);
});

test("a plugin that is prepared and played on a worker has its true latency compensated", async () => {
  expect(await play("tests/core/plugins/latency", "latency_on_worker", 1000)).toEqual({
    reported: 1000,
    peak: 0,
  });
});

test("the child of a fork hears what its worker makes", async () => {
  expect(await play("tests/core/plugins/probe", "forked", [5, 70, 900])).toEqual([5, 70, 900]);
});

test("two parameters named Attack can each be reached by name", async () => {
  expect(await play("tests/core/plugins/habits", "attacks")).toEqual({
    filter_envelope_attack_ms: "1.0",
    amp_envelope_attack_ms: "1000.0",
  });
});
