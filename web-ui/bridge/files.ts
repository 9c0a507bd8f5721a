/** What the dialogs of a webview, of a browser and of a test have in common. Free of DOM and Node. */
import type { ChosenFile, DialogOptions } from "./api.js";
import { ToPlugin } from "./protocol.js";
import { checkSize, type Link, uploadOf } from "./transfers.js";

/** Checks what a dialog was given, and gives its extensions. */
export function checkDialog(
  { accept = [] }: DialogOptions,
  bytes: Uint8Array = new Uint8Array(),
): readonly string[] {
  if (!Array.isArray(accept) || !accept.every((extension) => /^(\.[\w+-]+)+$/.test(extension)))
    throw new TypeError('accept must be a list of extensions, such as [".wav"]');
  if (!(bytes instanceof Uint8Array)) throw new TypeError("bytes must be a Uint8Array");
  checkSize("The data", bytes.length);
  return accept;
}

/** A file with no path, as a browser gives. If the engine needs one, the plugin writes a copy. */
export function pathlessFile(
  link: Link,
  file: { name: string; size: number; arrayBuffer(): Promise<ArrayBuffer> },
): ChosenFile {
  const { name, size } = file;
  const read: ChosenFile["read"] = async (options) => {
    checkSize(`"${name}"`, size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    options?.onProgress?.({ direction: "receive", loaded: size, total: size });
    return bytes;
  };
  let copied: string | undefined;
  return {
    name,
    size,
    read,
    token: async () =>
      (copied ??= await link.request(
        ToPlugin.makeCopy,
        (message) => message.text(name).u32(size),
        (result) => {
          result.u32();
          return result.text();
        },
        uploadOf(link, await read()),
      )),
  };
}
