/** The worker that starts a built page with no browser, and posts each config that the page declares. */
import { createContext, runInContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { witnessName } from "../../config/witness.js";

/** For a script that loops, as one may when every element has a first child. */
const limitMs = 5000;

/** Stands for any part of a browser: it can be read, written, called, constructed and extended. */
const anything: object = new Proxy(class {}.bind(null), {
  get(_, key) {
    if (key === Symbol.toPrimitive) return () => "";
    if (key === Symbol.iterator) return () => [].values();
    return key === "then" || typeof key === "symbol" ? undefined : anything;
  },
  set: () => true,
  apply: () => anything,
  construct: (_, __, target) => (target === anything ? anything : Object.create(target.prototype)),
});

/** Any other name is undefined, since bundles look for `define` and `process`, and keep globals of their own. */
const ofBrowser =
  /^([A-Z]\w*[a-z]\w*|CSS|URL|(add|remove)EventListener|(set|clear)(Timeout|Interval)|(request|cancel)[A-Z]\w+|(local|session)Storage|atob|btoa|crypto|customElements|devicePixelRatio|dispatchEvent|document|fetch|getComputedStyle|history|indexedDB|inner(Height|Width)|location|matchMedia|navigator|parent|performance|queueMicrotask|screen|top|trimpot)$/;

const context = createContext(
  { structuredClone, TextDecoder, TextEncoder },
  { microtaskMode: "afterEvaluate" },
);
const global: Record<string, unknown> = runInContext("self = window = globalThis", context);
Object.setPrototypeOf(
  global,
  new Proxy(Object.getPrototypeOf(global), {
    has: (own, key) => key in own || ofBrowser.test(String(key)),
    get: (own, key) => (ofBrowser.test(String(key)) ? anything : own[key]),
  }),
);

let hasHeard = false;
global[witnessName] = (config: unknown) => {
  parentPort?.postMessage(JSON.stringify(config));
  hasHeard = true;
};

process.on("unhandledRejection", () => {});
for (const round of workerData as string[][]) {
  for (const script of hasHeard ? [] : round) {
    try {
      runInContext(script, context, { timeout: limitMs });
    } catch {
      // It wanted more of a browser than this, perhaps after it had declared its config.
    }
  }
}
