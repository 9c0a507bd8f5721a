import type { Plugin } from "trimpot/ui";
import type config from "./config.js";
import type { StandIn } from "./stand-in.js";

declare global {
  var plugin: Plugin<typeof config>;
  var standIn: StandIn;
}
