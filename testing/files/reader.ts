import { closeSync } from "node:fs";
import { UserError } from "../../common/errors.js";
import { openInput } from "../../common/input.js";
import type { Addon, NativeReader } from "../native.js";
import { Bytes } from "./bytes.js";
import { findStreams } from "./container.js";
import { convertAdvice, faults, type Stream } from "./stream.js";
import { cause } from "./writer.js";

function explain(error: unknown): string {
  const text = cause(error);
  if (/Format not recognised/.test(text)) return faults.notAudio;
  if (/unimplemented|unsupported|'fmt ' chunk|not supported/i.test(text))
    return `its encoding is not one that is read, or its header is damaged (${text}). ${convertAdvice}`;
  return /^its? /.test(text) ? text : `its header is cut short or damaged (${text})`;
}

const shapeOf = ({ channels, sampleRate }: NativeReader): string =>
  `${["mono", "stereo"][channels - 1] ?? `${channels} channels`} at ${sampleRate} Hz`;

const framesOf = (stream: Stream, native: NativeReader): number | undefined =>
  stream.frames ?? (Number.isSafeInteger(native.frames) ? native.frames : undefined);

/** Reads an audio file a piece at a time: all of it, or it throws the cause. */
export class AudioFileReader {
  readonly sampleRate: number;
  readonly channels: number;
  /** What the headers promise. Undefined for a FLAC file that was written to a pipe. */
  readonly frames: number | undefined;
  readonly #addon: Addon;
  readonly #path: string;
  readonly #fd: number;
  readonly #streams: Stream[];
  #current: { readonly stream: Stream; readonly native: NativeReader; done: number } | undefined;

  constructor(addon: Addon, path: string, warn: (text: string) => void) {
    const { fd, stats } = openInput(path);
    this.#addon = addon;
    this.#path = path;
    this.#fd = fd;
    try {
      this.#streams = findStreams(new Bytes(fd, stats.size), (text) => warn(`${path}: ${text}.`));
      let first: NativeReader | undefined;
      let frames = 0;
      for (const stream of this.#streams) {
        const native = this.#open(stream);
        native.close();
        first ??= native;
        if (shapeOf(native) !== shapeOf(first))
          throw new Error(
            `it changes from ${shapeOf(first)} to ${shapeOf(native)}. Render its parts one by one`,
          );
        frames += framesOf(stream, native) ?? Infinity;
      }
      this.sampleRate = first?.sampleRate ?? 0;
      this.channels = first?.channels ?? 0;
      this.frames = frames < Infinity ? frames : undefined;
    } catch (error) {
      closeSync(fd);
      throw new UserError(`Cannot read ${path}: ${explain(error)}`);
    }
  }

  /** Gives the number of frames that it read, which is less than asked only at the end. */
  read(channels: readonly Float32Array[], frames: number): number {
    let filled = 0;
    try {
      while (filled < frames && (this.#current || this.#streams.length > 0)) {
        const rest = filled === 0 ? channels : channels.map((samples) => samples.subarray(filled));
        filled += this.#readStream(rest, frames - filled);
      }
    } catch (error) {
      throw new UserError(`Cannot read ${this.#path}: it is cut short or damaged (${cause(error)})`);
    }
    return filled;
  }

  close(): void {
    this.#current?.native.close();
    closeSync(this.#fd);
  }

  #open({ pieces, hideSize = false }: Stream): NativeReader {
    return new this.#addon.AudioReader(this.#fd, pieces, hideSize);
  }

  #begin(stream: Stream): NativeReader {
    const native = this.#open(stream);
    const { skip = 0 } = stream;
    native.read(new Array(this.channels).fill(new Float32Array(skip)), skip);
    return native;
  }

  /** Gives 0 at the end of a stream, and moves on to the next. */
  #readStream(channels: readonly Float32Array[], wanted: number): number {
    if (!this.#current) {
      const stream = this.#streams.shift() as Stream;
      this.#current = { stream, native: this.#begin(stream), done: 0 };
    }
    const { stream, native, done } = this.#current;
    const ordered = stream.order?.map((place) => channels[place] as Float32Array) ?? channels;
    const promised = framesOf(stream, native);
    let count = 0;
    if (promised === undefined || done > promised) count = native.read(ordered, wanted);
    else if (done < promised) {
      count = native.read(ordered, Math.min(wanted, promised - done));
      if (count === 0) throw new Error(`it ends after ${done} of ${promised} frames`);
    } else if (stream.mayRunOn) {
      try {
        count = native.read(ordered, 1);
      } catch {
        // All that was promised has come, and what follows is no audio.
      }
    }
    this.#current.done += count;
    if (count === 0) {
      native.close();
      this.#current = undefined;
    }
    return count;
  }
}
