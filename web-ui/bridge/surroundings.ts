/** The fields of the `surroundings` message. Free of DOM and Node. */
import type { Indication, Surroundings } from "./api.js";
import type { Reader, Writer } from "./protocol.js";

/** Numbered from 1, in the protocol as in CLAP. */
export const automationStates = ["present", "playing", "recording", "overriding"] as const;

export const noSurroundings: Surroundings = { hasParamMenu: false, track: {}, indications: new Map() };

function withoutEmpty<Key extends string>(texts: Record<Key, string>): { [K in Key]?: string } {
  return Object.fromEntries(Object.entries(texts).filter(([, text]) => text)) as { [K in Key]?: string };
}

export function readSurroundings(message: Reader): Surroundings {
  const color = (): string => {
    const rgba = message.u32();
    return rgba === 0 ? "" : `#${(rgba >>> 8).toString(16).padStart(6, "0")}`;
  };
  const hasParamMenu = message.u8() !== 0;
  const track = withoutEmpty({ name: message.text(), color: color() });
  const indications = new Map<number, Indication>();
  message.list(() => {
    const [id, state] = [message.u32(), automationStates[message.u8() - 1] ?? "present"];
    indications.set(id, { automation: { state, ...withoutEmpty({ color: color() }) } });
  });
  message.list(() => {
    const id = message.u32();
    const mapping = withoutEmpty({ label: message.text(), description: message.text(), color: color() });
    indications.set(id, { ...indications.get(id), mapping });
  });
  return { hasParamMenu, track, indications };
}

export function writeSurroundings(
  message: Writer,
  { hasParamMenu, track, indications }: Surroundings,
): Writer {
  const rgba = (color?: string): number => (color ? Number.parseInt(`${color.slice(1)}ff`, 16) : 0);
  message
    .u8(hasParamMenu)
    .text(track.name ?? "")
    .u32(rgba(track.color));
  const automations = [...indications].flatMap(([id, { automation }]) =>
    automation ? { id, ...automation } : [],
  );
  message.u32(automations.length);
  for (const { id, state, color } of automations) {
    message
      .u32(id)
      .u8(automationStates.indexOf(state) + 1)
      .u32(rgba(color));
  }
  const mappings = [...indications].flatMap(([id, { mapping }]) => (mapping ? { id, ...mapping } : []));
  message.u32(mappings.length);
  for (const { id, label = "", description = "", color } of mappings) {
    message.u32(id).text(label).text(description).u32(rgba(color));
  }
  return message;
}
