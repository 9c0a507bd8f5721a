/** Makes a page behave as a plugin's window, not as a browser tab. Every native back end shares it. */
import type { Session } from "./session.js";

/** Adds a style sheet, and gives the function that removes it. */
export function adoptStyle(css: string): () => void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  return () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
  };
}

/** Runs after the page's own listeners, unless one of them stopped or cancelled the event. */
function onUnhandled<Type extends keyof WindowEventMap>(
  type: Type,
  listener: (event: WindowEventMap[Type]) => void,
): void {
  const last = (event: WindowEventMap[Type]): unknown => event.defaultPrevented || listener(event);
  const moveLast = (): void => {
    removeEventListener(type, last);
    addEventListener(type, last);
  };
  addEventListener(type, moveLast, true);
}

const pressable = /^(button|checkbox|color|file|image|radio|range|reset|submit)$/;
const movementKey = /^(Arrow|Home$|End$|Page)/;

function targetOf(event: Event): Element {
  const [target] = event.composedPath();
  return target instanceof Element ? target : document.documentElement;
}

function takesText(element: Element): boolean {
  if (element instanceof HTMLInputElement) return !pressable.test(element.type);
  return element instanceof HTMLTextAreaElement || (element as HTMLElement).isContentEditable;
}

/** Whether the browser itself has a use for the key. */
function browserUses(event: KeyboardEvent, focusedByKeyboard: boolean): boolean {
  const { key } = event;
  const target = targetOf(event);
  if (event.isComposing || event.code === "Tab" || takesText(target)) return true;
  if (key === "Escape") return event.composedPath().some((node) => (node as Element).localName === "dialog");
  if (movementKey.test(key)) return target.matches("select,input[type=range],input[type=radio]");
  // After a click on a button, space is still meant for the host's transport.
  const presses = key === " " || key === "Enter";
  return presses && focusedByKeyboard && target.matches("button,input,select,summary,a[href]");
}

function forwardUnusedKeys(session: Session, debug: boolean): void {
  const held = new Map<string, KeyboardEvent>();
  let focusedByKeyboard = false;

  const forward = (event: KeyboardEvent, down: boolean): void => {
    const modifiers = +event.shiftKey | (+event.ctrlKey << 1) | (+event.altKey << 2) | (+event.metaKey << 3);
    session.forwardKey({ down, modifiers, keyCode: event.keyCode, code: event.code });
  };

  addEventListener("pointerdown", () => (focusedByKeyboard = false), true);
  onUnhandled("keydown", (event) => {
    // WebKitGTK has no `key` for Shift+Tab.
    if (event.code === "Tab") focusedByKeyboard = true;
    if (debug && event.key === "F5") location.reload();
    const forDeveloper = debug && (event.key === "F5" || event.key === "F12");
    if (!event.isTrusted || forDeveloper || browserUses(event, focusedByKeyboard)) return;
    event.preventDefault();
    held.set(event.code, event);
    forward(event, true);
  });
  addEventListener(
    "keyup",
    (event) => {
      if (!held.delete(event.code)) return;
      event.preventDefault();
      forward(event, false);
    },
    true,
  );
  // A host that plays notes from the keyboard would otherwise hold them for ever.
  addEventListener("blur", () => {
    for (const event of held.values()) forward(event, false);
    held.clear();
  });
}

/** A browser keeps the console of a private session to its developer tools. */
function forwardConsole(session: Session): void {
  const show = (value: unknown): string => {
    if (value instanceof Error) return `${value}\n${value.stack}`;
    try {
      return typeof value === "object" ? JSON.stringify(value) : String(value);
    } catch {
      return Object.prototype.toString.call(value);
    }
  };
  for (const level of ["debug", "log", "info", "warn", "error"] as const) {
    const print = console[level];
    console[level] = (...values) => {
      print(...values);
      session.log(`${level}: ${values.map(show).join(" ")}`);
    };
  }
  addEventListener("error", ({ error, message }) => session.log(`error: ${show(error ?? message)}`));
  addEventListener("unhandledrejection", ({ reason }) => session.log(`error: ${show(reason)}`));
  document.addEventListener("securitypolicyviolation", ({ blockedURI }) =>
    session.log(`error: ${blockedURI} is blocked; see editor.allowedOrigins`),
  );
}

export function installManners(session: Session, debug: boolean): void {
  forwardUnusedKeys(session, debug);
  const takesDrops = (target: Element): boolean => takesText(target) || target.matches("input[type=file]");
  onUnhandled("dragover", (event) => {
    if (takesDrops(targetOf(event))) return;
    event.preventDefault();
    if (event.dataTransfer) event.dataTransfer.dropEffect = "none";
  });
  onUnhandled("drop", (event) => takesDrops(targetOf(event)) || event.preventDefault());
  if (debug) {
    forwardConsole(session);
    return;
  }
  onUnhandled("contextmenu", (event) => event.preventDefault());
  addEventListener("wheel", (event) => event.ctrlKey && event.preventDefault(), { passive: false });
  adoptStyle(
    ":where(:root){-webkit-user-select:none;user-select:none;touch-action:pan-x pan-y}" +
      ":where(input,textarea,[contenteditable]){-webkit-user-select:text;user-select:text}",
  );
}
