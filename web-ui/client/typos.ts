/** `knob(plugin.params.rtae)` hands the knob only `undefined`. This remembers the key, for the knob to name it. */
let miss: string | undefined;

export function watchKeys<T extends object>(section: string, record: T): T {
  return new Proxy(record, {
    get(_, key) {
      if (!(key in record) && typeof key === "string") {
        miss = `plugin.${section}.${key}: no such key. The plugin has: ${Object.keys(record).join(", ") || "none"}`;
        queueMicrotask(() => {
          miss = undefined;
        });
      }
      return record[key as keyof T];
    },
  });
}

/** It does not throw, since the rest of the editor may well work. */
export function reportMiss(): void {
  if (miss) reportError(new Error(miss));
}
