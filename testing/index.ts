/** Tests a built plugin through its public ABI, with no DAW and no sound card. */
import { registerMatchers } from "./matchers/index.js";

export type { ChosenFile, Indication, Track } from "../web-ui/bridge/api.js";
export type { Audio, Duration, Samples } from "./audio.js";
export { channel, frameCount, slice } from "./audio.js";
export type { Editor } from "./editor.js";
export type { EditorFiles, SavedFile, TestFile } from "./editor-files.js";
export { PluginCrashError, PluginError } from "./errors.js";
export type {
  AutomationPoint,
  Edit,
  HostEvent,
  Note,
  NoteAddress,
  NoteEvent,
  NoteExpression,
  ParamEvent,
  Ramp,
} from "./events.js";
export { readAudio, writeAudio } from "./files/index.js";
export type {
  Bus,
  Buses,
  Format,
  HostRequest,
  Identity,
  Parameter,
  ProcessStatus,
  StateStreamOptions,
} from "./info.js";
export { formats } from "./info.js";
export type { LoadOptions } from "./load.js";
export { loadPlugin } from "./load.js";
export type { ToleranceOptions } from "./matchers/index.js";
export { matchers } from "./matchers/index.js";
export type { FrequencyResponse, Spectrum } from "./measures.js";
export { frequencyResponse, peak, peakDb, rms, rmsDb, spectrum } from "./measures.js";
export type { HostedPage } from "./page.js";
export type { ParamKey, ParamValues } from "./params.js";
export type { ActivateOptions, BlockReport, BlockSize, BusMode, ProcessOptions } from "./player.js";
export type { Plugin } from "./plugin.js";
export type { RealtimeViolation } from "./realtime.js";
export { renderReference } from "./reference.js";
export type { Rendering, RenderOptions } from "./render.js";
export type { LevelOptions, SignalOptions } from "./signals.js";
export { impulse, noise, signal, silence, sine, sweep } from "./signals.js";
export type { EditorOptions, MenuRequest } from "./surroundings.js";
export type { Transport } from "./transport.js";

registerMatchers();
