import type { Bridge, Surroundings } from "../bridge/api.js";
import { noSurroundings } from "../bridge/surroundings.js";
import { createStore, type Store } from "./store.js";

/** A page from a dev server may meet a binary whose bridge is older than this client. */
export const surroundingsOf = (bridge: Bridge): Surroundings => bridge.surroundings ?? noSurroundings;

/** A store of one part of what the host tells. Its value stays the same object until that part changes. */
export function watchSurroundings<Part>(bridge: Bridge, pick: (all: Surroundings) => Part): Store<Part> {
  let part = pick(surroundingsOf(bridge));
  const [store, notify] = createStore(() => part);
  addEventListener("trimpot:surroundings", () => {
    const next = pick(surroundingsOf(bridge));
    if (JSON.stringify(next) === JSON.stringify(part)) return;
    part = next;
    notify();
  });
  return store;
}
