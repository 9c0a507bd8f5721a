/** The addon that `host/native/addon/` builds. */
import { createRequire } from "node:module";
import { buildTool } from "../builder/tools.js";
import type { Size } from "../config/plugin.js";
import type { Samples } from "./audio.js";
import type { Buses, HostRequest, Identity, Parameter, StateStreamOptions } from "./info.js";

export interface NativeFrame {
  readonly module: string;
  readonly offset: number;
  readonly symbol: string;
}

export interface NativeViolation {
  readonly kind: "allocate" | "free" | "lock" | "sleep" | "floatMode";
  readonly function: string;
  readonly count: number;
  readonly frames: readonly NativeFrame[];
}

export interface NativeEvents {
  readonly rows: Float64Array;
  readonly sysex: readonly Uint8Array[];
}

export interface NativeSentEvent {
  readonly type: number;
  /** −1 outside a block. */
  readonly frame: number;
  readonly paramId: number;
  readonly value: number;
  readonly noteId: number;
  readonly port: number;
  readonly channel: number;
  readonly key: number;
  readonly expression: number;
  readonly bytes?: Uint8Array;
}

export interface NativeSetup {
  readonly sampleRate: number;
  readonly maxFrames: number;
  readonly float64: boolean;
  readonly offline: boolean;
  readonly inPlace: boolean;
  readonly sidechains: number;
  readonly extraOutputs: number;
  readonly outputFill: number;
}

export interface NativeIndication {
  readonly automationState: number;
  readonly automationColor: number;
  readonly mapped: boolean;
  readonly mappingColor: number;
  readonly label: string;
  readonly description: string;
}

export type SampleBuses = readonly (readonly Samples[])[];

export interface NativePlugin {
  close(): void;
  identity(): Identity;
  params(): Parameter[];
  ports(): Buses;
  setLayout(inputs: number, outputs: number): boolean;
  paramValue(id: number): number;
  paramToText(id: number, value: number): string | undefined;
  textToParam(id: number, text: string): number | undefined;
  convertValue(id: number, value: number, toPlain: boolean): number;
  activate(setup: NativeSetup): void;
  deactivate(): void;
  timing(): { latency: number; tail: number };
  wantsRestart(): boolean;
  process(
    frames: number,
    offset: number,
    inputs: SampleBuses,
    outputs: SampleBuses,
    events: NativeEvents | undefined,
    transport: Float64Array | undefined,
  ): number;
  reset(): void;
  flush(events: NativeEvents | undefined): void;
  saveState(options: StateStreamOptions): Uint8Array;
  loadState(state: Uint8Array, options: StateStreamOptions): void;
  pump(expireTimers: boolean): void;
  takeEvents(): NativeSentEvent[];
  takeRequests(): HostRequest[];
  takeViolations(): NativeViolation[] | undefined;
  openPage(hasMenus: boolean): string | undefined;
  closePage(): void;
  pageSize(...proposed: [] | [number, number]): Size;
  pageResource(path: string): { mimeType: string; data: Uint8Array } | undefined;
  sendFromPage(message: Uint8Array): boolean;
  takePageMessages(): Uint8Array[];
  takeMenuRequests(): { paramId: number; x: number; y: number }[];
  setTrack(name: string, color: number): void;
  setIndication(id: number, indication: NativeIndication): void;
}

/** A range of a file, or bytes that are not in it. */
export type NativePiece = readonly [start: number, end: number] | Uint8Array;

export interface NativeReader {
  readonly sampleRate: number;
  readonly channels: number;
  readonly frames: number;
  read(channels: readonly Float32Array[], frames: number): number;
  close(): void;
}

export interface NativeWriter {
  write(channels: readonly Float32Array[], start: number, end: number): void;
  close(): void;
}

export interface Addon {
  /** A file to remove if a plugin brings the whole process down. */
  removeOnDeath(path: string): void;
  Plugin: new (
    path: string,
    options: { id: string; bareHost: boolean; watchRealtime: boolean; timeoutMs: number },
  ) => NativePlugin;
  AudioReader: new (fd: number, pieces: readonly NativePiece[], hideSize: boolean) => NativeReader;
  AudioWriter: new (fd: number, sampleRate: number, channels: number, sndfileFormat: number) => NativeWriter;
}

let loading: Promise<Addon> | undefined;

/** Compiles the addon on first use. */
export function loadAddon(): Promise<Addon> {
  loading ??= buildTool("trimpot_addon").then((file): Addon => createRequire(import.meta.url)(file));
  return loading;
}
