import { clampValue, fromNormalized, type ParamInfo, toNormalized } from "../../config/param-info.js";
import { formatValue, parseValue } from "../../config/param-text.js";
import type { Bridge, Indication } from "../bridge/api.js";
import { createStore, type Store, type WritableStore } from "./store.js";
import { surroundingsOf, watchSurroundings } from "./surroundings.js";

/**
 * A parameter, kept in step with the host. Its value is a number, a boolean or a choice's name.
 * Numbers are clamped to the range. A change outside a gesture is an undo step of its own.
 */
export interface Parameter<Value = number | boolean | string> extends WritableStore<Value> {
  readonly info: ParamInfo;
  readonly value: Value;
  /** The value as a number: 0 or 1 for a bool, the index for a choice. */
  readonly plain: number;
  /** From 0 to 1, along a control's travel. */
  readonly normalized: number;
  /** As the host shows it. Subscribers hear again when the engine's `"custom"` text arrives. */
  readonly text: string;
  setPlain(this: void, plain: number): void;
  setNormalized(this: void, normalized: number): void;
  /** Resolves to false, and changes nothing, if the text is not a value. */
  setText(this: void, text: string): Promise<boolean>;
  /** Sets the default. */
  reset(this: void): void;
  /** The changes until `endGesture` are one undo step. Gestures nest. */
  beginGesture(this: void): void;
  endGesture(this: void): void;
  /** Whether the host automates it, or has mapped a controller to it. */
  readonly indication: Store<Indication>;
  /** Whether the host has a menu for it, with the likes of MIDI learn. */
  readonly hasMenu: boolean;
  /**
   * Opens that menu at a point of the viewport, once no mouse button is down. Resolves to false if the host has
   * none, or one is open.
   */
  showMenu(this: void, x: number, y: number): Promise<boolean>;
}

/** A parameter, and the function that makes it read its value from the bridge again. */
export function createParameter(
  info: ParamInfo,
  bridge: Bridge,
): [parameter: Parameter, refresh: () => void] {
  const paramId = info.id;
  const read = (): number => clampValue(info, bridge.values.get(paramId) ?? info.default);
  let plain = read();
  let customText: string | undefined;
  let askingForText = false;
  let gestureDepth = 0;

  const [store, notify] = createStore((): number | boolean | string => {
    if (info.type === "bool") return plain !== 0;
    return info.type === "choice" ? (info.labels[plain]?.text ?? "") : plain;
  });

  /** One request at a time, so that a fast drag cannot pile them up. */
  async function refreshCustomText(): Promise<void> {
    if (info.format !== "custom" || askingForText) return;
    askingForText = true;
    for (let asked: number | undefined; asked !== plain; ) {
      asked = plain;
      customText = await bridge.paramToText(paramId, asked).catch(() => undefined);
      notify();
    }
    askingForText = false;
  }

  function refresh(): void {
    if (read() === plain) return;
    plain = read();
    void refreshCustomText();
    notify();
  }

  function checkWritable(): void {
    if (info.readOnly) throw new TypeError(`The parameter "${info.key}" is read-only`);
  }

  function checkNumber(value: unknown): number {
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    throw new TypeError(`The parameter "${info.key}" takes a number, not ${String(value)}`);
  }

  function setPlain(wanted: number): void {
    checkWritable();
    const value = clampValue(info, checkNumber(wanted));
    if (value !== plain) void setParamValue({ paramId, value });
  }

  function plainOf(value: number | boolean | string): number {
    if (info.type === "bool" && typeof value === "boolean") return Number(value);
    if (info.type !== "bool" && info.type !== "choice") return checkNumber(value);
    const choice = info.type === "choice" && info.labels.find(({ text }) => text === value);
    if (choice) return choice.value;
    const allowed = info.type === "bool" ? "true or false" : info.labels.map(({ text }) => text).join(", ");
    throw new TypeError(`The parameter "${info.key}" takes ${allowed}, not ${String(value)}`);
  }

  const parameter: Parameter = {
    ...store,
    info,
    get value() {
      return store.get();
    },
    get plain() {
      return plain;
    },
    get normalized() {
      return toNormalized(info, plain);
    },
    get text() {
      return customText ?? formatValue(info, plain);
    },
    set: (value) => setPlain(plainOf(value)),
    setPlain,
    setNormalized: (normalized) => setPlain(fromNormalized(info, checkNumber(normalized))),
    async setText(text) {
      const value =
        info.format === "custom"
          ? await bridge.textToParam(paramId, text).catch(() => undefined)
          : parseValue(info, text);
      if (value !== undefined) setPlain(value);
      return value !== undefined;
    },
    reset: () => setPlain(info.default),
    beginGesture() {
      checkWritable();
      if (gestureDepth++ === 0) void beginParamGesture({ paramId, value: plain });
    },
    endGesture() {
      if (gestureDepth === 0) throw new Error(`The parameter "${info.key}" has no gesture to end`);
      if (--gestureDepth === 0) void endParamGesture({ paramId, value: plain });
    },
    indication: watchSurroundings(bridge, ({ indications }) => indications.get(paramId) ?? {}),
    get hasMenu() {
      return surroundingsOf(bridge).hasParamMenu;
    },
    showMenu: async (x, y) => parameter.hasMenu && bridge.showParamMenu(paramId, x, y),
  };
  void refreshCustomText();
  return [parameter, refresh];
}
