import { definePlugin, param, paramId, stream } from "trimpot";
import { dbToGain, defineReference, ReferenceRunner, SmoothedValue } from "trimpot/dsp";
import { expect, expectTypeOf, it } from "vitest";

const config = definePlugin({
  id: "dev.trimpot.test",
  name: "Test",
  vendor: "Trimpot",
  version: "1.0.0",
  params: {
    gain: param.float({ name: "Gain", min: -60, max: 20, default: 0, unit: "dB" }),
    mode: param.choice({ name: "Mode", choices: ["Soft", "Hard"], default: "Soft" }),
  },
  streams: { level: stream.float32(1) },
});

const reference = defineReference(config, ({ sampleRate, params }) => {
  const gain = new SmoothedValue();
  gain.reset(sampleRate, 20);
  return {
    paramsChanged: () => gain.setTargetValue(dbToGain(params.gain)),
    reset: () => gain.skipToTarget(),
    process: ({ inputs, outputs, frames }) => gain.applyGain(inputs, outputs, frames),
  };
});

const mono = { sampleRate: 400, maxFrames: 4, channels: 1 };
const ones = (frames: number) => [new Float32Array(frames).fill(1)];

it("starts smoothers at the first frame's values", () => {
  const [inputs, outputs] = [ones(2), [new Float32Array(2)]];
  const runner = new ReferenceRunner(reference, { sampleRate: 48000, maxFrames: 512, channels: 1 });
  runner.process(inputs, outputs, [{ frame: 0, param: "gain", value: 20 }]);
  expect(outputs).toEqual([Float32Array.of(10, 10)]);
});

it("splits at events and at maxFrames, and calls the engine in the runtime's order", () => {
  const calls: string[] = [];
  const logger = defineReference(config, ({ params }) => {
    expectTypeOf(params.mode).toEqualTypeOf<"Soft" | "Hard">();
    expectTypeOf(params.bypass).toEqualTypeOf<boolean>();
    return {
      paramsChanged: () => calls.push(`${params.gain} ${params.mode}`),
      reset: () => calls.push("reset"),
      process: ({ frames }) => calls.push(`${frames} frames`),
    };
  });
  const runner = new ReferenceRunner(logger, mono);
  runner.process([], ones(0));
  runner.process([], ones(8), [
    { frame: 6, param: paramId("gain"), value: 99 },
    { frame: 1, param: "mode", value: "Hard" },
    { frame: 8, param: "mode", value: 0 },
  ]);
  runner.reset();
  runner.process([], ones(1));
  expect(calls.join(", ")).toBe(
    "0 Soft, reset, 1 frames, 0 Hard, 4 frames, 1 frames, 20 Hard, 2 frames, 20 Soft, reset, 1 frames",
  );
});

it("fades to the input in 10 ms when bypassed, and turns back at the same rate, in place too", () => {
  const runner = new ReferenceRunner(reference, mono);
  runner.setParam("gain", 20);
  const audio = ones(10);
  runner.process(audio, audio, [
    { frame: 1, param: "bypass", value: true },
    { frame: 3, param: "bypass", value: false },
    { frame: 5, param: "bypass", value: true },
  ]);
  expect(audio).toEqual([Float32Array.of(10, 7.75, 5.5, 7.75, 10, 7.75, 5.5, 3.25, 1, 1)]);
});

it("silences output that is not finite, and resets the engine", () => {
  const summer = defineReference(config, () => {
    let sum = 0;
    return {
      reset: () => {
        sum = 0;
      },
      process({ inputs, outputs }) {
        sum += Number(inputs[0]?.[0]);
        outputs[0]?.fill(sum);
      },
    };
  });
  const runner = new ReferenceRunner(summer, mono);
  const heard = [1, 1, Number.NaN, 1].map((sample) => {
    const audio = Float32Array.of(sample);
    runner.process([audio], [audio]);
    return audio[0];
  });
  expect(heard).toEqual([1, 2, 0, 1]);
});

it("hands over a stream's latest frame once, and only while it is wanted", () => {
  const counter = defineReference(config, ({ streams }) => ({
    process: ({ frames }) => streams.level.publish([frames]),
  }));
  const runner = new ReferenceRunner(counter, mono);
  runner.process([], ones(1));
  expect(runner.takeStream("level")).toBeUndefined();
  runner.setStreamWanted("level", true);
  runner.process([], ones(7));
  expect(runner.takeStream("level")).toEqual(Float32Array.of(3));
  expect(runner.takeStream("level")).toBeUndefined();
});

it("names what it does not know", () => {
  const runner = new ReferenceRunner(reference, mono);
  expect(() => runner.setParam("gian", 0)).toThrow('There is no parameter "gian"');
  expect(() => runner.setParam("mode", "Medium")).toThrow('params.mode has no value "Medium"');
  expect(() => runner.takeStream("spectrum")).toThrow('There is no stream "spectrum"');
  expect(() => runner.process([], [])).toThrow("The runner has 1 channels, not 0");
});
