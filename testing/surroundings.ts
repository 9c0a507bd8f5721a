/** What a host tells a plugin for its editor to show, and the menus that the editor asks for. */
import type { PluginConfig } from "../config/plugin.js";
import type { Indication } from "../web-ui/bridge/api.js";
import { automationStates } from "../web-ui/bridge/surroundings.js";
import type { NativeIndication } from "./native.js";
import type { ParamRef } from "./params.js";

export interface EditorOptions {
  /** Whether the host has a menu for parameters. Default: true. */
  readonly hostMenu?: boolean;
}

/** The editor asked for the host's menu, at a point of its window. */
export interface MenuRequest<C extends PluginConfig = PluginConfig> {
  readonly param: ParamRef<C>;
  readonly x: number;
  readonly y: number;
}

/** 0xAARRGGBB, or 0 for none. */
export function encodeColor(color: string | undefined): number {
  if (color === undefined) return 0;
  if (!/^#[\da-f]{6}$/i.test(color))
    throw new TypeError(`A colour is "#rrggbb", not ${JSON.stringify(color)}`);
  return Number.parseInt(`ff${color.slice(1)}`, 16);
}

export function encodeIndication({ automation, mapping }: Indication): NativeIndication {
  if (automation && !automationStates.includes(automation.state)) {
    throw new TypeError(`automation.state is one of ${automationStates.join(", ")}, not ${automation.state}`);
  }
  return {
    automationState: automation ? automationStates.indexOf(automation.state) + 1 : 0,
    automationColor: encodeColor(automation?.color),
    mapped: mapping !== undefined,
    mappingColor: encodeColor(mapping?.color),
    label: mapping?.label ?? "",
    description: mapping?.description ?? "",
  };
}
