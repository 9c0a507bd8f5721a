/**
 * In the frame of `trimpot dev`, tells its page that the editor has started, and then of each error. The preview
 * cannot look into a page from another bundler's server, so the client carries this along.
 */
export const previewFrame = "trimpot:preview";

const tell = (fault: string): void => parent.postMessage({ fault }, "*");

function tellError(error: unknown, place = ""): void {
  const stack = (error as Error | undefined)?.stack ?? "";
  // Only Chromium starts a stack with the message.
  tell(`${error}\n${stack.replace(`${error}`, "").replace(/^\n/, "") || place}`);
}

if (window.name === previewFrame && !(previewFrame in globalThis)) {
  Reflect.set(globalThis, previewFrame, true);
  tell("");
  addEventListener("unhandledrejection", ({ reason }) => tellError(reason));
  addEventListener(
    "error",
    ({ error, target, filename, lineno, colno }) => {
      if (target instanceof HTMLScriptElement) tell(`${target.src}, or a file that it imports, did not load`);
      else if (error) tellError(error, `${filename}:${lineno}:${colno}`);
    },
    true,
  );
}
