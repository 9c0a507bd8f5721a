/** Makes a page behave as a plugin's window, not as a browser tab. Every native back end shares it. */
import { forwardUnusedKeys } from "./keys.js";
import { playOwnMedia } from "./media.js";
import type { Session } from "./session.js";
import { onUnhandled, takesText, targetOf } from "./unhandled.js";

/** Adds a style sheet, and gives the function that removes it. */
export function adoptStyle(css: string): () => void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  return () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
  };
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
  playOwnMedia();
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
