import type { Parameter } from "../client/parameter.js";
import type { Unsubscribe } from "../client/store.js";

function isInText(event: Event): boolean {
  const [target] = event.composedPath();
  if (!(target instanceof HTMLElement)) return false;
  const textField =
    "textarea,input:not([type=range],[type=checkbox],[type=radio],[type=button],[type=color])";
  return target.isContentEditable || target.matches(textField);
}

/**
 * Makes a right click on `element`, the menu key and Shift+F10 open the host's menu for a parameter, until the
 * function that this returns is called. The browser keeps text fields, a right click with Shift, and all of
 * them in a host with no menu. A page keeps those that it cancels itself.
 */
export function attachHostMenu(element: Element, param: Parameter): Unsubscribe {
  const attached = new AbortController();

  /** Decides at the document, so that the page's own listeners on the way there come first. */
  function listen<Type extends "contextmenu" | "keydown">(
    type: Type,
    placeOf: (event: DocumentEventMap[Type]) => [x: number, y: number] | undefined,
  ): void {
    const hear = (event: Event): void => {
      const place = param.hasMenu && !isInText(event) && placeOf(event as DocumentEventMap[Type]);
      if (!place) return;
      const open = (arrived: Event): void => {
        if (arrived !== event || event.defaultPrevented) return;
        event.preventDefault();
        if (!(event as KeyboardEvent).repeat) void param.showMenu(...place);
      };
      document.addEventListener(type, open, { once: true });
    };
    element.addEventListener(type, hear, { signal: attached.signal });
  }

  listen("contextmenu", ({ shiftKey, clientX, clientY }) => (shiftKey ? undefined : [clientX, clientY]));
  // Left alone, the key would go to the host as an unused one, and raise no `contextmenu`.
  listen("keydown", ({ key, shiftKey }) => {
    if (key !== "ContextMenu" && !(key === "F10" && shiftKey)) return undefined;
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  });
  return () => attached.abort();
}
