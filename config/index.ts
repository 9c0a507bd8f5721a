export type { ArgFields, Call, Fields, PluginEvent, Stream, ValuesOf } from "./messages.js";
export { call, event, stream } from "./messages.js";
export { paramId } from "./param-info.js";
export type {
  BoolOptions,
  BoolParam,
  ChoiceOptions,
  ChoiceParam,
  FloatOptions,
  FloatParam,
  IntParam,
  NumberOptions,
  Param,
  ParamOptions,
  ParamValue,
} from "./params.js";
export { param } from "./params.js";
export type {
  AudioOptions,
  AuxBus,
  BuildOptions,
  CallsOf,
  EditorOptions,
  EventsOf,
  Layout,
  ParamsOf,
  PluginConfig,
  Preset,
  Size,
  StateOptions,
  StreamsOf,
} from "./plugin.js";
export { definePlugin } from "./plugin.js";
