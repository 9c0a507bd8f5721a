import { previewFrame } from "../../client/preview.js";
import type { PageMessage } from "../messages.js";

const silenceMs = 3000;

/** Passes on what goes wrong in the editor's frame. Call it before the frame is in the document. */
export function watchEditor(frame: HTMLIFrameElement, send: (message: PageMessage) => void): void {
  let hasSpoken = false;
  let isBlamed = false;
  let timer: number | undefined;
  frame.name = previewFrame;

  addEventListener("message", ({ source, data }: MessageEvent<{ fault?: unknown } | null>) => {
    if (source !== frame.contentWindow) return;
    if (isBlamed) send({ type: "editorFault", text: "" });
    [hasSpoken, isBlamed] = [true, false];
    if (typeof data?.fault === "string") send({ type: "editorFault", text: data.fault });
  });

  // Another server's page whose scripts do not load runs nothing that could say so.
  frame.addEventListener("load", () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      isBlamed = !hasSpoken && !frame.contentDocument;
      hasSpoken = false;
      const text =
        "The page at editor.devUrl has loaded, but has not started trimpot/ui.\n" +
        "Check the address, and look for a failed import in the browser's console.";
      if (isBlamed) send({ type: "editorFault", text });
    }, silenceMs);
  });
}
