/** `trimpot/ui`: the typed client and the controls, for a plugin's page. */
export type { ParamInfo } from "../config/param-info.js";
export type {
  Bridge,
  ChosenFile,
  Indication,
  Json,
  OpenOptions,
  PresetEntry,
  PresetList,
  Progress,
  SaveOptions,
  StreamOptions,
  Surroundings,
  Track,
  TransferOptions,
} from "./bridge/api.js";
export type { AnyPlugin, EngineEvent, FrameStream, Plugin } from "./client/connect.js";
export { connect } from "./client/connect.js";
export type { PluginFiles } from "./client/files.js";
export type { Parameter } from "./client/parameter.js";
export type { PresetFiles, Presets } from "./client/presets.js";
export type { Store, Unsubscribe, WritableStore } from "./client/store.js";
export type { ControlOptions } from "./controls/control.js";
export { FieldElement, field } from "./controls/field.js";
export { attachHostMenu } from "./controls/host-menu.js";
export { KnobElement, type KnobOptions, knob } from "./controls/knob.js";
export { MeterElement, type MeterOptions, meter } from "./controls/meter.js";
export { PresetBarElement, presetBar } from "./controls/preset-bar.js";
export { SelectElement, type SelectOptions, select } from "./controls/select.js";
export { SliderElement, type SliderOptions, slider } from "./controls/slider.js";
export { SpectrumElement, type SpectrumOptions, spectrum } from "./controls/spectrum.js";
export { ToggleElement, toggle } from "./controls/toggle.js";
export { type Attributes, type Child, el, svg } from "./layout/dom.js";
export { group, mountEditor } from "./layout/editor.js";
export { mountGeneratedEditor } from "./layout/generated.js";
