import { connect, group, knob, mountEditor, toggle } from "trimpot/ui";
import config from "../plugin.config.js";
import { echoes } from "./echoes.js";
import "./style.css";

const plugin = await connect(config);
const { time, sync, division, feedback, tone, duck, mix } = plugin.params;

// One knob's place shows whichever of the two is in force.
const freeTime = knob(time);
const syncedTime = knob(division);
sync.subscribe((isSynced) => {
  freeTime.hidden = isSynced;
  syncedTime.hidden = !isSynced;
});

mountEditor(
  plugin,
  echoes(plugin),
  group("Delay", freeTime, syncedTime, toggle(sync)),
  group("Repeats", knob(feedback), knob(tone)),
  group("Output", knob(duck), knob(mix)),
);
