import type { PluginConfig } from "../../config/plugin.js";
import type { NativePlugin } from "../../testing/native.js";
import { Plugin } from "../../testing/plugin.js";
import type { Host } from "./host.js";
import { windowsPath } from "./wine.js";

export interface LoadOptions {
  bareHost?: boolean;
  /** Makes the plugin on a second thread, which has no message loop, and says what that does next. */
  loader?: "waits" | "ends";
}

/** A Windows binary behind the test kit's `Plugin`, which then renders it as it would a Linux one. */
export function loadUnderWine(
  host: Host,
  path: string,
  config: PluginConfig,
  { bareHost = false, loader }: LoadOptions = {},
) {
  const load = ["load", windowsPath(path), bareHost] as const;
  const slot = loader ? host.request("onLoader", load) : host.request(...load);
  if (loader === "ends") host.request("endLoader");
  const request = <T>(name: string, ...args: unknown[]): T => host.request(name, slot, ...args);

  const own: Partial<NativePlugin> = {
    process(frames, offset, inputs, outputs, events, transport) {
      const block = inputs.map((bus) => bus.map((channel) => [...channel.subarray(offset, offset + frames)]));
      const result = request<{ status: number; outputs: number[][][] }>(
        "process",
        frames,
        block,
        [...(events?.rows ?? [])],
        transport && [...transport],
      );
      for (const [b, bus] of outputs.entries()) {
        for (const [c, channel] of bus.entries()) channel.set(result.outputs[b]?.[c] ?? [], offset);
      }
      return result.status;
    },
    flush: (events) => request("flush", [...(events?.rows ?? [])]),
    saveState: () => Uint8Array.from(request<number[]>("saveState")),
    loadState: (state) => request("loadState", [...state]),
    pump: () => host.pump(),
    takeViolations: () => undefined,
  };
  const native = new Proxy(own, {
    get: (_, name: keyof NativePlugin) => own[name] ?? ((...args: unknown[]) => request(name, ...args)),
  });
  return { plugin: new Plugin(path, native as NativePlugin, config), request };
}
