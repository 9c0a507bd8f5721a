/** Parameter declarations. Values are plain (dB, Hz) unless a name says "normalized". */

/** What something was called in earlier releases: one name, or a list with the oldest first. */
export type FormerNames = string | readonly string[];

export interface ParamOptions {
  /** What the host and the editor show. */
  readonly name: string;
  /** A folder in the host's parameter list; nest with slashes: `"Filter/Envelope"`. */
  readonly group?: string;
  /** Saved, but left out of the host's lists and the generated editor. */
  readonly hidden?: boolean;
  /** Written by the engine and only shown by the host and the editor. Not saved. */
  readonly readOnly?: boolean;
  /** Default: true. */
  readonly automatable?: boolean;
  /** Its earlier keys. It takes their saved values, and the oldest one's id, which keeps its automation. */
  readonly renamedFrom?: FormerNames;
}

export interface NumberOptions extends ParamOptions {
  readonly min: number;
  readonly max: number;
  readonly default: number;
  readonly unit?: string;
  /** Text for particular values: `{ "-60": "Off" }`. */
  readonly labels?: Readonly<Record<string, string>>;
  /**
   * `"frequency"` shows Hz and kHz, `"percent"` shows 0.5 as 50 %, and `"custom"` asks the engine's
   * `paramToText` and `textToParam`.
   */
  readonly format?: "frequency" | "percent" | "custom";
}

export interface FloatOptions extends NumberOptions {
  /**
   * How a control's travel maps to the value: `"log"` for equal ratios, `{ center }` for the value at
   * half way, or an exponent (normalized = proportion ^ skew). Default: linear.
   */
  readonly skew?: "log" | { readonly center: number } | number;
  /**
   * Digits after the point in text. Default: 2 for a range up to 10, 1 up to 1000, else 0, and more where a
   * skewed or narrow range needs them.
   */
  readonly decimals?: number;
  /** Lets a CLAP host modulate it: for the whole plugin, or also for each note. */
  readonly modulation?: "mono" | "note";
  /**
   * Whether CLAP hosts see plain values, or the control's travel from 0 to 1, which their sliders, automation
   * and modulation then follow. Default: as the lock file has it; for a new parameter, `"normalized"` if it is
   * skewed and has no `modulation`.
   */
  readonly clapRange?: "plain" | "normalized";
}

export interface BoolOptions extends ParamOptions {
  readonly default: boolean;
  /** The text for false and for true. Default: Off, On. */
  readonly labels?: readonly [string, string];
}

export interface ChoiceOptions<Choice extends string = string> extends ParamOptions {
  readonly choices: readonly Choice[];
  readonly default: NoInfer<Choice>;
  /** The earlier texts of choices, whose saved values they take: `{ "High-pass": "HP" }`. */
  readonly choicesRenamedFrom?: NoInfer<Partial<Record<Choice, FormerNames>>>;
  /** Choices that have shipped and are given up. Whoever saved one gets the default. */
  readonly droppedChoices?: readonly string[];
}

export type FloatParam = FloatOptions & { readonly type: "float" };
export type IntParam = NumberOptions & { readonly type: "int" };
export type BoolParam = BoolOptions & { readonly type: "bool" };
export type ChoiceParam<Choice extends string = string> = ChoiceOptions<Choice> & { readonly type: "choice" };
export type Param = FloatParam | IntParam | BoolParam | ChoiceParam;

/** A parameter's value as TypeScript sees it. On the wire, bools and choices are numbers from 0. */
export type ParamValue<P extends Param> = P extends { readonly choices: readonly (infer Choice)[] }
  ? Choice
  : P extends BoolParam
    ? boolean
    : number;

export const param = {
  float: (options: FloatOptions): FloatParam => ({ ...options, type: "float" }),
  int: (options: NumberOptions): IntParam => ({ ...options, type: "int" }),
  bool: (options: BoolOptions): BoolParam => ({ ...options, type: "bool" }),
  choice: <const Choice extends string>(options: ChoiceOptions<Choice>): ChoiceParam<Choice> => ({
    ...options,
    type: "choice",
  }),
};
