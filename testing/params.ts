import { nearest } from "../common/nearest.js";
import { describeParams, paramId } from "../config/param-info.js";
import type { Param, ParamValue } from "../config/params.js";
import type { ParamsOf, PluginConfig } from "../config/plugin.js";
import { PluginError } from "./errors.js";
import type { Parameter } from "./info.js";
import type { NativePlugin } from "./native.js";

/** A key of the config. With no config, also a display name in any letter case. */
export type ParamKey<C extends PluginConfig> = keyof ParamsOf<C> & string;
/** A key or a numeric id. */
export type ParamRef<C extends PluginConfig> = ParamKey<C> | number;

/** A plain number will do for any parameter. With no config, so will the plugin's text for a value. */
export type ValueOf<C extends PluginConfig, Key> = PluginConfig extends C
  ? number | boolean | string
  : number | (Key extends keyof ParamsOf<C> ? ParamValue<Extract<ParamsOf<C>[Key], Param>> : boolean);

export type ParamValues<C extends PluginConfig> = { readonly [Key in ParamKey<C>]?: ValueOf<C, Key> };

/** A binary holds only a hash of each key, so matching one in any case means trying the likely spellings. */
function* spellings(lower: string, capitalsLeft: number, from = 0): Generator<string> {
  yield lower;
  for (let i = from; capitalsLeft > 0 && i < lower.length; i++) {
    yield* spellings(
      lower.slice(0, i) + lower.charAt(i).toUpperCase() + lower.slice(i + 1),
      capitalsLeft - 1,
      i + 1,
    );
  }
}

const fold = (text: string): string => text.trim().normalize().toLowerCase();

/** The name in the config, of one that has its groups in front to be distinct for hosts. */
function withoutGroups({ name, group }: Parameter): string {
  const prefix = group
    .split("/")
    .map((_, i, parts) => `${parts.slice(i).join(" ")} `)
    .find((start) => name.startsWith(start));
  return name.slice(prefix?.length);
}

export interface ParamLookup {
  find(ref: string | number): Pick<Parameter, "id" | "name">;
  plainValue(parameter: Pick<Parameter, "id" | "name">, value: number | boolean | string): number;
}

/** Finds parameters by whatever people call them. */
export class ParamTable implements ParamLookup {
  readonly #native: NativePlugin;
  readonly #config: PluginConfig | undefined;
  readonly #keys: ReadonlyMap<number, string>;
  readonly #ids: ReadonlyMap<string, number>;
  readonly #found = new Map<string | number, Parameter>();
  #byId = new Map<number, Parameter>();

  constructor(native: NativePlugin, config: PluginConfig | undefined) {
    this.#native = native;
    this.#config = config;
    this.#keys = new Map(config ? describeParams(config).map(({ id, key }) => [id, key]) : []);
    this.#ids = new Map(Array.from(this.#keys, ([id, key]) => [key, id]));
    this.scan();
  }

  /** Asks the plugin anew. */
  scan(): Parameter[] {
    const all = this.#native.params();
    this.#byId = new Map(all.map((parameter) => [parameter.id, parameter]));
    this.#found.clear();
    return all;
  }

  find(ref: string | number): Parameter {
    const parameter = this.#found.get(ref) ?? this.#search(ref) ?? (this.scan() && this.#search(ref));
    if (!parameter) throw new PluginError(this.#notFound(ref));
    this.#found.set(ref, parameter);
    return parameter;
  }

  /** The key, or else the name, or else the id. */
  refOf(id: number): string | number {
    const name = this.#byId.get(id)?.name;
    return this.#keys.get(id) ?? (name && this.#named(name).length === 1 ? name : id);
  }

  plainValue(parameter: Pick<Parameter, "id" | "name">, value: number | boolean | string): number {
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    if (typeof value !== "string") throw new TypeError(`${parameter.name} cannot be set to ${value}`);
    const declared = this.#config?.params?.[this.#keys.get(parameter.id) ?? ""];
    if (declared?.type === "choice" && declared.choices.includes(value))
      return declared.choices.indexOf(value);
    const plain = this.#native.textToParam(parameter.id, value);
    if (plain === undefined) throw new PluginError(`${parameter.name} has no value "${value}"`);
    return plain;
  }

  #named(text: string): Parameter[] {
    const wanted = fold(text);
    const all = [...this.#byId.values()];
    const called = (nameOf: (parameter: Parameter) => string): Parameter[] =>
      all.filter((p) => fold(nameOf(p)) === wanted || fold(`${p.group}/${nameOf(p)}`) === wanted);
    const exact = called(({ name }) => name);
    return exact.length > 0 ? exact : called(withoutGroups);
  }

  #search(ref: string | number): Parameter | undefined {
    if (typeof ref === "number") return this.#byId.get(ref);
    const byKey = this.#byId.get(this.#ids.get(ref) ?? paramId(ref));
    if (byKey) return byKey;
    const all = this.#named(ref);
    const named = all.some(({ midiMapped }) => !midiMapped)
      ? all.filter(({ midiMapped }) => !midiMapped)
      : all;
    if (named.length > 1) {
      const choices = named
        .map(({ id, group, name }) => (group ? `${id} (${group}/${name})` : id))
        .join(", ");
      throw new PluginError(`Several parameters are named "${ref}". Give one of these ids: ${choices}`);
    }
    if (named[0]) return named[0];
    if (/^\d+$/.test(ref)) return this.#byId.get(Number(ref));
    for (const key of /^\w{1,40}$/.test(ref) ? [ref.toUpperCase(), ...spellings(ref.toLowerCase(), 3)] : []) {
      const parameter = this.#byId.get(paramId(key));
      if (parameter) return parameter;
    }
    return undefined;
  }

  #notFound(ref: string | number): string {
    const names = [...this.#byId.values()].filter(({ hidden }) => !hidden).map(({ name }) => name);
    const near = nearest(String(ref), names);
    const listed = names.slice(0, 12).join(", ") + (names.length > 12 ? ", …" : "");
    const hint = near ? `Did you mean "${near}"?` : `It has ${listed || "none"}.`;
    return `${this.#native.identity().name} has no parameter "${ref}". ${hint}`;
  }
}
