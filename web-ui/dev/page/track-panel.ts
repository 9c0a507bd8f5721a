import { el } from "../../layout/dom.js";
import type { EngineRequest } from "../messages.js";
import { row, section } from "./widgets.js";

/** The track that the plugin is on. With no name it plays a host that tells of none. */
export class TrackPanel {
  readonly #name = el("input", { type: "text", value: "Track 1", maxlength: 60, "aria-label": "Track name" });
  readonly #color = el("input", { type: "color", value: "#4fa3e0", "aria-label": "Track colour" });
  readonly element = section("Track", row(this.#name, this.#color));

  constructor(private readonly send: (request: EngineRequest) => void) {
    this.element.addEventListener("input", () => this.sendTrack());
  }

  sendTrack(): void {
    const name = this.#name.value;
    this.send({ type: "track", track: name ? { name, color: this.#color.value } : {} });
  }
}
