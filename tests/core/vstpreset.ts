import { readFileSync } from "node:fs";
import { expect } from "vitest";

/** Reads a `.vstpreset` as the SDK's `PresetFile` does: by its list of chunks. */
export function readVstPreset(path: string): { classId: string; component: Buffer } {
  const file = readFileSync(path);
  const tag = (at: number) => file.toString("latin1", at, at + 4);
  const int64 = (at: number) => Number(file.readBigInt64LE(at));
  const list = int64(40);
  const header = [
    tag(0),
    file.readInt32LE(4),
    tag(list),
    file.readInt32LE(list + 4),
    tag(list + 8),
    file.length,
  ];
  expect(header).toEqual(["VST3", 1, "List", 1, "Comp", list + 28]);
  const start = int64(list + 12);
  return {
    classId: file.toString("latin1", 8, 40),
    component: file.subarray(start, start + int64(list + 20)),
  };
}
