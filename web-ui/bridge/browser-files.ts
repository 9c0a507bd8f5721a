/** Dialogs and drops for a page in a browser's frame: under `trimpot dev`, or in a host's own webview. */
import type { ChosenFile, Files } from "./api.js";
import { checkDialog, pathlessFile } from "./files.js";
import type { Link } from "./transfers.js";

/** Offers files to `plugin.files.onDrop`, ahead of the DOM's `drop`. False if it took them. */
export function offerDrop(target: EventTarget | undefined, detail: ChosenFile[]): boolean | undefined {
  return target?.dispatchEvent(
    new CustomEvent("trimpot:drop", { detail, bubbles: true, cancelable: true, composed: true }),
  );
}

/** Does so for each drop that the browser itself raises. */
export function offerRealDrops(choose: (file: File) => ChosenFile): void {
  const takeDrop = (event: DragEvent): void => {
    const files = [...(event.dataTransfer?.files ?? [])].map(choose);
    if (files.length === 0 || offerDrop(event.composedPath()[0], files)) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("drop", takeDrop, true);
}

export function browserFiles(link: Link): Files {
  const choose = (file: File): ChosenFile => pathlessFile(link, file);
  offerRealDrops(choose);
  return {
    open: (options = {}) =>
      new Promise((resolve) => {
        const input = document.createElement("input");
        Object.assign(input, { type: "file", accept: checkDialog(options), multiple: options.multiple });
        input.onchange = input.oncancel = () => resolve([...(input.files ?? [])].map(choose));
        // Unlike `click`, this throws if the browser shows nothing because the user has done nothing.
        input.showPicker();
      }),
    async save(bytes, options = {}) {
      checkDialog(options, bytes);
      const href = URL.createObjectURL(new Blob([bytes as BlobPart]));
      const download = options.name || "untitled";
      Object.assign(document.createElement("a"), { href, download }).click();
      // The browser gives no sign of having taken it.
      setTimeout(URL.revokeObjectURL, 60_000, href);
      options.onProgress?.({ direction: "send", loaded: bytes.length, total: bytes.length });
      return download;
    },
  };
}
