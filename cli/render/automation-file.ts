/** Automation as a table: time, parameter, value, and optionally "ramp" to glide there from the row before. */
import { UserError } from "../../common/errors.js";
import { readWhole } from "../../common/input.js";
import type { AutomationPoint, Ramp } from "../../testing/events.js";
import type { Plugin } from "../../testing/plugin.js";
import { findWritable, parseSetting } from "./setting.js";
import { decodeText, parseTable, type Row } from "./table.js";

const maxMegabytes = 32;
const rampStep = 32;

const headings = {
  time: /^(time|seconds?|secs?|time ?[([]s(ec|econds)?[)\]]|frames?|samples?)$/i,
  param: /^(param|parameter|name|key)$/i,
  value: /^value$/i,
  shape: /^(shape|curve)$/i,
};
type Columns = Record<keyof typeof headings, number> & { readonly inFrames: boolean; readonly count: number };

function columnsOf({ cells }: Row): Columns | undefined {
  const find = (pattern: RegExp): number => cells.findIndex((cell) => pattern.test(cell));
  const [time, param, value] = [find(headings.time), find(headings.param), find(headings.value)];
  if (time < 0 || param < 0 || value < 0) return undefined;
  const inFrames = /^(frame|sample)/i.test(cells[time] ?? "");
  return { time, param, value, shape: find(headings.shape), inFrames, count: cells.length };
}

/** Turns a decimal comma into a point, and refuses what could be a thousands separator instead. */
function withDecimalPoint(cell: string, commaIsDecimal: boolean): string {
  const separator = cell.match(/^[+\-\u2212]?[1-9]\d{0,2}([.,])\d{3}(?!\d)/)?.[1];
  if (separator === (commaIsDecimal ? "." : ",")) {
    throw new UserError(`"${cell}" is ambiguous: write numbers with no thousands separator`);
  }
  return cell.replace(/^([+\-\u2212]?[\d:]*),(\d+)(?![\d.,])/, "$1.$2");
}

function parseTime(cell: string, inFrames: boolean, sampleRate: number): number {
  const match = cell.match(/^\+?(?:(?:(\d+):)?(\d+):)?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?(s|ms)?$/i);
  const [, hours = 0, minutes, number, unit] = match ?? [];
  const seconds =
    (3600 * Number(hours) + 60 * Number(minutes ?? 0) + Number(number)) / (unit?.length === 2 ? 1000 : 1);
  const frame = inFrames && !unit && !minutes ? seconds : Math.round(seconds * sampleRate);
  if (Number.isSafeInteger(frame)) return frame;
  throw new UserError(
    `"${cell}" is not a time: give ${inFrames ? "a whole number of frames" : "seconds, such as 1.5 or 2:30"}`,
  );
}

interface Point {
  readonly frame: number;
  readonly param: number;
  readonly value: number;
  readonly ramp: boolean;
}

export function readAutomationFile(
  path: string,
  plugin: Plugin,
  sampleRate: number,
): (AutomationPoint | Ramp)[] {
  const text = decodeText(readWhole(path, maxMegabytes));
  if (text.includes("\0"))
    throw new UserError(`Cannot read ${path}: it is not text. Save it as CSV in UTF-8.`);
  const { rows, delimiter } = parseTable(text, 3);
  const headerIndex = rows.slice(0, 20).findIndex(columnsOf);
  const header = rows[headerIndex];
  const columns = (header && columnsOf(header)) ?? {
    time: 0,
    param: 1,
    value: 2,
    shape: 3,
    inFrames: false,
    count: 4,
  };
  // Rows above the header are a title, unless they are data.
  const body = rows.filter(
    (row, i) =>
      !columnsOf(row) &&
      (i > headerIndex || (/^[\d.,:]+$/.test(row.cells[columns.time] ?? "") && row.cells[columns.value])),
  );
  if (body.length === 0)
    throw new UserError(`${path} has no automation. Each row needs a time, a parameter and a value.`);
  const commaIsDecimal =
    delimiter !== "," &&
    body.some(({ cells }) => cells.some((cell) => /^\S?\d*,(\d{1,2}|\d{4,})(?!\d)|^\S?0,\d/.test(cell)));

  const fail = (line: number, cause: string): never => {
    throw new UserError(`${path}, line ${line}: ${cause}`);
  };
  const points = body.map(({ line, cells }): Point => {
    const [time = "", name = "", value = "", shape = ""] = [
      columns.time,
      columns.param,
      columns.value,
      columns.shape,
    ].map((i) => cells[i]);
    if (!time || !name || !value)
      fail(line, "a row needs a time, a parameter and a value, with commas between");
    if (`${name}${value}`.includes("\ufffd"))
      fail(line, "the text is not UTF-8. Save the file as CSV in UTF-8.");
    if (cells.slice(columns.count).some(Boolean))
      fail(line, "it has too many columns. Is there a comma in a number?");
    if (!/^(|step|ramp|linear)$/i.test(shape)) fail(line, `"${shape}" is neither "step" nor "ramp"`);
    try {
      const parameter = findWritable(plugin, name);
      return {
        frame: parseTime(withDecimalPoint(time, commaIsDecimal), columns.inFrames, sampleRate),
        param: parameter.id,
        value: parseSetting(plugin, parameter, withDecimalPoint(value, commaIsDecimal)),
        ramp: /^(ramp|linear)$/i.test(shape),
      };
    } catch (error) {
      if (error instanceof UserError) fail(line, error.message);
      throw error;
    }
  });

  const latest = new Map<number, Point>();
  return points
    .sort((a, b) => a.frame - b.frame)
    .map((point) => {
      const { frame, param, value } = point;
      const from = latest.get(param) ?? { frame: 0, value: plugin.getParam(param) };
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
}
