/** The examples of docs/ui.md that no plugin under examples/ has. */
import { attachHostMenu, connect, el, mountEditor } from "trimpot/ui";
import config from "./config.js";

const plugin = await connect(config);
const { gain, mode } = plugin.params;

const pad = el("button", "Hold to dim");
pad.onpointerdown = ({ pointerId, button }) => {
  if (button !== 0) return;
  pad.setPointerCapture(pointerId);
  const before = gain.value;
  gain.beginGesture();
  gain.set(before - 20);
  pad.onlostpointercapture = () => {
    gain.set(before);
    gain.endGesture();
  };
};

attachHostMenu(pad, gain);
gain.indication.subscribe(({ automation }) => pad.classList.toggle("automated", automation !== undefined));

const trackName = el("h2");
plugin.track.subscribe(({ name = "", color = "" }) => {
  trackName.textContent = name;
  trackName.style.color = color;
});

const status = el("p");
mode.subscribe((choice) => {
  status.textContent = `${choice}-pass`;
});

const help = el("details", el("summary", "Help"), "Drag a knob up or down.");
const showsHelp = plugin.uiState("showsHelp", false);
showsHelp.subscribe((isOpen) => help.toggleAttribute("open", isOpen));
help.ontoggle = () => showsHelp.set(help.open);

const progress = el("progress");
plugin.events.progress.subscribe(({ done }) => progress.toggleAttribute("hidden", done));
const { frames } = await plugin.calls.echo({ path: "kick.wav", frames: 4800 });

mountEditor(plugin, pad, status, help, progress, `${frames} frames`, trackName);
