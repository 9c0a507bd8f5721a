/** Installs the globals of `api.ts` in a page. */
import type { Bridge, Files } from "./api.js";
import { browserFiles } from "./browser-files.js";
import { createBridge, type Session, type Transport } from "./session.js";
import type { Link } from "./transfers.js";

/** The page of a host that shows it in a webview of its own, as `clap.webview` lays down. */
function parentTransport(): Transport {
  return {
    send: (packet) => parent.postMessage(packet.buffer, "*"),
    onMessage: (listener) =>
      addEventListener("message", ({ source, origin, data }) => {
        // A host that dispatches the event itself leaves it without a source. So does a frame that has
        // been removed, but that one has an origin.
        if ((source === parent || (!source && origin === "")) && data instanceof ArrayBuffer)
          listener(new Uint8Array(data));
      }),
  };
}

/** Holds packets back until the page's scripts have run, so that their listeners miss no event. */
function afterScripts(transport: Transport): Transport {
  return {
    send: (packet) => transport.send(packet),
    onMessage(listener) {
      let held: Uint8Array[] | undefined = document.readyState === "loading" ? [] : undefined;
      transport.onMessage((packet) => (held ? held.push(packet) : listener(packet)));
      document.addEventListener("DOMContentLoaded", () => {
        const packets = held ?? [];
        held = undefined;
        for (const packet of packets) listener(packet);
      });
    },
  };
}

/**
 * While a button is down, X11 keeps the pointer for the page's process. The host could not grab it for a menu,
 * and most toolkits then show none.
 */
function watchPointer(): () => Promise<void> {
  let isDown = false;
  const waiting: (() => void)[] = [];
  // A release that went to another window shows in the next move.
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
    const follow = ({ buttons, isTrusted }: PointerEvent): void => {
      if (!isTrusted) return;
      isDown = type === "pointerdown" || (type === "pointermove" && isDown && buttons !== 0);
      if (!isDown) for (const resolve of waiting.splice(0)) resolve();
    };
    addEventListener(type, follow, true);
  }
  return () => new Promise((resolve) => (isDown ? waiting.push(resolve) : resolve()));
}

/** Gives the page a bridge, which talks to its parent window unless given a transport. */
export function connectPage(
  transport: Transport = parentTransport(),
  evaluate?: (script: string) => unknown,
  createFiles: (link: Link) => Files = browserFiles,
): Session & Bridge {
  const session = createBridge(afterScripts(transport), {
    onEvent: (name, detail) => dispatchEvent(new CustomEvent(name, { detail })),
    onError: (error) => reportError(error),
    clock: { requestFrame: (callback) => requestAnimationFrame(callback), now: () => performance.now() },
    evaluate,
    pointerReleased: watchPointer(),
  });
  const { beginParamGesture, setParamValue, endParamGesture } = session;
  const trimpot = Object.assign(session, { files: createFiles(session.link) });
  Object.assign(globalThis, { trimpot, beginParamGesture, setParamValue, endParamGesture });
  document.addEventListener("visibilitychange", () => session.setVisible(!document.hidden));
  addEventListener("pagehide", ({ persisted }) => persisted || session.close());
  return trimpot;
}
