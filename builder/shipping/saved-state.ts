/** A project's state in format 1, as `core/src/state/state_format.h` describes it. */
import { crc32 } from "node:zlib";
import type { Fields, PluginConfig, ValuesOf } from "../../config/index.js";
import { describeParams, plainValue } from "../../config/param-info.js";
import { encodeRecord } from "../../config/record.js";
import { stateVersion } from "../config/defaults.js";

export type FieldValue = ValuesOf<Fields>[string];

/** Values by key. A choice is its text. */
export interface Saved {
  readonly params: Readonly<Record<string, number | boolean | string>>;
  readonly state: Readonly<Record<string, FieldValue>>;
  readonly uiState?: string;
}

/** In the order of the numbers that stand for them. */
const fieldTypes = ["number", "boolean", "string", "bytes", "floats"] as const;
const headerBytes = 16;

const u32 = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer);
const value = (type: Fields[string], of: FieldValue): Uint8Array => encodeRecord({ of: type }, { of });

function withHeader(mark: "TRMP" | "TRPR", parts: readonly Uint8Array[]): Buffer {
  const payload = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(mark), u32(1), u32(payload.length), u32(crc32(payload)), payload]);
}

/** A preset as state that either format loads. */
export function wrapPreset(stamp: string, name: string, json: string): Buffer {
  return withHeader(
    "TRPR",
    [stamp, name, json].map((text) => value("string", text)),
  );
}

/** What a plugin with this config saves when it has these values. */
export function encodeState(config: PluginConfig, { params, state, uiState = "" }: Saved): Buffer {
  const map = (entries: readonly (readonly [string, ...Uint8Array[]])[]): Uint8Array[] => [
    u32(entries.length),
    ...[...entries]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([key, ...rest]) => [value("string", key), ...rest]),
  ];
  const given = describeParams(config).filter(({ key }) => Object.hasOwn(params, key));
  const plain = (key: string): number => {
    const declared = config.params?.[key];
    return declared ? plainValue(declared, params[key] ?? 0) : Number(params[key]);
  };
  const fields = Object.entries(config.state?.fields ?? {}).filter(([key]) => Object.hasOwn(state, key));
  return withHeader("TRMP", [
    value("string", config.id),
    u32(stateVersion(config)),
    ...map(given.map(({ key }) => [key, value("number", plain(key))])),
    ...map(
      given
        .filter(({ type }) => type === "choice")
        .map(({ key }) => [key, value("string", `${params[key]}`)]),
    ),
    ...map(fields.map(([key, type]) => [key, u32(fieldTypes.indexOf(type)), value(type, state[key] ?? 0)])),
    value("string", uiState),
    // The editor's size, and the preset's name.
    u32(0),
    u32(0),
    value("string", ""),
  ]);
}

/** Throws if it is not whole. A bool parameter comes as 0 or 1. */
export function decodeState(state: Uint8Array): Saved {
  const bytes = Buffer.from(state);
  const isState = bytes.length > headerBytes && bytes.toString("latin1", 0, 4) === "TRMP";
  if (!isState || bytes.readUInt32LE(12) !== crc32(bytes.subarray(headerBytes)))
    throw new Error("it is damaged, or not a plugin's state");
  let offset = headerBytes;
  const take = (size: number): Buffer => {
    offset += size;
    return bytes.subarray(offset - size, offset);
  };
  const count = (): number => take(4).readUInt32LE();
  const read = {
    number: () => take(8).readDoubleLE(),
    boolean: () => take(1)[0] !== 0,
    string: () => take(count()).toString(),
    bytes: () => new Uint8Array(take(count())),
    floats: () => new Float32Array(new Uint8Array(take(4 * count())).buffer),
  };
  const map = <T>(readValue: () => T): Record<string, T> =>
    Object.fromEntries(Array.from({ length: count() }, () => [read.string(), readValue()]));
  // The plugin's id and its state version.
  take(count() + 4);
  return {
    params: { ...map(read.number), ...map(read.string) },
    state: map<FieldValue>(() => read[fieldTypes[count()] ?? "bytes"]()),
    uiState: read.string(),
  };
}
