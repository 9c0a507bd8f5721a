import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeRecord, encodeRecord } from "../../config/record.js";

const fields = { n: "number", b: "boolean", s: "string", raw: "bytes", f: "floats" } as const;
const sample = { n: 1, b: true, s: "é", raw: Uint8Array.of(7), f: Float32Array.of(9, -2).subarray(1) };
// 1 as an IEEE 754 double, é in UTF-8, and −2 as a single, all little-endian.
const wire = Buffer.from(
  ["000000000000f03f", "01", "02000000c3a9", "0100000007", "01000000000000c0"].join(""),
  "hex",
);

test("fields follow each other in declaration order", () => {
  expect([...encodeRecord(fields, sample)]).toEqual([...wire]);
  expect(decodeRecord(fields, wire)).toEqual(sample);
});

test("any record survives a round trip", () => {
  const text = fc.string({ unit: "binary" }).map((rest) => `\ufeff${rest}`);
  const record = fc.record({
    n: fc.double(),
    b: fc.boolean(),
    s: text,
    raw: fc.uint8Array(),
    f: fc.float32Array(),
  });
  fc.assert(
    fc.property(
      record,
      (values) => void expect(decodeRecord(fields, encodeRecord(fields, values))).toEqual(values),
    ),
    { seed: 1 },
  );
});

test("a record that is cut short or too long is refused", () => {
  for (let length = 0; length < wire.length; length++) {
    expect(() => decodeRecord(fields, wire.subarray(0, length))).toThrow("ends inside the field");
  }
  expect(() => decodeRecord(fields, Uint8Array.of(...wire, 0, 0))).toThrow("2 bytes too many");
});

test("a wrong or undeclared field is refused by name", () => {
  expect(() => encodeRecord(fields, { ...sample, f: [1] as never })).toThrow('"f" must be a Float32Array');
  expect(() => encodeRecord({}, { extra: 1 })).toThrow('"extra" is not declared');
});
