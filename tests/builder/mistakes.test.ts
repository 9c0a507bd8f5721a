/** What an author hears of the usual slips, on one plugin that has them all. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { call, param, stream } from "trimpot";
import { frequencyResponse, impulse, loadPlugin, slice } from "trimpot/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { buildProject } from "../../builder/index.js";
import { authorsNotices } from "../../builder/notices.js";
import { contractHash } from "../../config/contract.js";
import { validate } from "../../testing/validate/index.js";
import { otherDelay } from "../../testing/validate/latency.js";
import { outputOf, trimpot } from "../support/command.js";
import { writeFiles } from "../support/folders.js";
import { bundlerFiles } from "./bundler.js";
import { configSource, makeProject } from "./project.js";

describe("a slip in the config", () => {
  const loading = (body: string, files = {}) =>
    loadProject(
      makeProject({
        "plugin.config.ts": `import { definePlugin, param, stream } from "trimpot";
          export default definePlugin({ id: "a.b", name: "A", vendor: "B", version: "1",
          ${body} });`,
        ...files,
      }),
    );

  test.each([
    [
      "params: { on: param.boolean({}) }",
      /^plugin\.config\.ts:3:\d+: param\.boolean does not exist\. Did you mean param\.bool\?/,
    ],
    [
      "params: { on: param.toggle({}) }",
      /:3:\d+: param\.toggle does not exist\. Use one of param\.float, param\.int/,
    ],
    ["streams: { a: stream.float(2) }", /:3:\d+: .*Did you mean stream\.float32\?/],
    ["params: bands", /^plugin\.config\.ts:3:\d+ threw ReferenceError: bands is not defined/],
    [
      'params: { a: param.float({ name: "A", min: 1, max: 2, default: 1, skwe: "log" }) }',
      /params\.a\.skwe is not an option\. Did you mean skew\?/,
    ],
    ["parameters: {}, edtor: {}", /edtor is not an option\. Did you mean editor\?/],
  ])("is named with its place or its cure: %s", async (body, message) => {
    await expect(loading(body)).rejects.toThrow(message);
  });

  test("is placed in the imported file that has it", async () => {
    const files = { "my bands.ts": "\nexport const bands = JSON.parse('{');" };
    await expect(loading('params: require("./my bands.js").bands', files)).rejects.toThrow(
      /^my bands\.ts:2:\d+ threw SyntaxError/,
    );
  });
});

const config = {
  id: "test.trimpot.build",
  name: "Level",
  vendor: "Trimpot",
  version: "1.2.3",
  params: { latency: param.int({ name: "Latency", min: 0, max: 40, default: 0, automatable: false }) },
  state: { fields: { sample: "bytes" } },
  streams: { scope: stream.float32(8) },
  calls: {
    arm: call({ args: { by: "number", on: "boolean" } }),
    record: call({ args: { bytes: "number" } }),
  },
  editor: { dist: "ui/dist", buildCommand: "node bundle.cjs", width: 300, height: 200 },
  build: { notices: ["vendor/fft", "fonts/OFL.txt"] },
} as const;

/** A moving average of 81 frames, which has linear phase and is 40 frames late. */
const engine = `#include <numeric>
#include "plugin.h"
struct Careless final : plugin::Engine {
  void paramsChanged() override { setLatency(params.latency); }
  void reset() override { line = {}; }
  void process(const trimpot::Block& block) override {
    for (unsigned i = 0; i < block.frames; ++i) {
      line[at++ % 81] = block.inputs[0][i];
      for (float* output : block.outputs) output[i] = std::accumulate(line.begin(), line.end(), 0.0) / 81;
    }
    if (streams.scope.wanted() && armed) streams.scope.publish(std::vector<float>(8));
  }
  void onArm(const plugin::ArmArgs& args, const trimpot::Reply<plugin::ArmResult>&) override { armed = args.on; }
  void onRecord(const plugin::RecordArgs& args, const trimpot::Reply<plugin::RecordResult>& reply) override {
    state.edit([&](plugin::State& to) { to.sample.resize(args.bytes); });
    reply.resolve();
  }
  std::array<float, 81> line{};
  unsigned at = 0;
  std::atomic<bool> armed{false};
};
`;

describe("a careless plugin with a bundler of its own", () => {
  let dir: string;
  let unnamed: unknown;

  beforeAll(async () => {
    dir = makeProject({
      ...bundlerFiles,
      "plugin.config.ts": configSource(config),
      "src/engine.cpp": engine,
      "vendor/fft/COPYING": "FFT terms",
      "fonts/OFL.txt": "Font terms ©",
    });
    unnamed = await buildProject(dir, { formats: ["clap"] }).catch((error: Error) => error.message);
    writeFiles(dir, { "src/engine.cpp": `${engine}TRIMPOT_ENGINE(Careless)` });
  });

  test("is told to name its engine", () => {
    expect(unnamed).toMatch(/^No source file names the engine\..*TRIMPOT_ENGINE\(YourClass\)$/);
  });

  test("gets its page from the test kit's build, and greets it with its contract", async () => {
    using plugin = await loadPlugin(dir, { config });
    const editor = await plugin.openEditor();
    expect(Buffer.from(editor.page.resource("/main.js")?.data ?? []).toString()).toContain("Latency");
    expect(editor.bridge.contract).toBe(contractHash(config));
  });

  test("fails validation for what it does only with an editor, and is warned of its latency", async () => {
    const { clap } = await buildProject(dir);
    const details: Record<string, string> = {};
    for await (const { name, status, detail } of validate(clap, { seed: 1, external: false, onLoad() {} }))
      details[name] = `${status}: ${detail}`;
    expect(details["realtime safety"]).toMatch(/^failed: With the editor open.*allocated memory/s);
    expect(details["reported latency"]).toMatch(
      /^warning: .*latency of 0 frames, and delays an impulse by 40\./,
    );
  });

  test("has the response of its formula with its latency compensated, the ringing before the peak included", async () => {
    using plugin = await loadPlugin(dir, { config });
    const input = impulse();
    const output = plugin.render({ input, params: { latency: 40 }, compensateLatency: true });
    for (const response of [output, slice(output, 0, 100)].map((part) => frequencyResponse(input, part))) {
      for (const frequency of [200, 1500, 9200]) {
        const angle = (Math.PI * frequency) / 48000;
        const gain = Math.sin(81 * angle) / (81 * Math.sin(angle));
        expect(response.at(frequency)).toBeCloseTo(20 * Math.log10(Math.abs(gain)), 2);
        expect(Math.cos(response.phaseAt(frequency))).toBeCloseTo(Math.sign(gain), 4);
      }
    }
  });

  test("is refused a state that could not be saved, and keeps the last one", async () => {
    using plugin = await loadPlugin(dir, { config });
    const editor = await plugin.openEditor();
    await editor.call("record", { bytes: 1000 });
    const before = plugin.saveState();
    await expect(editor.call("record", { bytes: 256 << 20 })).rejects.toThrow(/state\.edit.*256 MiB.*file/);
    expect(plugin.saveState()).toEqual(before);
    await editor.call("record", { bytes: 255 << 20 });
    await expect(editor.bridge.setUiState("x".repeat(1 << 20))).rejects.toThrow(/UI state.*256 MiB/);
  });

  test("is not archived with a stale page, and then is with a fresh one and its own notices", async () => {
    const archives = () => readdirSync(join(dir, "dist")).filter((name) => name.endsWith(".zip"));
    const page = join(dir, "ui/dist/main.js");
    await buildProject(dir);
    writeFiles(dir, {
      "plugin.config.ts": configSource({ ...config, editor: { ...config.editor, buildCommand: undefined } }),
      "ui/dist/main.js": readFileSync(page, "utf8").replace('"Latency"', '"Lag"'),
    });
    expect(await trimpot(["build", dir, "--archive"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("params.latency has changed"),
    });
    expect(archives()).toEqual([]);

    writeFiles(dir, { "plugin.config.ts": configSource(config) });
    expect((await trimpot(["build", dir, "--archive"])).code).toBe(0);
    expect(await outputOf("unzip", ["-p", join(dir, "dist", archives()[0] ?? ""), "*NOTICES.txt"])).toMatch(
      /\nfft\n=+\n\nFFT terms\n+fonts\/OFL\.txt\n=+\n\nFont terms ©/,
    );
  });
});

test.each([
  ["gone.txt", 'names "gone.txt", which does not exist'],
  ["src", 'names "src", which has no LICENSE'],
  ["old.txt", "old.txt:1 is not UTF-8"],
])("a licence notice that cannot be read is an error: %s", async (name, message) => {
  const dir = makeProject({ "old.txt": Buffer.from("// © Müller", "latin1") });
  await expect(authorsNotices({ dir, config: { ...config, build: { notices: [name] } } })).rejects.toThrow(
    message,
  );
});

test.each<[string, (frame: number) => number, number, number | undefined]>([
  ["a delay that is reported", (i) => Number(i === 40), 40, undefined],
  ["a delay that is not", (i) => Number(i === 40), 0, 40],
  ["latency that is not there", (i) => Number(i === 0), 40, 0],
  ["a moving average", (i) => Number(i <= 80), 0, 40],
  ["a late one-pole filter", (i) => (i < 40 ? 0 : 0.9 ** i), 0, 40],
  ["a two-pole filter, which peaks late", (i) => (i + 1) * 0.98 ** i, 0, undefined],
  ["a dry signal and a louder echo", (i) => ({ 0: 0.3, 500: 0.7 })[i] ?? 0, 0, undefined],
  ["a linear-phase filter of even length", (i) => Math.max(0, 40 - Math.abs(i - 39.5)), 40, undefined],
])("validation judges the latency of %s", (_, sample, latency, delay) => {
  expect(
    otherDelay(
      Float32Array.from({ length: 2000 }, (_, i) => sample(i)),
      latency,
    ),
  ).toBe(delay);
});
