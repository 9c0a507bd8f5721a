/** Reaches into the page of an unchanged release binary, through WebKit's remote inspector. */
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { WebSocket } from "ws";
import { until } from "./display.js";
import { Page } from "./page.js";

/** A loopback address for `WEBKIT_INSPECTOR_HTTP_SERVER`. */
export async function freeAddress(): Promise<string> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return `127.0.0.1:${port}`;
}

interface Outcome {
  result: { value?: unknown; objectId?: string; description?: string };
  wasThrown?: boolean;
}

export class InspectedPage extends Page {
  private targetId = "";
  private lastId = 0;
  private readonly replies = new Map<number, { result?: Outcome; error?: { message: string } }>();

  private constructor(private readonly socket: WebSocket) {
    super();
    socket.on("error", () => {});
    socket.on("message", (data) => {
      const { method, params } = JSON.parse(String(data));
      if (method === "Target.targetCreated" && params.targetInfo.type === "page") {
        this.targetId = params.targetInfo.targetId;
      } else if (method === "Target.dispatchMessageFromTarget") {
        const reply = JSON.parse(params.message);
        this.replies.set(reply.id, reply);
      }
    });
  }

  static async connect(address: string): Promise<InspectedPage> {
    const path = await until("the inspector to list the page", async () => {
      const list = await fetch(`http://${address}/`).then((response) => response.text(), String);
      return list.includes("trimpot://editor") ? /\/socket\/\d+\/\d+\/WebPage/.exec(list)?.[0] : undefined;
    });
    const page = new InspectedPage(new WebSocket(`ws://${address}${path}`));
    await until("the inspector to attach", () => page.targetId);
    // The page is listed while it is still loading, and a script for the blank one before it is lost.
    await until("the page to load", () => page.run("'trimpot' in globalThis").catch(() => false));
    return page;
  }

  async run<T>(script: string): Promise<T> {
    const expression = `(async () => JSON.stringify(await (${script})) ?? "null")()`;
    const promiseObjectId = (await this.ask("Runtime.evaluate", { expression })).objectId;
    return JSON.parse(String((await this.ask("Runtime.awaitPromise", { promiseObjectId })).value));
  }

  private async ask(method: string, params: object): Promise<Outcome["result"]> {
    const id = ++this.lastId;
    const message = JSON.stringify({ id, method, params });
    this.socket.send(
      JSON.stringify({
        id,
        method: "Target.sendMessageToTarget",
        params: { targetId: this.targetId, message },
      }),
    );
    const { result, error } = await until(method, () => this.replies.get(id));
    if (!result || result.wasThrown) throw new Error(error?.message ?? result?.result.description);
    return result.result;
  }
}
