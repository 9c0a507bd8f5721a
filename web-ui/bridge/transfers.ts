/** Data that crosses in pieces, so that neither side is held up. Twin of `gui/src/transfers.h`. */
import type { Progress, TransferOptions } from "./api.js";
import type { Write } from "./channel.js";
import { type Reader, ToPlugin } from "./protocol.js";

const maxTransferBytes = 512 << 20;
export const maxUncutBytes = 1 << 20;
const pieceBytes = 128 << 10;
/** Enough to keep each process on the way busy, and few enough that an edit is not stuck behind them. */
const piecesUnderWay = 4;

export type Request = <T = void>(
  type: number,
  write: Write,
  read?: (result: Reader) => T | Promise<T>,
  upload?: () => Promise<unknown>,
) => Promise<T>;

/** What the other parts of the bridge need of a session. */
export interface Link {
  readonly request: Request;
  /** By the type of message. */
  readonly handlers: Record<number, (message: Reader) => void>;
  guarded(action: () => void): void;
}

export function checkSize(what: string, size: number): void {
  if (size > maxTransferBytes) throw new RangeError(`${what} is over the limit of 512 MiB`);
}

async function inPieces(
  link: Link,
  { direction, total }: Omit<Progress, "loaded">,
  options: TransferOptions | undefined,
  move: (offset: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < total) {
      const offset = next;
      next += pieceBytes;
      await move(offset);
      const loaded = Math.min(total, offset + pieceBytes);
      link.guarded(() => options?.onProgress?.({ direction, loaded, total }));
    }
  };
  await Promise.all(Array.from({ length: piecesUnderWay }, lane));
}

/** Throws at once if the bytes are too many. What it gives is for `Request`, which runs one upload at a time. */
export function uploadOf(link: Link, bytes: Uint8Array, options?: TransferOptions): () => Promise<void> {
  const total = bytes.length;
  checkSize("The data", total);
  return () =>
    inPieces(link, { direction: "send", total }, options, (offset) =>
      link.request(ToPlugin.upload, (message) =>
        message
          .u32(total)
          .u32(offset)
          .bytes(bytes.subarray(offset, offset + pieceBytes)),
      ),
    );
}

/** Reads a result's "data", and fetches its pieces if it has any. */
export async function receiveData(
  link: Link,
  result: Reader,
  options?: TransferOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const whole = new Uint8Array(result.bytes());
  if (result.atEnd) {
    link.guarded(() =>
      options?.onProgress?.({ direction: "receive", loaded: whole.length, total: whole.length }),
    );
    return whole;
  }
  const [download, total] = [result.u32(), result.u32()];
  const bytes = new Uint8Array(total);
  await inPieces(link, { direction: "receive", total }, options, (offset) =>
    link.request(
      ToPlugin.download,
      (message) => message.u32(download).u32(offset),
      (piece) => bytes.set(piece.bytes(), offset),
    ),
  );
  return bytes;
}
