/** Tables as people and spreadsheets save them. */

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

function split(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let [cell, quoted] = ["", false];
  for (let i = 0; i < line.length; i++) {
    const char = line.charAt(i);
    if (char === '"' && quoted && line[i + 1] === '"') cell += line[i++];
    else if (char === '"' && (quoted || cell.trim() === "")) quoted = !quoted;
    else if (char === delimiter && !quoted) {
      cells.push(cell);
      cell = "";
    } else cell += char;
  }
  return [...cells, cell].map((text) =>
    text
      .replace(/[\u200b-\u200f]/g, "")
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim(),
  );
}

/** Leaves out blank rows and `#` comments, but not a spreadsheet's `#REF!`. The delimiter is the one that gives most lines enough cells. */
export function parseTable(text: string, minColumns: number): { rows: Row[]; delimiter: string } {
  const lines = text
    .split(/\r\n|\r|\n/)
    .map((content, i) => ({ content, line: i + 1 }))
    .filter(({ content }) => !/^\s*("?#(?!(N\/A|[A-Z/0]+[!?]))|"?sep=.?"?\s*$|$)/.test(content));
  const score = (delimiter: string): number =>
    lines.slice(0, 100).filter(({ content }) => split(content, delimiter).length >= minColumns).length;
  // Commas come last, since they also appear in numbers.
  const [delimiter = ","] = ["\t", ";", "|", ","].sort((a, b) => score(b) - score(a));
  const rows = lines.map(({ content, line }) => ({ line, cells: split(content, delimiter) }));
  return { rows: rows.filter(({ cells }) => cells.some((cell) => cell !== "")), delimiter };
}
