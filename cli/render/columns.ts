/** Which column of an automation table is which, by its headings or else by its place. */
import { LineError, type Row } from "./table.js";

export interface Columns {
  readonly time: number;
  readonly param: number;
  readonly value: number;
  /** −1 if there is none. */
  readonly shape: number;
  /** What the headings say that bare numbers are in. */
  readonly timeUnit: TimeUnit;
  readonly valueUnit: string;
  /** Under the heading "ramp", a row may say yes or no. */
  readonly shapeIsSwitch: boolean;
  /** The rows that hold automation. */
  readonly body: readonly Row[];
}

export type TimeUnit = keyof typeof timeUnits;

const timeUnits = {
  s: /^(s|se[ckg]s?|se[ckg][ou]nd\p{L}*|с|сек|秒|(h+:)?m+:s+(\.\w+)?)$/iu,
  ms: /^(ms|msecs?|mill?i\p{L}*|мс)$/iu,
  min: /^(mins?|minut\p{L}*)$/iu,
  frames: /^(frames?|samples?)$/i,
};
const unitOf = (text: string): TimeUnit | undefined =>
  (Object.keys(timeUnits) as TimeUnit[]).find((unit) => timeUnits[unit].test(text));

/** Where several headings could be meant, the earlier pattern wins: "tempo" is a time only in Italian. */
const headings = {
  time: [
    /^(time|seconds?|secs?|frames?|samples?)$/i,
    /^(zeit|temps|tiempo|tempo|tijd|tid|czas|čas|время|時間|时间|시간|t|timestamp|position|beats?|bars?|ticks?)$/i,
    ...Object.values(timeUnits),
  ],
  param: [
    /^(param|parameter|name|key)$/i,
    /^(par[aáâ]m[eè]t(re|ro|r)|параметр|パラメーター?|参数|파라미터)$/i,
  ],
  value: [/^value$/i, /^(wert|valeur|valore?|waarde|värde|wartość|hodnota|значение|値|值|数值|값)$/i],
  shape: [/^(shape|curve)$/i, /^ramp$/i],
};
export const shapePattern = /^(|step|ramp|linear)$/i;
const roles = ["time", "param", "value"] as const;

/** "Time (ms)", "time_ms" and "Time in ms" are all a name and a unit. */
function splitHeading(heading = ""): { name: string; unit: string } {
  const [, name = "", unit = ""] =
    heading.normalize("NFKC").match(/^([^ _/([]*)[ _/([]*(?:in |en )?(.*?)[)\]]?$/) ?? [];
  return { name, unit };
}

/** A heading that is the name alone comes before one with more to it. */
function find({ cells }: Row, role: keyof typeof headings): number {
  const spellings = [cells, cells.map((cell) => splitHeading(cell).name)];
  const places = headings[role].flatMap((pattern) =>
    spellings.map((names) => names.findIndex((name) => pattern.test(name))),
  );
  return places.find((place) => place >= 0) ?? -1;
}

const isNumber = (cell = ""): boolean => /^[+\-\u2212]?[.,]?\d[\d.,:]*(e[+-]?\d+)? ?(m?s)?$/i.test(cell);
const isHeader = (row: Row): boolean =>
  !row.cells.some(isNumber) && roles.every((role) => find(row, role) >= 0);

/** The header, if any, and the rows of data. What is left is a title. */
function divide(rows: readonly Row[], isParameter: (name: string) => boolean): { header?: Row; body: Row[] } {
  const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
  const known = rows.slice(0, 20).find(isHeader);
  if (known) {
    const [time, value] = [find(known, "time"), find(known, "value")];
    const isData = ({ line, cells }: Row): boolean =>
      line > known.line || (isNumber(cells[time]) && !!cells[value]);
    return { header: known, body: rows.filter(isData) };
  }
  const first = rows.findIndex(
    (row) =>
      (filled(row) >= 2 && (isNumber(row.cells[0]) || isParameter(row.cells[1] ?? ""))) ||
      (filled(row) >= 3 && row.cells.some(isNumber)),
  );
  const above = rows[first - 1];
  return { header: above && filled(above) >= 3 ? above : undefined, body: rows.slice(Math.max(first, 0)) };
}

/** In a heading that is not known, a second word need not be a unit. */
function unitIn(header: Row, role: "time" | "value", place: number): string {
  const heading = header.cells[place] ?? "";
  return find(header, role) === place
    ? splitHeading(heading).unit
    : (heading.match(/[([](.+)[)\]]$/)?.[1] ?? "");
}

function timeUnitOf(header: Row, place: number): TimeUnit {
  const { name } = splitHeading(header.cells[place]);
  const unit = unitIn(header, "time", place);
  const found = unitOf(unit) ?? unitOf(name);
  if (found || !(unit || /^(beat|bar|tick|takt)/i.test(name))) return found ?? "s";
  throw new LineError(
    header.line,
    `"${header.cells[place]}" is not read: give times in seconds, ms, minutes or frames`,
  );
}

export function findColumns(
  rows: readonly Row[],
  isParameter: (name: string) => boolean,
  warn: (line: number, text: string) => void,
): Columns {
  const [top] = rows;
  if (
    top &&
    find(top, "time") === 0 &&
    !top.cells.some(isNumber) &&
    find(top, "value") < 0 &&
    isParameter(top.cells[1] ?? "")
  )
    throw new LineError(
      top.line,
      'it has a column for each parameter. Give each point a row of "seconds", "parameter" and "value"',
    );
  const { header, body: rest } = divide(rows, isParameter);
  for (const { line, cells } of rows) {
    if (line === rest[0]?.line) break;
    if (/^\d/.test(cells[0] ?? "")) warn(line, "this is taken for a title");
  }
  // Files that were joined repeat their header.
  const headerText = header?.cells.filter(Boolean).join().toLowerCase();
  const body = rest.filter(
    ({ cells }) => isNumber(cells[0]) || cells.filter(Boolean).join().toLowerCase() !== headerText,
  );
  const refuseBeyond = (count: number): void => {
    const wide = body.find(({ cells }) => cells.slice(count).some(Boolean));
    if (wide) throw new LineError(wide.line, "it has too many columns. Is there a comma in a number?");
  };
  if (!header) {
    refuseBeyond(4);
    return {
      time: 0,
      param: 1,
      value: 2,
      shape: 3,
      timeUnit: "s",
      valueUnit: "",
      shapeIsSwitch: false,
      body,
    };
  }

  const places = roles.map((role) => find(header, role));
  const holdsShapes = (place: number): boolean =>
    body.some(({ cells }) => cells[place]) &&
    body.every(({ cells }) => shapePattern.test(cells[place] ?? ""));
  const all = Array.from({ length: header.cells.length + 1 }, (_, place) => place);
  const named = find(header, "shape");
  const shape = named >= 0 ? named : all.findIndex((place) => !places.includes(place) && holdsShapes(place));
  refuseBeyond(Math.max(header.cells.length, shape + 1));

  const others = all.filter(
    (place) => ![...places, shape].includes(place) && body.some(({ cells }) => cells[place]),
  );
  const nameOf = (place: number): string =>
    header.cells[place] ? `"${header.cells[place]}"` : `${place + 1}`;
  const missing = ["seconds", "the parameter", "the value"].filter((_, i) => places[i] === -1);
  if (missing.length > 0 && missing.length !== others.length)
    throw new LineError(
      header.line,
      'its headings are not known. Name the columns "seconds", "parameter" and "value"',
    );
  for (const [i, place] of others.entries())
    warn(header.line, `column ${nameOf(place)} is ${missing[i] ? `taken for ${missing[i]}` : "ignored"}`);
  const [time = 0, param = 0, value = 0] = places.map((place) => (place >= 0 ? place : others.shift()));
  const valueUnit = unitIn(header, "value", value);
  const shapeIsSwitch = /^ramp/i.test(header.cells[shape] ?? "");
  return { time, param, value, shape, timeUnit: timeUnitOf(header, time), valueUnit, shapeIsSwitch, body };
}
