import { readSync } from "node:fs";

const windowBytes = 65536;

/** A file that is looked into here and there, in constant memory. Outside, it reads as zeros. */
export class Bytes {
  readonly #window = Buffer.alloc(windowBytes);
  #start = -Infinity;

  constructor(
    readonly fd: number,
    readonly size: number,
  ) {}

  /** At most 64 KB, which the next look overwrites. */
  at(offset: number, length: number): Buffer {
    if (offset < 0 || offset >= this.size) return Buffer.alloc(length);
    if (offset < this.#start || offset + length > this.#start + windowBytes) {
      this.#window.fill(0, readSync(this.fd, this.#window, 0, windowBytes, offset));
      this.#start = offset;
    }
    return this.#window.subarray(offset - this.#start, offset - this.#start + length);
  }

  text(offset: number, length: number): string {
    return this.at(offset, length).toString("latin1");
  }

  has(offset: number, text: string): boolean {
    return this.text(offset, text.length) === text;
  }

  uint(offset: number, length: number, order: ByteOrder = "big"): number {
    const add = (value: number, byte: number): number => value * 256 + byte;
    const bytes = this.at(offset, length);
    return order === "big" ? bytes.reduce(add, 0) : bytes.reduceRight(add, 0);
  }

  /** The first place before `end` that has this text and passes the test, or else `end`. */
  find(text: string, start: number, end: number, test = (_offset: number): boolean => true): number {
    for (let offset = start; offset < end; ) {
      const index = this.at(offset, windowBytes / 4).indexOf(text, 0, "latin1");
      if (index >= 0 && offset + index < end && test(offset + index)) return offset + index;
      offset += index >= 0 ? index + 1 : windowBytes / 4 - text.length;
    }
    return end;
  }

  skipZeros(start: number, end: number): number {
    for (let offset = start; offset < end; offset += 256) {
      const index = this.at(offset, 256).findIndex((byte) => byte !== 0);
      if (index >= 0) return Math.min(end, offset + index);
    }
    return end;
  }
}

export type ByteOrder = "big" | "little";
