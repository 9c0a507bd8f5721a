import { UserError } from "../../common/errors.js";
import { maxEventsInBlock } from "../../testing/events.js";

/** Hands a file's events over as they fall due, so that the plugin's host never holds them all. */
export class Feed<Item extends { readonly frame: number }> {
  readonly #rest: Iterator<Item, undefined>;
  #next: Item | undefined;

  constructor(
    readonly path: string | undefined,
    inOrder: Iterable<Item> = [],
  ) {
    this.#rest = inOrder[Symbol.iterator]();
    this.#next = this.#rest.next().value;
  }

  /** Those of the next `frames`, counted from `start`. */
  take(start: number, frames: number, blockSize: number): Item[] {
    const due: Item[] = [];
    for (; this.#next && this.#next.frame < start + frames; this.#next = this.#rest.next().value) {
      const frame = this.#next.frame - start;
      const earlier = due[due.length - maxEventsInBlock];
      if (earlier && Math.floor(earlier.frame / blockSize) === Math.floor(frame / blockSize)) {
        const advice = earlier.frame < frame ? "Give a smaller --block-size" : "Spread them out";
        throw new UserError(
          `${this.path} has more than ${maxEventsInBlock} events in one block, at frame ${start + frame}. ${advice}.`,
        );
      }
      due.push({ ...this.#next, frame });
    }
    return due;
  }
}
