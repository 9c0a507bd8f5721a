/** What the parts of `trimpot dev` say to each other. Free of DOM and Node. */
import type { PluginConfig, Size } from "../../config/plugin.js";
import type { Indication, Track } from "../bridge/api.js";

/** The editor's files are served from the root, as in a plugin, so ours keep out of their way. */
export const routes = {
  script: "/@trimpot/host.js",
  styles: "/@trimpot/host.css",
  worker: "/@trimpot/worker.js",
  reporter: "/@trimpot/reporter.js",
  control: "/@trimpot/control",
  audio: "/@trimpot/audio",
} as const;

export const workletRoute = (processor: string): string => `/@trimpot/worklet-${processor}.js`;

export const previewSampleRate = 48000;
/** Audio travels in blocks of this many frames: the left channel's float32s, then the right's. */
export const blockFrames = 256;
export const maxStateBytes = 30 << 20;

/** To the plugin's host: the engine's process, or with `--reference` a stand-in in the page. */
export type EngineRequest =
  | { type: "packet"; bytes: Uint8Array }
  | { type: "automate"; key: string; value: number }
  | { type: "note"; key: number; velocity: number }
  | { type: "tempo"; bpm: number }
  | { type: "track"; track: Track }
  | { type: "indicate"; key: string; indication: Indication }
  | { type: "resize"; size: Size }
  | { type: "saveState" }
  | { type: "loadState"; bytes: Uint8Array };

export type EngineReport =
  | { type: "packet"; bytes: Uint8Array }
  | { type: "edit"; kind: "begin" | "value" | "end"; key: string; value: number }
  | { type: "values"; values: Record<string, number> }
  | { type: "menu"; key: string }
  | { type: "size"; size: Size }
  | { type: "state"; bytes: Uint8Array }
  | { type: "notice"; text: string };

export interface Problem {
  readonly title: string;
  readonly text: string;
  /** The engine may be started again as it is. */
  readonly canRestart?: boolean;
  /** The editor under it may work well enough. */
  readonly canDismiss?: boolean;
}

export interface ProjectMessage {
  readonly type: "project";
  readonly config: PluginConfig;
  readonly isReference: boolean;
  readonly takesAudio: boolean;
  readonly takesNotes: boolean;
  /** The editor's limits, if there is one. */
  readonly sizes: { readonly min: Size; readonly max: Size } | undefined;
}

export type PageMessage =
  | EngineRequest
  | { type: "restart" }
  /** An error in the editor's page. With no text, the last one is over. */
  | { type: "editorFault"; text: string };

export type ServerMessage =
  | EngineReport
  | ProjectMessage
  | { type: "status"; activity: string; problems: Problem[] }
  /** The editor's files have changed, or it has a new engine to greet. */
  | { type: "reloadEditor" }
  | { type: "worklet"; processor: string };

/** The code with which the server closes a tab's socket when another tab connects. */
export const replacedByAnotherTab = 4000;

/** Between the page and the worklet. */
export type ToWorklet =
  | { type: "param"; key: string; value: number }
  | { type: "want"; key: string; isWanted: boolean }
  | { type: "retire" };
export type FromWorklet =
  { type: "frame"; key: string; frame: Float32Array } | { type: "failed"; text: string };
