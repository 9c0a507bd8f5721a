/** The script that a plugin puts into its page ahead of all others. `gui/CMakeLists.txt` embeds it. */
import { connectPage } from "./install.js";
import { adoptStyle, installManners } from "./manners.js";
import { installDrops } from "./native-drops.js";
import { nativeFiles } from "./native-files.js";
import { installRealDrops } from "./real-drops.js";
import type { Transport } from "./session.js";

/** What a native back end leaves in `trimpotNative`. Webviews pass only text reliably, hence base64. */
interface NativePort {
  readonly debug: boolean;
  post(base64: string): void;
  listen(listener: (base64: string) => void): void;
  /** Only where the browser takes drops itself. The back end answers with a drop of that file, or of none. */
  locate?(this: void, file: File): void;
}

/** Newer browsers have these, which are many times faster. */
const builtIn = Uint8Array as {
  fromBase64?(base64: string): Uint8Array;
  prototype: Uint8Array & { toBase64?(): string };
};

function toBase64(bytes: Uint8Array): string {
  if (builtIn.prototype.toBase64) return builtIn.prototype.toBase64.call(bytes);
  let binary = "";
  for (let at = 0; at < bytes.length; at += 0x2000) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 0x2000));
  }
  return btoa(binary);
}

function fromBase64(base64: string): Uint8Array {
  if (builtIn.fromBase64) return builtIn.fromBase64(base64);
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

function nativeTransport(port: NativePort): Transport {
  return {
    send: (packet) => port.post(toBase64(packet)),
    onMessage: (listener) => port.listen((base64) => listener(fromBase64(base64))),
  };
}

if (!Object.hasOwn(globalThis, "trimpot")) {
  const port: NativePort | undefined = Reflect.get(globalThis, "trimpotNative");
  // biome-ignore lint/security/noGlobalEval: the script is the plugin's own, from `evaluateJavascript`
  const session = connectPage(port && nativeTransport(port), globalThis.eval, port && nativeFiles);
  if (port) installManners(session, port.debug);
  if (port?.locate) installRealDrops(session, port.locate);
  else if (port) installDrops(session.link);
  // No frame may show defaults in place of the plugin's values.
  const reveal = adoptStyle(":root>body{opacity:0!important}");
  session.ready.finally(reveal);
}
