/** The test's end of the socket of `plugins/probe`. */
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { Reader, Writer } from "../../web-ui/bridge/protocol.js";
import { until } from "./display.js";
import { Page } from "./page.js";

/** One editor of the probe plugin. Scripts go through `evaluateJavascript`. */
export class ProbePage extends Page {
  /** Every state that the webview has entered. */
  readonly states: string[] = [];
  /** Such as "starting URL", "loaded URL" and "failed URL". */
  readonly navigations: string[] = [];
  error = "";
  private orders = 0;
  private readonly waiting = new Map<string, (ok: boolean, text: string) => void>();

  constructor(private readonly socket: Socket) {
    super();
    let input = Buffer.alloc(0);
    socket.on("data", (data) => {
      input = Buffer.concat([input, data]);
      for (let length = replyLength(input); length <= input.length; length = replyLength(input)) {
        this.takeReply(new Reader(input));
        input = input.subarray(length);
      }
    });
    socket.on("error", () => {});
    socket.on("close", () => {
      for (const settle of this.waiting.values()) settle(false, "the editor has closed");
    });
  }

  run<T>(script: string): Promise<T> {
    return this.order("evaluate", script);
  }

  navigate(url: string): Promise<boolean> {
    return this.order("navigate", url);
  }

  sendEvent(name: string | Uint8Array, json: string | Uint8Array): Promise<boolean> {
    return this.order("sendEvent", name, json);
  }

  /** Waits until the webview has become ready for the `count`th time. */
  async ready(count = 1): Promise<this> {
    await until(`the page to be ready`, () => {
      if (this.error) throw new Error(this.error);
      return this.states.filter((state) => state === "ready").length >= count;
    });
    return this;
  }

  private order<T>(verb: string, first: string | Uint8Array, second: string | Uint8Array = ""): Promise<T> {
    const order = `${verb} ${++this.orders}`;
    const fields = new Writer(0).text(order).bytes(Buffer.from(first)).bytes(Buffer.from(second));
    this.socket.write(fields.finish().subarray(5));
    return new Promise((resolve, reject) => {
      this.waiting.set(order, (ok, text) => (ok ? resolve(JSON.parse(text)) : reject(new Error(text))));
    });
  }

  private takeReply(reply: Reader): void {
    const [order, status, text] = [reply.text(), reply.text(), reply.text()];
    if (order === "navigation") this.navigations.push(`${status} ${text}`);
    if (order === "state") {
      this.states.push(status);
      this.error = text;
    }
    this.waiting.get(order)?.(status === "ok", text);
    this.waiting.delete(order);
  }
}

function replyLength(input: Buffer): number {
  let length = 0;
  for (let field = 0; field < 3; field++) {
    length += length + 4 <= input.length ? 4 + input.readUInt32LE(length) : Infinity;
  }
  return length;
}

/** Listens for the editors of a host whose `PROBE_DIR` is `folder`. `next` gives them as they open. */
export async function listenForProbes(
  folder: string,
): Promise<{ next(): Promise<ProbePage>; close(): void }> {
  const pages: ProbePage[] = [];
  const server = createServer((socket) => pages.push(new ProbePage(socket)));
  await new Promise<void>((resolve) => server.listen(join(folder, "control"), resolve));
  return { next: () => until("an editor to open", () => pages.shift()), close: () => server.close() };
}
