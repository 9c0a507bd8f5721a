/** What keys and drops both need to know of an event. */

/** Runs after the page's own listeners, unless one of them stopped or cancelled the event. */
export function onUnhandled<Type extends keyof WindowEventMap>(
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

export function targetOf(event: Event): Element {
  const [target] = event.composedPath();
  return target instanceof Element ? target : document.documentElement;
}

const pressable = /^(button|checkbox|color|file|image|radio|range|reset|submit)$/;

export function takesText(element: Element): boolean {
  if (element instanceof HTMLInputElement) return !pressable.test(element.type);
  return element instanceof HTMLTextAreaElement || (element as HTMLElement).isContentEditable;
}
