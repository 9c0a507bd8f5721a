import { type ChosenFile, el, type Plugin } from "trimpot/ui";
import type config from "../plugin.config.js";

/** A place to drop a sample on, with buttons that open one and save a copy. */
export function samplePanel(plugin: Plugin<typeof config>): HTMLElement {
  const status = el("output");
  const bar = el("progress");
  const open = el("button", { id: "open" }, "Open");
  const save = el("button", { id: "save" }, "Save");
  const panel = el("div", { id: "samples" }, open, save, bar, status);
  let bytes = new Uint8Array();

  async function load(sample: ChosenFile | undefined): Promise<void> {
    if (!sample) return;
    const { size } = await plugin.calls.loadSample({ sample });
    bytes = await sample.read({ onProgress: ({ loaded, total }) => (bar.value = loaded / total) });
    status.value = `${sample.name}: ${size} bytes`;
  }

  open.onclick = async () => {
    const [sample] = await plugin.files.open({ accept: [".wav", ".aif"], title: "Load a sample" });
    await load(sample);
  };
  plugin.files.onDrop(panel, ([sample]) => load(sample));
  save.onclick = async () => {
    const name = await plugin.files.save(bytes, {
      name: "copy.wav",
      accept: [".wav"],
      title: "Save the sample",
    });
    status.value = name ? `Saved ${name}` : "Cancelled";
  };
  return panel;
}
