import {
  closeSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { extname } from "node:path";
import { UsageError, UserError } from "../../common/errors.js";
import { temporaryPath } from "../../common/files.js";
import { fileError } from "../../common/input.js";
import type { Addon, NativeWriter } from "../native.js";

/** The message of an error from libsndfile, as part of a sentence. */
export const cause = (error: unknown): string =>
  (error as Error).message.replace(/^(System error|Error) ?: /, "").replace(/\.\s*$/, "");

export const bitDepths = ["16", "24", "32", "float"] as const;
export type BitDepth = (typeof bitDepths)[number];

/** The values of `SF_FORMAT_*` in sndfile.h. */
const [wav, aiff, flac, rf64] = [0x010000, 0x020000, 0x170000, 0x220000];
const containers: Record<string, number> = { ".wav": wav, ".aif": aiff, ".aiff": aiff, ".flac": flac };
const encodings: Record<BitDepth, number> = { 16: 2, 24: 3, 32: 4, float: 6 };

export interface OutputFormat {
  readonly container: number;
  readonly bits: BitDepth;
}

export function outputFormat(path: string, bits?: BitDepth): OutputFormat {
  const container = containers[extname(path).toLowerCase()];
  if (!container) throw new UsageError(`The output's name must end in .wav, .aiff or .flac, unlike ${path}`);
  if (container === flac && (bits === "32" || bits === "float"))
    throw new UsageError("FLAC takes --bits 16 or 24");
  return { container, bits: bits ?? (container === flac ? "24" : "float") };
}

export interface OutputShape extends OutputFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** An upper bound, or Infinity. */
  readonly frames: number;
}

/**
 * A float WAV's format chunk should end with a length of 0, which libsndfile leaves out and sox warns about. The
 * two bytes come out of the padding that follows.
 */
function completeFormatChunk(fd: number): void {
  const head = Buffer.alloc(56);
  readSync(fd, head, 0, head.length, 0);
  const hasTag = (offset: number, tag: string): boolean =>
    head.toString("latin1", offset, offset + 4) === tag;
  if (!hasTag(12, "fmt ") || !hasTag(36, "fact") || !hasTag(48, "PAD ")) return;
  head.writeUInt32LE(18, 16);
  head.writeUInt32LE(head.readUInt32LE(52) - 2, 52);
  writeSync(fd, Buffer.concat([head.subarray(0, 36), Buffer.alloc(2), head.subarray(36)]), 0, 58, 0);
}

/** Writes beside the file, which appears whole on `commit` or not at all. */
export class AudioFileWriter {
  readonly #path: string;
  readonly #target: string;
  readonly #temporary: string;
  readonly #fd: number;
  readonly #native: NativeWriter;
  readonly #frameBytes: number;
  #bytesLeft: number;
  #open = true;

  constructor(addon: Addon, path: string, { container, bits, sampleRate, channels, frames }: OutputShape) {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile())
      throw new UserError(`Cannot write ${path}: it is not an ordinary file`);
    this.#path = path;
    this.#target = existing ? realpathSync(path) : path;
    this.#temporary = temporaryPath(this.#target);
    try {
      this.#fd = openSync(this.#temporary, "wx+", existing?.mode);
    } catch (error) {
      throw fileError("write", path, error);
    }
    addon.removeOnDeath(this.#temporary);
    const limit = 2 ** 32 - 2 ** 16;
    this.#frameBytes = (channels * (bits === "float" ? 32 : Number(bits))) / 8;
    const chosen = container === wav && frames * this.#frameBytes > limit ? rf64 : container;
    this.#bytesLeft = chosen === wav || chosen === aiff ? limit : Infinity;
    try {
      this.#native = new addon.AudioWriter(this.#fd, sampleRate, channels, chosen | encodings[bits]);
    } catch (error) {
      closeSync(this.#fd);
      rmSync(this.#temporary);
      throw new UserError(
        `Cannot write ${channels} channels at ${sampleRate} Hz to ${path}: ${cause(error)}`,
      );
    }
  }

  write(channels: readonly Float32Array[], start: number, end: number): void {
    this.#bytesLeft -= (end - start) * this.#frameBytes;
    this.#attempt(() => {
      if (this.#bytesLeft < 0) throw new Error("it would pass 4 GB, so write FLAC instead");
      this.#native.write(channels, start, end);
    });
  }

  commit(): void {
    this.#attempt(() => {
      this.#close();
      renameSync(this.#temporary, this.#target);
    });
  }

  /** Does nothing after `commit`. */
  discard(): void {
    rmSync(this.#temporary, { force: true });
    this.#attempt(() => this.#close());
  }

  #close(): void {
    if (!this.#open) return;
    this.#open = false;
    try {
      this.#native.close();
      completeFormatChunk(this.#fd);
    } finally {
      closeSync(this.#fd);
    }
  }

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new UserError(`Cannot write ${this.#path}: ${cause(error)}`);
    }
  }
}
