/** Declarations of what travels between the page and the engine besides parameters. */

export interface FieldValues {
  number: number;
  boolean: boolean;
  string: string;
  bytes: Uint8Array;
  floats: Float32Array;
}

/**
 * A flat record, which becomes a C++ struct. On the wire its fields follow each other in declaration
 * order, little-endian: a number is a float64, a boolean one byte, and the rest a uint32 count of
 * elements and then the elements (UTF-8 for a string).
 */
export type Fields = Readonly<Record<string, keyof FieldValues>>;

/** A call's arguments may also be files that the user chose. On the wire, such a one is its token, as a string. */
export type ArgFields = Readonly<Record<string, keyof FieldValues | "file">>;

/** What a `"file"` field needs of a `ChosenFile`. The engine gets a `std::filesystem::path`. */
export interface FileArgument {
  /** Stands for the file in a call's bytes, for as long as this page lasts. */
  token(): Promise<string>;
}

export type ValuesOf<F extends ArgFields> = {
  -readonly [Key in keyof F]: (FieldValues & { file: FileArgument })[F[Key]];
};

export interface Stream {
  readonly type: "float32";
  readonly length: number;
}

export interface Call<Args extends ArgFields = ArgFields, Result extends Fields = Fields> {
  readonly args: Args;
  readonly result: Result;
}

export interface PluginEvent<Detail extends Fields = Fields> {
  readonly detail: Detail;
}

type NoFields = Record<never, never>;

/** Frames from the audio thread to the page, of which only the latest counts. */
export const stream = {
  float32: (length: number): Stream => ({ type: "float32", length }),
};

/** A call from the page to the engine: `call({ args: { sample: "file" }, result: { frames: "number" } })`. */
export function call<const Args extends ArgFields = NoFields, const Result extends Fields = NoFields>(
  options: { readonly args?: Args; readonly result?: Result } = {},
): Call<NoInfer<Args>, NoInfer<Result>> {
  return { args: {} as Args, result: {} as Result, ...options };
}

/** An event from the engine to the page: `event({ progress: "number" })`. */
export function event<const Detail extends Fields = NoFields>(detail?: Detail): PluginEvent<NoInfer<Detail>> {
  return { detail: detail ?? ({} as Detail) };
}
