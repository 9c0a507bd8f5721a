import { param } from "trimpot";
import { expect, test } from "vitest";
import { describeParam } from "../../config/param-info.js";
import { formatValue } from "../../config/param-text.js";
import { stepValue } from "../../web-ui/controls/steps.js";

const name = "Any";
const ranges = {
  decibels: param.float({ name, min: -60, max: 12, default: 0 }),
  frequency: param.float({ name, min: 20, max: 20000, default: 20, skew: "log", format: "frequency" }),
  skewed: param.float({ name, min: 0, max: 5000, default: 0, skew: { center: 100 } }),
  percent: param.float({ name, min: -1, max: 1, default: 0, format: "percent" }),
  whole: param.int({ name, min: -24, max: 24, default: 0 }),
};

test.each(Object.entries(ranges))(
  "each key press visibly moves a %s range, from end to end",
  (key, range) => {
    const info = describeParam(key, range);
    for (const [from, to, direction] of [
      [info.min, info.max, 1] as const,
      [info.max, info.min, -1] as const,
    ]) {
      let presses = 0;
      for (let value = from; value !== to; presses++) {
        const next = stepValue(info, value, direction, "normal");
        expect(Math.sign(next - value)).toBe(direction);
        expect(formatValue(info, next)).not.toBe(formatValue(info, value));
        value = next;
      }
      expect(presses).toBeGreaterThan(40);
      expect(presses).toBeLessThan(160);
    }
  },
);

test.each([
  [0.1, 18],
  [0.01, 20],
])("a key press moves a log range of %d to %d by about 1 %% of its travel", (min, max) => {
  const info = describeParam("any", param.float({ name, min, max, default: min, skew: "log" }));
  for (let value = min, next = min; value < max; value = next) {
    next = stepValue(info, value, 1, "normal");
    expect(Math.log(next / value) / Math.log(max / min)).toBeLessThan(0.02);
    expect(formatValue(info, next)).not.toBe(formatValue(info, value));
  }
});
