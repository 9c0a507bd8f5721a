import type { ChosenFile, Files } from "../bridge/api.js";
import type { Unsubscribe } from "./store.js";

/** The user's files. A request that fails rejects with a message fit for the user. */
export interface PluginFiles extends Files {
  /** Takes the files dropped on an element, which has the attribute `data-dragover` while they are over it. */
  onDrop(this: void, element: Element, listener: (files: ChosenFile[]) => void): Unsubscribe;
}

export const onDrop: PluginFiles["onDrop"] = (element, listener) => {
  const types = ["dragenter", "dragover", "dragleave", "trimpot:drop"];
  const handle = (event: Event): void => {
    // An element further in has taken it.
    const isFree = !event.defaultPrevented;
    const isOver =
      isFree && event.type !== "dragleave" && !!(event as DragEvent).dataTransfer?.types.includes("Files");
    const isDrop = isFree && event instanceof CustomEvent;
    element.toggleAttribute("data-dragover", isOver);
    if (isOver || isDrop) event.preventDefault();
    if (isDrop) listener(event.detail);
  };
  for (const type of types) element.addEventListener(type, handle);
  return () => {
    for (const type of types) element.removeEventListener(type, handle);
    element.removeAttribute("data-dragover");
  };
};
