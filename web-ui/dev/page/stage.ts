import type { EditorOptions, Size } from "../../../config/plugin.js";
import { el } from "../../layout/dom.js";
import type { PageMessage, Problem } from "../messages.js";
import { watchEditor } from "./editor-faults.js";
import { button } from "./widgets.js";

/** The editor in its frame, talking as `clap.webview` lays down, and the overlay that shows problems. */
export class Stage {
  readonly #frame = el("iframe", { title: "Editor" });
  readonly #grip = el("button", { type: "button", class: "grip", "aria-label": "Resize the editor" });
  readonly #sizeText = el("span", { class: "size" });
  readonly #window = el("div", { class: "window", hidden: true }, this.#frame, this.#grip, this.#sizeText);
  readonly #empty = el("p", { hidden: true }, "This plugin declares no editor.");
  readonly #overlay = el("div", { class: "overlay", role: "alert", hidden: true });
  readonly element = el(
    "div",
    { class: "stage" },
    el("div", { class: "scroller" }, this.#window, this.#empty),
    this.#overlay,
  );
  #url: URL | undefined;
  #size: Size = { width: 0, height: 0 };
  #problems = "";

  /** `onLoad` gets the editor's window, unless another server's origin keeps it from us. */
  constructor(
    private readonly send: (message: PageMessage) => void,
    onLoad: (editor: Window) => void,
  ) {
    watchEditor(this.#frame, send);
    addEventListener("message", ({ source, origin, data }: MessageEvent<unknown>) => {
      if (source !== this.#frame.contentWindow || origin !== this.#url?.origin) return;
      if (data instanceof ArrayBuffer) send({ type: "packet", bytes: new Uint8Array(data) });
    });
    this.#frame.addEventListener("load", () => {
      const editor = this.#frame.contentDocument?.defaultView;
      if (editor) onLoad(editor);
    });
    this.#grip.addEventListener("pointerdown", (start) => {
      const before = this.#size;
      this.#grip.setPointerCapture(start.pointerId);
      // The frame is centred, so it grows on both sides.
      this.#grip.onpointermove = ({ clientX, clientY }) =>
        this.#resize(before, 2 * (clientX - start.clientX), 2 * (clientY - start.clientY));
    });
    this.#grip.addEventListener("lostpointercapture", () => {
      this.#grip.onpointermove = null;
    });
    this.#grip.addEventListener("keydown", ({ key }) => {
      const along = (more: string, less: string): number =>
        20 * (Number(key === more) - Number(key === less));
      this.#resize(this.#size, along("ArrowRight", "ArrowLeft"), along("ArrowDown", "ArrowUp"));
    });
  }

  show(editor: EditorOptions | undefined): void {
    this.#url = editor && new URL(editor.devUrl ?? "/index.html", location.href);
    this.#window.hidden = !editor;
    this.#empty.hidden = Boolean(editor);
    this.#grip.hidden = editor?.resizable === false;
    this.#frame.style.background = editor?.background ?? "";
    if (editor && this.#size.width === 0) this.setSize(editor);
  }

  reload(): void {
    // Unlike setting `src`, this adds nothing to the browser's history.
    this.#frame.contentWindow?.location.replace(this.#url ?? "about:blank");
  }

  deliver(packet: Uint8Array): void {
    if (this.#url) this.#frame.contentWindow?.postMessage(new Uint8Array(packet).buffer, this.#url.origin);
  }

  setSize({ width, height }: Size): void {
    this.#size = { width, height };
    Object.assign(this.#frame.style, { width: `${width}px`, height: `${height}px` });
    this.#sizeText.textContent = `${width} × ${height}`;
  }

  showProblems(problems: readonly Problem[]): void {
    // Drawing the same again would lose the reader's place and selection.
    if (JSON.stringify(problems) === this.#problems) return;
    this.#problems = JSON.stringify(problems);
    this.#overlay.hidden = problems.length === 0;
    this.#overlay.replaceChildren(
      ...problems.map(({ title, text, canRestart, canDismiss }) =>
        el(
          "div",
          el("h2", { class: "title" }, title),
          el("pre", { tabindex: 0 }, text),
          canRestart &&
            button("Restart the engine", () => this.send({ type: "restart" }), { class: "primary" }),
          canDismiss && button("Dismiss", () => this.send({ type: "editorFault", text: "" })),
        ),
      ),
    );
  }

  #resize({ width, height }: Size, wider: number, taller: number): void {
    if (wider === 0 && taller === 0) return;
    const whole = (pixels: number): number => Math.max(1, Math.round(pixels));
    this.send({ type: "resize", size: { width: whole(width + wider), height: whole(height + taller) } });
  }
}
