/** A parameter's text, both ways, in no locale. Twin of `core/src/param_text.cpp`. */
import { clampValue, type ParamInfo } from "./param-info.js";

/** Rounds half away from zero, in steps that C++ repeats exactly. */
function rounded(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return (Math.sign(value) * Math.floor(Math.abs(value) * scale + 0.5)) / scale;
}

/** How many decimals tell a value from its neighbours. A percentage's are those of its text. */
export function decimalsAt(info: ParamInfo, plain: number): number {
  const size = Math.abs(info.format === "percent" ? plain * 100 : plain);
  let { decimals } = info;
  while (decimals < (info.maxDecimals ?? 0) && size * 10 ** decimals < 100) decimals++;
  return decimals;
}

/** Decimals beyond the usual ones show only where they are not zero. */
function shown(info: ParamInfo, value: number): { digits: number; decimals: number; scale: number } {
  if (info.format === "frequency" && Math.abs(rounded(value, info.decimals)) >= 1000) {
    return { digits: rounded(value / 1000, 2), decimals: 2, scale: 1000 };
  }
  const percent = info.format === "percent";
  let decimals = decimalsAt(info, value);
  const digits = rounded(percent ? value * 100 : value, decimals);
  while (decimals > info.decimals && rounded(digits, decimals - 1) === digits) decimals--;
  return { digits, decimals, scale: percent ? 0.01 : 1 };
}

/** `-6.0 dB`. A `"custom"` format is the engine's affair: here it reads as a plain number. */
export function formatValue(info: ParamInfo, plain: number): string {
  const { digits, decimals, scale } = shown(info, clampValue(info, plain));
  // A label stands for every value that would read like its own, so that text survives a round trip.
  const label = info.labels.find(({ value }) => {
    const own = shown(info, value);
    return own.digits === digits && own.scale === scale;
  });
  if (label) return label.text;
  const unit = scale === 1000 ? `k${info.unit}` : info.unit;
  return (digits + 0).toFixed(decimals) + (unit ? ` ${unit}` : "");
}

const fold = (text: string): string =>
  text.replace(/^[ \t]+|[ \t]+$/g, "").replace(/[A-Z]/g, (letter) => letter.toLowerCase());

/** Reads `-6`, `−6,5 dB`, `1.2k` or a label in any letter case, clamped to the range. */
export function parseValue(info: ParamInfo, text: string): number | undefined {
  const wanted = fold(text);
  const label = info.labels.find((l) => l.text === text) ?? info.labels.find((l) => fold(l.text) === wanted);
  if (label) return label.value;
  if (info.type === "bool" && (wanted === "on" || wanted === "true")) return 1;
  if (info.type === "bool" && (wanted === "off" || wanted === "false")) return 0;

  const match = /^([-+−]?)(\d+[.,]?\d*|[.,]\d+)[ \t]*([\s\S]*)$/.exec(wanted);
  if (!match) return undefined;
  const [, sign, digits = "", suffix] = match;
  const unit = fold(info.unit);
  let value = Number(digits.replace(",", ".")) * (sign === "" || sign === "+" ? 1 : -1);
  if (suffix !== "" && suffix !== unit) {
    if (suffix !== "k" && suffix !== `k${unit}`) return undefined;
    value *= 1000;
  }
  return clampValue(info, info.format === "percent" ? value / 100 : value);
}
