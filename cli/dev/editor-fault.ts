import { posix } from "node:path";
import { editorScript, type Page } from "../../builder/ui.js";
import { mapStack } from "../../common/source-map.js";
import type { Problem } from "../../web-ui/dev/messages.js";

const maxLines = 8;
const maxChars = 8000;
const foreignFrame =
  /(^\s+at |@).*(\/(web-ui\/(bridge|client|controls|layout)|deps\/trimpot)[/_.]|<anonymous>\)?$)/;

/** An error from the editor's page, with the author's own files and lines where Trimpot has bundled it. */
export function describeFault(text: string, page: Page | undefined): Problem {
  const script = new TextDecoder().decode(page?.files.get(editorScript));
  const stack = mapStack(text.slice(0, maxChars), editorScript, script, (source) =>
    posix.join(".trimpot/page", source),
  );
  // Vite marks each reloaded file with a time.
  const lines = stack
    .replace(/\?t=\d+/g, "")
    .split("\n")
    .filter((line) => !foreignFrame.test(line));
  return {
    title: "The editor has an error",
    text: lines.slice(0, maxLines).join("\n").trim(),
    canDismiss: true,
  };
}
