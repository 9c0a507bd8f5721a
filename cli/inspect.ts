import { style } from "../common/colors.js";
import type { Bus, Buses, Identity, Parameter } from "../testing/info.js";
import type { Plugin } from "../testing/plugin.js";
import { labelsOf, withUnit } from "./render/setting.js";

export interface InspectedParameter extends Parameter {
  /** The plugin's own text for these values. */
  readonly text: Readonly<Record<"min" | "max" | "default", string>>;
  readonly choices?: readonly string[];
}

export interface Inspection extends Identity {
  readonly buses: Buses;
  /** In frames, at 48 kHz with the default values. */
  readonly latency: number;
  readonly tail: number | "infinite";
  readonly params: readonly InspectedParameter[];
  /** How many more parameters exist only to carry MIDI. */
  readonly midiParams: number;
}

export function inspect(plugin: Plugin): Inspection {
  const all = plugin.params;
  const params = all
    .filter(({ midiMapped }) => !midiMapped)
    .map((parameter): InspectedParameter => {
      const { id, min, max, list } = parameter;
      const textOf = (value: number): string => plugin.paramToText(id, value) ?? String(value);
      const choices = list ? labelsOf(plugin, parameter).map(({ text }) => text) : undefined;
      return {
        ...parameter,
        text: { min: textOf(min), max: textOf(max), default: textOf(parameter.default) },
        choices,
      };
    });
  // Some plugins know their tail only once they have run.
  plugin.process({ frames: 1 });
  const { identity, buses, latency, tail } = plugin;
  return {
    ...identity,
    buses,
    latency,
    tail: tail === Infinity ? "infinite" : tail,
    params,
    midiParams: all.length - params.length,
  };
}

/** A plugin's text must not move the terminal's cursor. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export function describeIdentity({ name, version, vendor, format }: Identity): string {
  return printable(
    [name, version, vendor && `by ${vendor}`, `(${format.toUpperCase()})`].filter(Boolean).join(" "),
  );
}

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    printable(row.map((cell, column) => cell.padEnd(widths?.[column] ?? 0)).join("  ")).trimEnd(),
  );
}

function parameterRow(parameter: InspectedParameter): string[] {
  const { id, group, name, text, choices } = parameter;
  const flags = {
    bypass: parameter.bypass,
    "read-only": parameter.readOnly,
    hidden: parameter.hidden,
    "not automatable": !parameter.automatable && !parameter.readOnly,
    modulatable: parameter.modulatable && !parameter.modulatablePerNote,
    "modulatable per note": parameter.modulatablePerNote,
  };
  const listed = choices?.join(", ");
  return [
    group ? `${group}/${name}` : name,
    listed && listed.length <= 48
      ? listed
      : `${withUnit(text.min, parameter)} … ${withUnit(text.max, parameter)}`,
    withUnit(text.default, parameter),
    String(id),
    Object.entries(flags)
      .flatMap(([flag, on]) => (on ? flag : []))
      .join(", "),
  ];
}

export function formatInspection(inspection: Inspection): string {
  const { id, description, url, features, siblings, buses, latency, tail, params, midiParams } = inspection;
  const listBuses = (audio: readonly Bus[], notes: readonly string[]): string =>
    [
      ...audio.map(
        ({ name, channels, main }) =>
          `${name} (${["mono", "stereo"][channels - 1] ?? `${channels} channels`}${main ? "" : ", auxiliary"})`,
      ),
      ...notes.map((name) => `${name} (notes)`),
    ].join(", ") || "none";
  const facts = Object.entries({
    About: description,
    Id: id,
    Address: url,
    Features: features.join(", "),
    Inputs: listBuses(buses.inputs, buses.noteInputs),
    Outputs: listBuses(buses.outputs, buses.noteOutputs),
    Samples: buses.float64 ? "32-bit and 64-bit" : "32-bit",
    Latency: `${latency} frames`,
    Tail: tail === "infinite" ? tail : `${tail} frames`,
    "Also in the file": siblings.filter((other) => other !== id).join(", "),
  }).filter(([, value]) => value !== "");
  const [heading = "", ...rows] = table([
    ["Parameter", "Range", "Default", "Id", "Flags"],
    ...params.map(parameterRow),
  ]);
  return [
    style.bold(describeIdentity(inspection)),
    ...table(facts),
    "",
    ...(params.length > 0 ? [style.bold(heading), ...rows] : ["It has no parameters."]),
    ...(midiParams > 0 ? [style.dim(`${midiParams} more parameters carry MIDI.`)] : []),
  ].join("\n");
}
