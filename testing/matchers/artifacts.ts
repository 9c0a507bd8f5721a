/** The files that matchers leave beside a test. */
import { createHash } from "node:crypto";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { temporaryPath } from "../../common/files.js";
import { createReport, type ReportContent } from "./report.js";
import { encodeWav } from "./wav.js";

/** A file name for any text. Texts that had to be changed keep apart by a hash. */
export function fileName(text: string): string {
  const plain = text.normalize().replaceAll(" > ", " - ");
  const safe = Array.from(plain.replace(/[^\p{L}\p{N} _+=,()#@.-]|^\.|[ .]$/gu, "_"))
    .slice(0, plain.length === Buffer.byteLength(plain) ? 160 : 50)
    .join("");
  return safe === plain && safe !== ""
    ? safe
    : `${safe} ${createHash("sha256").update(text).digest("hex").slice(0, 8)}`;
}

export function writeWhole(path: string, data: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = temporaryPath(path);
  writeFileSync(temporary, data);
  renameSync(temporary, path);
}

/** Gives the lines that say where the files are. */
export function writeFailure(folder: string, content: Omit<ReportContent, "difference">): string[] {
  const { actual, expected } = content;
  const difference = {
    sampleRate: actual.sampleRate,
    channels: actual.channels.map((samples, c) =>
      samples.map((sample, i) => sample - (expected.channels[c]?.[i] ?? 0)),
    ),
  };
  try {
    writeWhole(join(folder, "actual.wav"), encodeWav(actual));
    writeWhole(join(folder, "difference.wav"), encodeWav(difference));
    writeWhole(join(folder, "report.html"), createReport({ ...content, difference }));
  } catch (error) {
    return [`The report could not be written: ${(error as Error).message}`];
  }
  return [
    `Report, with actual.wav and difference.wav beside it: ${pathToFileURL(join(folder, "report.html"))}`,
  ];
}
