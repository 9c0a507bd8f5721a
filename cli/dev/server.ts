import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { mimeTypeOf } from "../../builder/resources.js";
import { UserError } from "../../common/errors.js";
import { maxPacketBytes } from "../../web-ui/bridge/protocol.js";
import { routes } from "../../web-ui/dev/messages.js";

const defaultPort = 4870;

export interface Site {
  /** A file by its decoded path. Everything comes from memory: no request names a file on disk. */
  file(path: string): Uint8Array | undefined;
  /** The origins that the page at this path may reach besides our own. */
  allowedOrigins(path: string): readonly string[];
  connectControl(socket: WebSocket): void;
  connectAudio(socket: WebSocket): void;
}

export interface DevServer {
  readonly url: string;
  close(): void;
}

/** Whether the request names this server (and not a domain that was pointed at it) and comes from its pages. */
function isOurs({ headers, socket }: IncomingMessage): boolean {
  const port = socket.localPort === 80 ? "" : `:${socket.localPort}`;
  if (headers.host !== `127.0.0.1${port}` && headers.host !== `localhost${port}`) return false;
  if (headers.origin !== undefined) return headers.origin === `http://${headers.host}`;
  // A script or an image on another site's page sends no origin. A link that the user follows is fine.
  const site = headers["sec-fetch-site"] ?? "none";
  return site === "none" || site === "same-origin" || headers["sec-fetch-dest"] === "document";
}

/** As in a plugin, so that a request which would fail there fails here too. */
function contentSecurityPolicy(origins: readonly string[]): string {
  const others = origins.flatMap((origin) => [origin, origin.replace(/^http/, "ws")]).join(" ");
  const sources = `'self' data: blob: 'unsafe-inline' 'unsafe-eval' ${others}`;
  return `default-src ${sources}; object-src 'none'; frame-ancestors 'self'`;
}

function pathOf({ url = "" }: IncomingMessage): string {
  try {
    return decodeURIComponent(url.split("?")[0] ?? "");
  } catch {
    return "";
  }
}

function respond(site: Site, request: IncomingMessage, response: ServerResponse): void {
  const refuse = (status: number, text: string): void =>
    void response.writeHead(status, { "content-type": "text/plain" }).end(`${text}\n`);
  const path = pathOf(request);
  const file = site.file(path);
  if (!isOurs(request))
    refuse(403, "trimpot dev answers only its own pages, at the address that it printed.");
  else if (request.method !== "GET" && request.method !== "HEAD") refuse(405, "Only GET is allowed.");
  else if (!file) refuse(404, "The editor has no such file.");
  else {
    response.writeHead(200, {
      "content-type": mimeTypeOf(path === "/" ? "/index.html" : path),
      "cache-control": "no-store",
      "content-security-policy": contentSecurityPolicy(site.allowedOrigins(path)),
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-resource-policy": "same-origin",
      "x-content-type-options": "nosniff",
    });
    response.end(file);
  }
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? defaultPort, "127.0.0.1"), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    if (port !== undefined) throw new UserError(`Port ${port} is in use. Choose another with --port.`);
    await listen(server, 0);
  }
}

export async function startServer(site: Site, port: number | undefined): Promise<DevServer> {
  const server = createServer((request, response) => respond(site, request, response));
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxPacketBytes });
  server.on("upgrade", (request, connection, head) => {
    connection.on("error", () => connection.destroy());
    const path = pathOf(request);
    if (!request.headers.origin || !isOurs(request) || (path !== routes.control && path !== routes.audio)) {
      connection.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n");
      return;
    }
    sockets.handleUpgrade(request, connection, head, (socket) => {
      socket.on("error", () => socket.terminate());
      if (path === routes.control) site.connectControl(socket);
      else site.connectAudio(socket);
    });
  });
  await listen(server, port);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
