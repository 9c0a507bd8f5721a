/** Gives each key to the page, to the browser, or else to the host. */
import type { Session } from "./session.js";
import { onUnhandled, takesText, targetOf } from "./unhandled.js";

const movementKey = /^(Arrow|Home$|End$|Page)/;

/** The letter that was pressed with Ctrl. A layout with no Latin letters goes by the key's place. */
function shortcutOf({ ctrlKey, metaKey, altKey, key, code }: KeyboardEvent): string {
  if (!(ctrlKey || metaKey) || altKey) return "";
  return (/^[ -~]+$/.test(key) ? key : code.replace("Key", "")).toLowerCase();
}

function isForClipboard(event: KeyboardEvent): boolean {
  return (
    /^(c|x|v|insert)$/.test(shortcutOf(event)) || (event.shiftKey && /^(Insert|Delete)$/.test(event.key))
  );
}

/** The page as a whole does not count: it always has the focus, so the host would never get these keys. */
function scrollsBy(key: string, node: EventTarget): boolean {
  if (!(node instanceof Element) || node.matches("html,body")) return false;
  const { overflowX, overflowY } = getComputedStyle(node);
  return /Left|Right/.test(key)
    ? /auto|scroll/.test(overflowX) && node.scrollWidth > node.clientWidth
    : /auto|scroll/.test(overflowY) && node.scrollHeight > node.clientHeight;
}

/** Whether the browser itself has a use for the key. `clicked` is null if Tab has moved the focus since. */
function browserUses(event: KeyboardEvent, clicked: EventTarget[] | null): boolean {
  const { key } = event;
  const target = targetOf(event);
  const path = event.composedPath();
  if (/^(Media|Audio)/.test(event.code)) return false;
  // AltGr only chooses what another key means.
  if (key === "AltGraph" || event.isComposing || event.code === "Tab" || takesText(target)) return true;
  if (key === "Escape") {
    // `:is` forgives a browser that has no popovers.
    const closes = (node: EventTarget): boolean =>
      node instanceof Element && node.matches("dialog,:is(:popover-open)");
    return path.some(closes) || document.querySelector(":is(:popover-open)") !== null;
  }
  if (movementKey.test(key)) {
    if (target.matches("select,input[type=range],input[type=radio]")) return true;
    // With nothing focused, a browser scrolls what was last clicked.
    return (target === document.body && clicked ? clicked : path).some((node) => scrollsBy(key, node));
  }
  // After a click on a button, space is still meant for the host's transport.
  if (clicked) return false;
  if (key === " " || key === "Enter") return target.matches("button,input,select,summary,a[href]");
  return key.length === 1 && !shortcutOf(event) && target.matches("select");
}

/** WebKitGTK leaves these keys to the program around it. */
function undoTyping(event: KeyboardEvent): void {
  const letter = shortcutOf(event);
  if (!("webkit" in globalThis && /^[yz]$/.test(letter) && takesText(targetOf(event)))) return;
  event.preventDefault();
  document.execCommand(letter === "y" || event.shiftKey ? "redo" : "undo");
}

export function forwardUnusedKeys(session: Session, debug: boolean): void {
  const held = new Map<string, KeyboardEvent>();
  let clicked: EventTarget[] | null = [];
  /** A key for the clipboard, of which it is not yet known whether anything used it. */
  let undecided: { key: KeyboardEvent; outcome?: ClipboardEvent } | undefined;

  const forward = (event: KeyboardEvent, down: boolean): void => {
    if (down) held.set(event.code, event);
    const modifiers = +event.shiftKey | (+event.ctrlKey << 1) | (+event.altKey << 2) | (+event.metaKey << 3);
    session.forwardKey({ down, modifiers, keyCode: event.keyCode, code: event.code });
  };
  const decide = (): void => {
    if (!undecided) return;
    const { key, outcome } = undecided;
    undecided = undefined;
    const copied = outcome?.type === "copy" && getSelection()?.type === "Range";
    if (!copied && !outcome?.defaultPrevented) forward(key, true);
  };

  addEventListener("pointerdown", (event) => (clicked = event.composedPath()), true);
  for (const type of ["copy", "cut", "paste"] as const) {
    addEventListener(type, (outcome) => undecided && Object.assign(undecided, { outcome }), true);
  }
  onUnhandled("keydown", (event) => {
    decide();
    // WebKitGTK has no `key` for Shift+Tab.
    if (event.code === "Tab") clicked = null;
    if (debug && event.key === "F5") location.reload();
    if (!event.isTrusted || (debug && (event.key === "F5" || event.key === "F12"))) return;
    if (browserUses(event, clicked)) {
      undoTyping(event);
    } else if (isForClipboard(event)) {
      undecided = { key: event };
      setTimeout(decide);
    } else {
      event.preventDefault();
      forward(event, true);
    }
  });
  addEventListener(
    "keyup",
    (event) => {
      decide();
      if (!held.delete(event.code)) return;
      event.preventDefault();
      forward(event, false);
    },
    true,
  );
  // A host that plays notes from the keyboard would otherwise hold them for ever.
  addEventListener("blur", () => {
    decide();
    for (const event of held.values()) forward(event, false);
    held.clear();
  });
}
