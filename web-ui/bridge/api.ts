/** What a page gets from the bridge. The typed client is built on this alone. */
import type { FileArgument } from "../../config/messages.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface ParamEdit {
  /** The numeric id or the key. */
  readonly paramId: number | string;
  /** Plain. A gesture's begin and end may leave it out. */
  readonly value?: number;
}

export interface PresetEntry {
  readonly name: string;
  readonly factory: boolean;
}

export interface PresetList {
  readonly presets: readonly PresetEntry[];
  /** The preset that was loaded or saved last, or "". */
  readonly current: string;
}

/** The track that the plugin is on. What the host has not told is missing. Colours are "#rrggbb". */
export interface Track {
  readonly name?: string;
  readonly color?: string;
}

/** What the host does with a parameter. Only CLAP hosts tell, so an empty one proves nothing. */
export interface Indication {
  readonly automation?: {
    /** `"present"` is a lane that is not playing, and `"overriding"` one that the user has taken over from. */
    readonly state: "present" | "playing" | "recording" | "overriding";
    readonly color?: string;
  };
  /** To a hardware controller, or a macro of the host's. */
  readonly mapping?: { readonly label?: string; readonly description?: string; readonly color?: string };
}

export interface Surroundings {
  readonly hasParamMenu: boolean;
  readonly track: Track;
  /** By id, only for the parameters that are automated or mapped. */
  readonly indications: ReadonlyMap<number, Indication>;
}

/** What a subscriber can do without. A stream costs what its most demanding subscriber asks for. */
export interface StreamOptions {
  /** Leaves out each frame that equals the one before. */
  readonly changedOnly?: boolean;
  /** At most about this many frames a second. The latest always comes. */
  readonly rate?: number;
  /** Called once when the engine has published nothing for half a second, as when the host stops its audio. */
  readonly onStop?: () => void;
}

/** Bytes so far. A call's arguments are sent before its result is received. */
export interface Progress {
  readonly direction: "send" | "receive";
  readonly loaded: number;
  readonly total: number;
}

export interface TransferOptions {
  onProgress?(this: void, progress: Progress): void;
}

/** A file that the user chose or dropped. Nothing of it is read until the page asks. */
export interface ChosenFile extends FileArgument {
  /** Without its folder, which the page never learns. */
  readonly name: string;
  readonly size: number;
  /** Rejects for a file over 512 MiB, and for a folder. */
  read(options?: TransferOptions): Promise<Uint8Array<ArrayBuffer>>;
}

export interface DialogOptions {
  /** Extensions, such as `[".wav", ".aif"]`, in any case. They filter the list, and guarantee nothing. */
  readonly accept?: readonly string[];
  readonly title?: string;
}

export interface OpenOptions extends DialogOptions {
  readonly multiple?: boolean;
}

export interface SaveOptions extends DialogOptions, TransferOptions {
  /** The name that the dialog suggests. */
  readonly name?: string;
}

export interface Files {
  /** Shows the system's dialog. A cancel gives no files. */
  open(this: void, options?: OpenOptions): Promise<ChosenFile[]>;
  /** Shows the system's dialog, and writes the file whole or not at all. Gives its name, or nothing on a cancel. */
  save(this: void, bytes: Uint8Array, options?: SaveOptions): Promise<string | undefined>;
}

export interface Bridge {
  /** Resolves once `values` and `uiState` hold the plugin's. */
  readonly ready: Promise<void>;
  /** The plain value of every parameter by id, the page's own edits included. */
  readonly values: ReadonlyMap<number, number>;
  /** A hash of what a page needs of the plugin's config, for `connect` to compare. Older plugins have none. */
  readonly contract?: string;
  /** Text that is saved with the plugin. The event `trimpot:uistate` tells when a state load changed it. */
  readonly uiState: string;
  setUiState(text: string): Promise<void>;
  /** Frames flow only while a stream has a subscriber, at most one in each animation frame. */
  subscribeStream(key: string, listener: (frame: Float32Array) => void, options?: StreamOptions): () => void;
  /** A call that the config declares. Both records are encoded as `Fields` describes. */
  call(key: string, args: Uint8Array, options?: TransferOptions): Promise<Uint8Array>;
  readonly files: Files;
  /** An event that the config declares. */
  subscribeEvent(key: string, listener: (detail: Uint8Array) => void): () => void;
  /** A function given to `WebviewBase::bind`. */
  invoke(name: string, ...args: Json[]): Promise<Json>;
  /** The plugin's own text for a value, and back; needed for `format: "custom"`. */
  paramToText(paramId: number, value: number): Promise<string>;
  textToParam(paramId: number, text: string): Promise<number>;
  /** Asks the host for another size, in CSS pixels. Resolves to whether it agreed. */
  requestResize(width: number, height: number): Promise<boolean>;
  /** What the host has told. The event `trimpot:surroundings` tells when it has been replaced. */
  readonly surroundings: Surroundings;
  /**
   * Asks for the host's menu at a point of the viewport, once no mouse button is down. Resolves to false if the
   * host has none, or one is open.
   */
  showParamMenu(paramId: number | string, x: number, y: number): Promise<boolean>;
  /** The event `trimpot:presets` tells when this would answer differently. */
  listPresets(): Promise<PresetList>;
  loadPreset(name: string): Promise<void>;
  savePreset(name: string): Promise<void>;
  deletePreset(name: string): Promise<void>;
  /** The sound as it is now, as the content of a preset's file. */
  exportPreset(): Promise<Uint8Array>;
  /** Checks a preset whole, adds it to the user's and loads it. A name that is taken gets a number. */
  importPreset(fileName: string, bytes: Uint8Array): Promise<void>;
}

declare global {
  var trimpot: Bridge;
  function beginParamGesture(edit: ParamEdit): Promise<void>;
  function setParamValue(edit: Required<ParamEdit>): Promise<void>;
  function endParamGesture(edit: ParamEdit): Promise<void>;

  interface WindowEventMap {
    param: CustomEvent<{ paramId: number; value: number }>;
    "trimpot:uistate": CustomEvent<null>;
    /** Comes to the element under the pointer, ahead of `drop`. Cancel it to take the files unread. */
    "trimpot:drop": CustomEvent<ChosenFile[]>;
    "trimpot:presets": CustomEvent<null>;
    "trimpot:surroundings": CustomEvent<null>;
  }
}
