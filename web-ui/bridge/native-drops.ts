/**
 * A back end takes dragged files itself, since its browser would get none or no path. This raises the DOM's
 * events for them. Only the injected script has it.
 */
import type { ChosenFile } from "./api.js";
import { offerDrop } from "./browser-files.js";
import { readFiles } from "./native-files.js";
import { ToPage } from "./protocol.js";
import type { Link } from "./transfers.js";

const Step = { over: 0, left: 1, dropped: 2 };

/** As browsers name them, for the files that a plugin's page is likely to sort by type. */
const types = new Map(
  (
    "wav:audio/wav aif:audio/aiff aiff:audio/aiff flac:audio/flac mp3:audio/mpeg ogg:audio/ogg opus:audio/ogg " +
    "m4a:audio/mp4 mid:audio/midi midi:audio/midi json:application/json xml:text/xml zip:application/zip " +
    "txt:text/plain csv:text/csv png:image/png jpg:image/jpeg jpeg:image/jpeg gif:image/gif svg:image/svg+xml"
  )
    .split(" ")
    .map((pair) => pair.split(":") as [string, string]),
);

function toFile(name: string, ...parts: BlobPart[]): File {
  return new File(parts, name, { type: types.get(name.split(".").pop()?.toLowerCase() ?? "") ?? "" });
}

function dataTransferOf(files: readonly File[]): DataTransfer {
  const data = new DataTransfer();
  for (const file of files) data.items.add(file);
  // Outside a real drag, browsers keep these two at "none".
  return Object.defineProperties(data, {
    dropEffect: { value: "copy", writable: true },
    effectAllowed: { value: "copy", writable: true },
  });
}

function elementAt(x: number, y: number, root: DocumentOrShadowRoot = document): Element | null {
  const element = root.elementFromPoint(x, y);
  const inner = element?.shadowRoot;
  return inner && inner !== root ? (elementAt(x, y, inner) ?? element) : element;
}

export function installDrops(link: Link): void {
  let hovered: Element | null = null;
  let at = { clientX: 0, clientY: 0 };

  /** True if the page cancelled the event, which is how it takes a drag. */
  const raise = (target: Element | null, type: string, init: DragEventInit): boolean =>
    target?.dispatchEvent(
      new DragEvent(type, {
        ...at,
        bubbles: true,
        composed: true,
        cancelable: type !== "dragleave",
        ...init,
      }),
    ) === false;

  function hover(target: Element | null, dataTransfer: DataTransfer): void {
    const before = hovered;
    hovered = target;
    if (target === before) return;
    raise(target, "dragenter", { dataTransfer, relatedTarget: before });
    raise(before, "dragleave", { dataTransfer, relatedTarget: target });
  }

  async function drop(
    target: Element,
    chosen: readonly ChosenFile[],
    input?: HTMLInputElement,
  ): Promise<void> {
    const place = at;
    const reads = chosen.map(async (file) => toFile(file.name, await file.read()));
    // A folder, or a file that is too large, is left out and reported.
    const files = (await Promise.all(reads.map((read) => read.catch(reportError)))).filter((file) => !!file);
    const dataTransfer = dataTransferOf(files);
    const taken = raise(target, files.length > 0 ? "drop" : "dragleave", { ...place, dataTransfer });
    if (taken || !input || files.length === 0) return;
    input.files = dataTransferOf(files.slice(0, input.multiple ? undefined : 1)).files;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
  }

  link.handlers[ToPage.drag] = (message) => {
    const [step, x, y] = [message.u8(), message.f64() / devicePixelRatio, message.f64() / devicePixelRatio];
    const chosen = readFiles(link, message);
    // Until the drop, the files have their names and no content.
    const dataTransfer = dataTransferOf(chosen.map(({ name }) => toFile(name)));
    if (step === Step.left) return hover(null, dataTransfer);
    at = { clientX: x, clientY: y };
    const target = elementAt(x, y);
    hover(target, dataTransfer);
    const isWanted = raise(target, "dragover", { dataTransfer }) && dataTransfer.dropEffect !== "none";
    if (step !== Step.dropped || !target) return;
    const input = target.matches("input[type=file]:enabled") ? (target as HTMLInputElement) : undefined;
    if (offerDrop(target, chosen) && (isWanted || input)) {
      hovered = null;
      void drop(target, chosen, input);
    } else hover(null, dataTransfer);
  };
}
