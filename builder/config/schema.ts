/** The shape of a config. What spans several keys is checked in `rules.ts`. */
import * as z from "zod";
import { categories } from "../../config/plugin.js";
import { isReservedInCpp } from "../codegen/cpp.js";

export const limits = {
  params: 16384,
  streamLength: 1 << 20,
  channels: 64,
  auxBuses: 32,
  magnitude: 1e9,
  remoteKnobs: 8,
};

/** The byte limits are those of the smallest buffer that CLAP or VST3 has for the text. */
function text(maxBytes: number, { empty = false, lines = false } = {}): z.ZodString {
  const forbidden = lines ? /[^\P{Cc}\n\t]|\p{Cs}/u : /\p{Cc}|\p{Cs}/u;
  return z
    .string()
    .refine((value) => empty || value.trim() !== "", "is empty")
    .refine((value) => !forbidden.test(value), "has a control character or half of a surrogate pair")
    .refine((value) => Buffer.byteLength(value) <= maxBytes, `is longer than ${maxBytes} bytes`);
}

const key = z
  .string()
  .regex(/^[a-z][A-Za-z0-9_]{0,63}$/, "must be a lower-case letter and then up to 63 letters, digits or _")
  .refine((value) => !isReservedInCpp(value), "is reserved in C++: choose another key");

const whole = (min: number, max: number): z.ZodNumber => z.number().int().min(min).max(max);
const value = z.number().min(-limits.magnitude).max(limits.magnitude);
const label = text(127);
const command = text(4096);
const path = z.string().min(1);
const flag = z.boolean().optional();

const formerly = (name: z.ZodString): z.ZodType =>
  z.union([name, z.array(name)], {
    error: "must be the earlier name, or a list of them with the oldest first",
  });

const common = {
  name: label,
  group: text(1023)
    .refine(
      (group) => group.split("/").every((part) => part.trim() !== "" && Buffer.byteLength(part) <= 127),
      "must be names of 1 to 127 bytes, with / between them",
    )
    .refine((group) => group.split("/").length <= 16, "is nested more than 16 deep")
    .optional(),
  hidden: flag,
  readOnly: flag,
  automatable: flag,
  renamedFrom: formerly(key).optional(),
};

const numeric = {
  ...common,
  unit: text(63, { empty: true }).optional(),
  labels: z.record(z.string(), label).optional(),
  format: z.enum(["frequency", "percent", "custom"]).optional(),
};

const param = z.discriminatedUnion(
  "type",
  [
    z.strictObject({
      ...numeric,
      type: z.literal("float"),
      min: value,
      max: value,
      default: value,
      skew: z
        .union([z.literal("log"), z.strictObject({ center: value }), z.number().min(0.01).max(100)], {
          error: 'must be "log", { center } or a number from 0.01 to 100',
        })
        .optional(),
      decimals: whole(0, 6).optional(),
      modulation: z.enum(["mono", "note"]).optional(),
      clapRange: z.enum(["plain", "normalized"]).optional(),
    }),
    z.strictObject({
      ...numeric,
      type: z.literal("int"),
      min: value.int(),
      max: value.int(),
      default: value.int(),
    }),
    z.strictObject({
      ...common,
      type: z.literal("bool"),
      default: z.boolean(),
      labels: z.array(label).length(2).optional(),
    }),
    z.strictObject({
      ...common,
      type: z.literal("choice"),
      choices: z.array(label).min(2).max(1024),
      default: z.string(),
      choicesRenamedFrom: z.record(z.string(), formerly(label)).optional(),
      droppedChoices: z.array(label).optional(),
    }),
  ],
  { error: "must be made with param.float, param.int, param.bool or param.choice" },
);

const fieldTypes = ["number", "boolean", "string", "bytes", "floats"];
const fields = z.record(key, z.enum(fieldTypes));
const argFields = z.record(key, z.enum([...fieldTypes, "file"]));
const auxBuses = z.record(key, z.strictObject({ name: label, channels: whole(1, limits.channels) }));
const size = { width: whole(16, 8192), height: whole(16, 8192) };

function isOrigin(origin: string): boolean {
  return (
    /^(https?|wss?):\/\/[\w.:[\]-]+$/.test(origin) &&
    URL.canParse(origin) &&
    new URL(origin).origin === origin
  );
}

export const configSchema = z.strictObject({
  id: z
    .string()
    .max(127)
    .regex(/^[A-Za-z0-9][\w-]*(\.[A-Za-z0-9][\w-]*)+$/, 'must be reverse-DNS, such as "com.example.gain"'),
  name: text(63),
  vendor: text(63),
  version: text(63).regex(/^\d+(\.\d+){0,3}([-+ ].*)?$/, 'must start with numbers, such as "1.0.0"'),
  description: text(4096, { empty: true, lines: true }).optional(),
  url: text(255, { empty: true }).optional(),
  email: text(127, { empty: true }).optional(),
  kind: z.enum(["effect", "instrument", "note-effect"]).optional(),
  categories: z.array(z.enum(categories)).max(6).optional(),
  params: z.record(key, param).optional(),
  audio: z
    .strictObject({
      layouts: z
        .array(z.strictObject({ inputs: whole(0, limits.channels), outputs: whole(0, limits.channels) }))
        .min(1)
        .optional(),
      sidechains: auxBuses.optional(),
      extraOutputs: auxBuses.optional(),
      float64: flag,
    })
    .optional(),
  notes: z
    .strictObject({
      input: flag,
      output: flag,
      programChange: flag,
      mpe: flag,
      voices: whole(1, 65536).optional(),
      names: z
        .record(z.string().regex(/^([1-9]?\d|1[01]\d|12[0-7])$/, "must be a key from 0 to 127"), label)
        .optional(),
    })
    .optional(),
  remoteControls: z.record(label, z.array(z.string().nullable()).max(limits.remoteKnobs)).optional(),
  transport: flag,
  bypass: flag,
  state: z
    .strictObject({
      version: whole(1, 2 ** 31 - 1).optional(),
      fields: fields.optional(),
      defaults: z.record(z.string(), z.unknown()).optional(),
      renamedFrom: z.record(z.string(), formerly(key)).optional(),
      dropped: z
        .strictObject({ params: z.array(key).optional(), fields: z.array(key).optional() })
        .optional(),
    })
    .optional(),
  presets: z
    .record(
      text(80),
      z.strictObject({
        params: z.record(z.string(), z.unknown()).optional(),
        state: z.record(z.string(), z.unknown()).optional(),
      }),
    )
    .optional(),
  streams: z
    .record(key, z.strictObject({ type: z.literal("float32"), length: whole(1, limits.streamLength) }))
    .optional(),
  calls: z.record(key, z.strictObject({ args: argFields, result: fields })).optional(),
  events: z.record(key, z.strictObject({ detail: fields })).optional(),
  editor: z
    .strictObject({
      ...size,
      entry: path.optional(),
      dist: path.optional(),
      devUrl: z
        .string()
        .refine((url) => /^https?:\/\//.test(url) && URL.canParse(url), "must be an http or https address")
        .optional(),
      buildCommand: command.optional(),
      devCommand: command.optional(),
      resizable: flag,
      minSize: z.strictObject(size).optional(),
      maxSize: z.strictObject(size).optional(),
      keepAspectRatio: flag,
      background: z
        .string()
        .regex(/^(transparent|#[\da-f]{6}([\da-f]{2})?)$/i, 'must be #rrggbb, #rrggbbaa or "transparent"')
        .optional(),
      allowedOrigins: z
        .array(z.string().refine(isOrigin, 'must be an origin with no path, such as "https://example.com"'))
        .optional(),
    })
    .optional(),
  build: z
    .strictObject({
      sources: z.array(path).optional(),
      includeDirs: z.array(path).optional(),
      libraries: z.array(path).optional(),
      defines: z
        .record(
          z.string().regex(/^[A-Za-z_]\w*$/, "must be a C++ identifier"),
          z.union([z.string().regex(/^[^\r\n\0]*(?<!\\)$/, "must be one line"), z.number()], {
            error: "must be one line of text, or a number",
          }),
        )
        .optional(),
      cmake: path.optional(),
      notices: z.array(path).optional(),
    })
    .optional(),
});
