/** Tables as people and spreadsheets save them. */
import { CsvError, type InfoRecord, type Options, parse } from "csv-parse/sync";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const even = bytes.subarray(0, bytes.length & ~1);
  const text =
    little || big ? (big ? Buffer.from(even).swap16() : even).toString("utf16le") : bytes.toString();
  // DOS tools end a file with Ctrl-Z.
  return text.replaceAll("\ufeff", "").replaceAll("\x1a", "");
}

/** A fault in a table. Whoever knows the file's name adds it. */
export class LineError extends Error {
  constructor(
    readonly line: number,
    cause: string,
  ) {
    super(cause);
  }
}

/** What a spreadsheet shows for a failed formula, in any language: `#REF!`, `#¿NOMBRE?`, `#N/A` or `#NV`. */
const formulaError = /^(?=#(?:[¡¿]?[\p{Lu}/0.]+[!?]|[NН]\/\p{Lu}|NV\b|##+[,;\t]\p{L}))/gmu;

/** The parser leaves the quotes around a cell that has more after them. */
const tidy = (cell: string): string =>
  cell
    .replace(/^"(.*)"(?=.)/s, "$1")
    .replace(/[\u200b-\u200f]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();

/** The parser is slow on each row that is not as wide as its first, so a line 0 of the usual `width` goes before. */
function readRows(text: string, delimiter: string, width: number, limits: Options = {}): Row[] {
  const rows: Row[] = [];
  let [lastLine, skippedLines] = [0, 0];
  const addRow = (record: string[], info: InfoRecord): undefined => {
    const inner = record.flatMap((cell) => cell.split("\n").slice(1));
    const line = info.lines - 1 - inner.length;
    if (inner.some((part) => /^[\d.,:]+/.test(part) && part.split(delimiter).length > 2))
      throw new LineError(line, "a quote is not closed, and takes in the rows below");
    const cells = record.map(tidy);
    const isComment = record[0]?.startsWith("#") && record[0].search(formulaError) < 0;
    if (!isComment && cells.some(Boolean)) rows.push({ line, cells });
    [lastLine, skippedLines] = [info.lines, info.comment_lines];
  };
  try {
    parse(`${delimiter.repeat(width - 1)}\n${text}`, {
      ...limits,
      delimiter,
      record_delimiter: "\n",
      comment: "#",
      comment_no_infix: true,
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record: addRow,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new LineError(lastLine + Number(error.comment_lines) - skippedLines, "a quote is not closed");
  }
  return rows;
}

/** Leaves out blank rows and `#` comments. The delimiter is the one that gives most rows enough cells. */
export function parseTable(content: string, minColumns: number): { rows: Row[]; delimiter: string } {
  // The space, which has no width and is tidied away, keeps a formula's error from passing for a comment.
  const text = content
    .replace(/\r\n?/g, "\n")
    .replace(/^ *"?sep=.?"?[,;\t ]*$/m, "")
    .replace(formulaError, "\u200b");
  const sample = (delimiter: string): { delimiter: string; score: number; width: number } => {
    try {
      const rows = readRows(text, delimiter, 1, { to: 100 }).filter(
        ({ cells }) => cells.length >= minColumns,
      );
      return { delimiter, score: rows.length, width: rows.at(-1)?.cells.length ?? 1 };
    } catch {
      // An open quote counts for more than no rows at all, so that it is reported.
      return { delimiter, score: 0.5, width: 1 };
    }
  };
  // Commas come last, since they also appear in numbers.
  const { delimiter, width } = ["\t", ";", "|", ","]
    .map(sample)
    .reduce((best, each) => (each.score > best.score ? each : best));
  return { rows: readRows(text, delimiter, width), delimiter };
}
