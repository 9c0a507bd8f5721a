/** Parameter values as people type them. */
import { UserError } from "../../common/errors.js";
import type { Parameter } from "../../testing/info.js";
import type { Plugin } from "../../testing/plugin.js";

const numberPattern = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/i;

function splitNumber(text: string): { number: number; suffix: string } | undefined {
  const [, digits, suffix = ""] = text.trim().match(numberPattern) ?? [];
  return digits === undefined ? undefined : { number: Number(digits), suffix: suffix.toLowerCase() };
}

/** VST3 keeps the unit apart from a value's text. */
export function withUnit(text: string, { unit }: Parameter): string {
  return unit && /\d$/.test(text) ? `${text} ${unit}` : text;
}

export function findWritable(plugin: Plugin, name: string): Parameter {
  const parameter = plugin.param(name.trim());
  if (parameter.readOnly) throw new UserError(`${parameter.name} is read-only`);
  return parameter;
}

/** Every value of a switch or a list. */
export function labelsOf(
  plugin: Plugin,
  { id, min, max, stepCount, list }: Parameter,
): { value: number; text: string }[] {
  if (stepCount === 0 || (!list && stepCount !== 1)) return [];
  return Array.from({ length: Math.min(stepCount + 1, 1024) }, (_, step) => {
    const value = min + ((max - min) * step) / stepCount;
    return { value, text: plugin.paramToText(id, value) ?? "" };
  });
}

/**
 * A plain value or its text; or with `bareUnit`, a bare number is text in that unit. Plugins clamp in silence, so a
 * value out of range is refused here.
 */
export function parseSetting(plugin: Plugin, parameter: Parameter, typed: string, bareUnit = ""): number {
  const { id, name, min, max, stepCount } = parameter;
  const labels = labelsOf(plugin, parameter);
  const label = labels.find(({ text }) => text.toLowerCase() === typed.trim().toLowerCase());
  if (label) return label.value;
  const text = typed.trim().replace(/^[\u2212\u2013]/, "-");
  if (stepCount === 1 && /^(on|true|yes|off|false|no)$/i.test(text))
    return /^(on|true|yes)$/i.test(text) ? max : min;

  const textOf = (value: number): string => plugin.paramToText(id, value) ?? String(value);
  const refuse = (cause: string): never => {
    const range =
      labels.length > 0
        ? labels.map((each) => each.text).join(", ")
        : `${withUnit(textOf(min), parameter)} to ${withUnit(textOf(max), parameter)}`;
    throw new UserError(`${name} cannot be "${typed.trim()}": ${cause}. It takes ${range}.`);
  };
  const given = splitNumber(text);
  if (given && /^[.,']?\d/.test(given.suffix))
    refuse("write numbers with a decimal point and no thousands separator");
  if (given?.suffix === "") {
    if (bareUnit && labels.length === 0)
      return parseSetting(plugin, parameter, `${given.number} ${bareUnit}`);
    if (given.number >= min && given.number <= max) {
      return stepCount === max - min && !Number.isInteger(given.number)
        ? refuse("it is not a whole number")
        : given.number;
    }
    // Many plugins give the host only 0…1, and show their real values as text.
    if (min !== 0 || max !== 1 || labels.length > 0) refuse("it is out of range");
  }
  const value =
    (text === "" ? undefined : plugin.textToParam(id, text)) ?? refuse("the plugin does not understand it");
  if (!(value >= min && value <= max)) refuse("it is out of range");
  if (given && (value === min || value === max)) {
    // Only a number that was clamped gives the same value when it is nudged towards the range.
    const nudge = Math.max(Math.abs(given.number), 1) * (value === min ? 1e-3 : -1e-3);
    const unit = text.slice(text.length - given.suffix.length);
    const nudged = plugin.textToParam(
      id,
      `${given.number + (stepCount > 0 ? Math.sign(nudge) : nudge)} ${unit}`.trim(),
    );
    if (nudged === value && splitNumber(textOf(value))?.number !== given.number) refuse("it is out of range");
  }
  return value;
}
