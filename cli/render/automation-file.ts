/** Automation as a table: time, parameter, value, and optionally "ramp" to glide there from the row before. */
import { UserError } from "../../common/errors.js";
import { readWhole } from "../../common/input.js";
import type { AutomationPoint, Ramp } from "../../testing/events.js";
import type { Plugin } from "../../testing/plugin.js";
import { type Columns, findColumns, shapePattern, type TimeUnit } from "./columns.js";
import { findWritable, parseSetting } from "./setting.js";
import { decodeText, LineError, parseTable, type Row } from "./table.js";

const maxMegabytes = 32;
const rampStep = 32;

export interface AutomationOptions {
  readonly plugin: Plugin;
  readonly sampleRate: number;
  /** Of the input, if that is known. */
  readonly frames?: number;
  warn(text: string): void;
}

export interface Automation {
  /** In the order in which they begin. */
  readonly changes: readonly ((AutomationPoint | Ramp) & { readonly frame: number })[];
  /** The latest point. */
  readonly last: { readonly frame: number; readonly line: number };
}

interface Point {
  readonly line: number;
  readonly frame: number;
  readonly param: number;
  readonly value: number;
  readonly ramp: boolean;
}

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The point or comma in "1.500", which may be a decimal mark or a thousands separator. */
const doubtfulMark = (cell: string): string | undefined =>
  cell.match(/^[+\-\u2212]?[1-9]\d{0,2}([.,])\d{3}(?!\d|e[+-]?\d)/i)?.[1];

const withPoint = (cell: string): string => cell.replace(/^([+\-\u2212]?[\d:]*),(\d+)(?![\d.,])/, "$1.$2");

/** The table's decimal mark, if its other numbers or a parameter's range show which it is. */
function decimalMarkOf(
  plugin: Plugin,
  { body, time, param, value }: Columns,
  delimiter: string,
): string | undefined {
  const marks = new Set<string>();
  for (const { cells } of body) {
    for (const place of [time, value]) {
      const cell = cells[place] ?? "";
      const mark = cell.match(/^[+\-\u2212]?[\d:]*([.,])\d+(?![\d.,])/)?.[1];
      if (!mark || marks.has(mark)) continue;
      const fits = (text: string): boolean =>
        succeeds(() => parseSetting(plugin, findWritable(plugin, cells[param] ?? ""), text));
      if (!doubtfulMark(cell) || (place === value && fits(withPoint(cell)) && !fits(cell.replace(mark, ""))))
        marks.add(mark);
    }
  }
  // Spreadsheets use semicolons and tabs in countries of either kind.
  if (marks.size === 0 && /[,|]/.test(delimiter)) return ".";
  return marks.size === 1 ? [...marks][0] : undefined;
}

function withDecimalPoint(cell: string, decimalMark: string | undefined): string {
  const mark = doubtfulMark(cell);
  if (mark === undefined || mark === decimalMark) return withPoint(cell);
  const asDecimal = cell.replace(/[.,]\d{3}/, (decimals) => `${decimals}0`);
  throw new UserError(
    `"${cell}" is ambiguous: write ${cell.replace(mark, "")} with no thousands separator, or ${asDecimal} for decimals`,
  );
}

function parseTime(cell: string, columnUnit: TimeUnit, sampleRate: number): number {
  const match = cell.match(/^\+?(?:(?:(\d+):)?(\d+):)?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?(s|ms)?$/i);
  const [, hours = 0, minutes, number, ownUnit] = match ?? [];
  const unit = ownUnit?.toLowerCase() ?? (minutes ? "s" : columnUnit);
  const amount = 3600 * Number(hours) + 60 * Number(minutes ?? 0) + Number(number);
  const seconds = unit === "ms" ? amount / 1000 : unit === "min" ? amount * 60 : amount;
  const frame = unit === "frames" ? amount : Math.round(seconds * sampleRate);
  if (Number.isSafeInteger(frame)) return frame;
  throw new UserError(
    `"${cell}" is not a time: give ${columnUnit === "frames" ? "a whole number of frames" : "seconds, such as 1.5 or 2:30"}`,
  );
}

function isRamp(shape: string, isSwitch: boolean): boolean {
  if (isSwitch && /^(yes|true|on|1|x|no|false|off|0)$/i.test(shape))
    return /^(yes|true|on|1|x)$/i.test(shape);
  if (!shapePattern.test(shape)) throw new UserError(`"${shape}" is neither "step" nor "ramp"`);
  return /^(ramp|linear)$/i.test(shape);
}

function readPoints(
  text: string,
  { plugin, sampleRate, frames = Infinity }: AutomationOptions,
  warn: (line: number, text: string) => void,
): Point[] {
  const { rows, delimiter } = parseTable(text, 3);
  const columns = findColumns(rows, (name) => succeeds(() => plugin.param(name)), warn);
  const decimalMark = decimalMarkOf(plugin, columns, delimiter);
  let firstGuess: { line: number; time: string } | undefined;
  const pointOf = ({ line, cells }: Row): Point => {
    const [time, name, value, shape = ""] = [columns.time, columns.param, columns.value, columns.shape].map(
      (i) => cells[i],
    );
    if (!time || !name || !value)
      throw new UserError("a row needs a time, a parameter and a value, with commas between");
    if (`${time}${name}${value}`.includes("\ufffd"))
      throw new UserError("the text is not UTF-8. Save the file as CSV in UTF-8.");
    const ramp = isRamp(shape, columns.shapeIsSwitch);
    // Thousands of seconds that lie beyond the input are hardly what was meant.
    const isGuessed =
      !decimalMark &&
      columns.timeUnit === "s" &&
      doubtfulMark(time) === "." &&
      1000 * Number(time) * sampleRate > frames;
    if (isGuessed) firstGuess ??= { line, time };
    const frame = parseTime(
      isGuessed ? time : withDecimalPoint(time, decimalMark),
      columns.timeUnit,
      sampleRate,
    );
    const parameter = findWritable(plugin, name);
    const setting = withDecimalPoint(value, decimalMark);
    return {
      line,
      frame,
      param: parameter.id,
      value: parseSetting(plugin, parameter, setting, columns.valueUnit),
      ramp,
    };
  };
  const points = columns.body.map((row) => {
    try {
      return pointOf(row);
    } catch (error) {
      throw error instanceof UserError ? new LineError(row.line, error.message) : error;
    }
  });
  if (firstGuess)
    warn(firstGuess.line, `"${firstGuess.time}" is ambiguous, and its point is taken for a decimal one`);
  return points;
}

export function readAutomationFile(path: string, options: AutomationOptions): Automation {
  const text = decodeText(readWhole(path, maxMegabytes));
  if (text.includes("\0"))
    throw new UserError(`Cannot read ${path}: it is not text. Save it as CSV in UTF-8.`);
  let points: Point[];
  try {
    points = readPoints(text, options, (line, cause) => options.warn(`${path}, line ${line}: ${cause}.`));
  } catch (error) {
    throw error instanceof LineError ? new UserError(`${path}, line ${error.line}: ${error.message}`) : error;
  }
  const last = points.sort((a, b) => a.frame - b.frame).at(-1);
  if (!last)
    throw new UserError(`${path} has no automation. Each row needs a time, a parameter and a value.`);

  const latest = new Map<number, Point>();
  const changes = points.map((point) => {
    const { frame, param, value } = point;
    const from = latest.get(param) ?? { frame: 0, value: options.plugin.getParam(param) };
    latest.set(param, point);
    if (!point.ramp || from.frame === frame) return { frame, param, value };
    return {
      param,
      frame: from.frame,
      frames: frame - from.frame,
      from: from.value,
      to: value,
      step: rampStep,
    };
  });
  return { changes: changes.sort((a, b) => a.frame - b.frame), last };
}
