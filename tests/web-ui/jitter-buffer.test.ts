import { expect, test } from "vitest";
import { JitterBuffer } from "../../web-ui/dev/worklet/jitter-buffer.js";

/** Plays quanta numbered by the time they were made. They are delivered only at the given times. */
function play(length: number, isDelivered: (time: number) => boolean) {
  const buffer = new JitterBuffer<number>();
  let delivered = 0;
  return Array.from({ length }, (_, time) => {
    while (isDelivered(time) && delivered <= time) buffer.push(delivered++);
    return buffer.pull();
  });
}

test("it deepens until bursts play with no gap", () => {
  const played = play(6000, (time) => time % 5 === 0 && time % 200 >= 60).slice(3000);
  expect(played).toEqual(played.map((_, index) => (played[0] ?? Number.NaN) + index));
});

test("a long stall does not stay as delay", () => {
  const played = play(3000, (time) => time < 100 || time > 1000);
  expect(2999 - (played[2999] ?? 0)).toBeLessThan(30);
});
