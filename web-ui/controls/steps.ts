/** Where keys, wheels and drags take a parameter's value. */
import { clampValue, fromNormalized, type ParamInfo, toNormalized } from "../../config/param-info.js";
import { decimalsAt } from "../../config/param-text.js";

export type StepSize = "fine" | "normal" | "coarse";

const travel: Record<StepSize, number> = { fine: 0.001, normal: 0.01, coarse: 0.1 };

/** The nearest of 1, 2, 5, 10, 20, … by ratio. */
function roundStep(size: number): number {
  const decade = 10 ** Math.floor(Math.log10(size));
  const digit = size / decade;
  return decade * (digit < 1.42 ? 1 : digit < 3.17 ? 2 : digit < 7.08 ? 5 : 10);
}

/** The next round value above or below `plain`, so that steps read 1 dB and 2 dB, not 0.72 dB and 1.44 dB. */
export function stepValue(info: ParamInfo, plain: number, direction: 1 | -1, size: StepSize): number {
  if (info.type !== "float") {
    const count = size === "coarse" ? Math.max(1, Math.round((info.max - info.min) / 10)) : 1;
    return clampValue(info, plain + direction * count);
  }
  const target = toNormalized(info, plain) + direction * travel[size];
  if (target <= 0 || target >= 1) return fromNormalized(info, target);
  const lastDigit = 10 ** -decimalsAt(info, plain) / (info.format === "percent" ? 100 : 1);
  const step = Math.max(lastDigit, roundStep(Math.abs(fromNormalized(info, target) - plain)));
  const index = Math.floor((direction * plain) / step + 1e-6) + 1;
  return clampValue(info, Number((direction * index * step).toPrecision(12)));
}

/** The value at a point of a control's travel. Unlike `fromNormalized`, steps snap to the nearest mark. */
export function valueAt(info: ParamInfo, position: number): number {
  return info.type === "float"
    ? fromNormalized(info, position)
    : clampValue(info, info.min + position * (info.max - info.min));
}

/** Where a control's fill starts: at zero if the range is even around it, as for pan, else at the minimum. */
export function originOf(info: ParamInfo): number {
  return info.min === -info.max ? toNormalized(info, 0) : 0;
}
