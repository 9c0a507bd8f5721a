/** The page of `trimpot dev`: a small host around the editor. */
import { describeParams, type ParamInfo } from "../../../config/param-info.js";
import { el } from "../../layout/dom.js";
import {
  type PageMessage,
  type Problem,
  type ProjectMessage,
  replacedByAnotherTab,
  routes,
  type ServerMessage,
} from "../messages.js";
import { decodeMessage, encodeMessage } from "../wire.js";
import { AutomationPanel } from "./automation-panel.js";
import { Keys } from "./keys.js";
import { LogPanel } from "./log-panel.js";
import { Player } from "./player.js";
import { ReferencePlugin } from "./reference-plugin.js";
import { SoundPanel } from "./sound-panel.js";
import { Stage } from "./stage.js";
import { StatePanel } from "./state-panel.js";
import { TrackPanel } from "./track-panel.js";
import "./style.css";

const socket = new WebSocket(`ws://${location.host}${routes.control}`);
socket.binaryType = "arraybuffer";
let reference: ReferencePlugin | undefined;
let params = new Map<string, ParamInfo>();
const problems: Record<"server" | "worklet", readonly Problem[]> = { server: [], worklet: [] };

const title = el("h1", "Trimpot");
const mode = el("span", { class: "mode" });
const activity = el("span", { role: "status" });
const player = new Player();
const log = new LogPanel();
const notice = (text: string): void => void log.notice(text);
const sound = new SoundPanel(player, send, notice);
const automation = new AutomationPanel(send);
const track = new TrackPanel(send);
const state = new StatePanel(send, notice);
const stage = new Stage(send, listenTo);
const keys = new Keys((key, velocity) => {
  void player.context.resume();
  send({ type: "note", key, velocity });
});

function send(message: PageMessage): void {
  if (reference && message.type !== "restart" && message.type !== "editorFault") reference.handle(message);
  else if (socket.readyState === WebSocket.OPEN) socket.send(encodeMessage(message));
}

function setProblems(source: keyof typeof problems, list: readonly Problem[]): void {
  problems[source] = list;
  stage.showProblems([...problems.server, ...problems.worklet]);
}

/** Takes the keys and dropped files that a window, ours or the editor's, has no use for. */
function listenTo(target: Window): void {
  keys.listenTo(target);
  target.addEventListener("dragover", (event) => event.preventDefault());
  target.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer?.files ?? [];
    if (!file || event.defaultPrevented) return;
    event.preventDefault();
    void sound.open(file);
  });
}

function showProject(project: ProjectMessage): void {
  const { config, isReference, takesNotes } = project;
  document.title = `${config.name} · trimpot dev`;
  title.textContent = config.name;
  mode.textContent = isReference ? "Reference engine" : "C++ engine";
  params = new Map(describeParams(config).map((info) => [info.key, info]));
  automation.show([...params.values()]);
  sound.show(project);
  stage.show(config.editor);
  keys.element.hidden = isReference || !takesNotes;
  reference?.keep();
  if (!isReference) return;
  // The worklet still has the old config. The server sends its successor next.
  player.unload();
  reference = new ReferencePlugin(project, receive, (message) => player.post(message));
}

async function loadWorklet(processor: string): Promise<void> {
  try {
    if (!(await player.load(processor, !reference))) return;
    setProblems("worklet", []);
    reference?.greetWorklet();
  } catch (error) {
    setProblems("worklet", [{ title: "The AudioWorklet did not load", text: String(error) }]);
  }
}

function receive(message: ServerMessage): void {
  switch (message.type) {
    case "project":
      showProject(message);
      break;
    case "status":
      activity.textContent = message.activity;
      setProblems("server", message.problems);
      break;
    case "reloadEditor":
      sound.sendTempo();
      track.sendTrack();
      automation.sendIndications();
      stage.reload();
      break;
    case "worklet":
      void loadWorklet(message.processor);
      break;
    case "packet":
      stage.deliver(message.bytes);
      break;
    case "size":
      stage.setSize(message.size);
      break;
    case "values":
      for (const [key, value] of Object.entries(message.values)) automation.update(key, value);
      break;
    case "edit": {
      const info = params.get(message.key);
      if (info) log.edit(message.kind, info, message.value);
      if (message.kind === "value") automation.update(message.key, message.value);
      break;
    }
    case "menu":
      notice(`${params.get(message.key)?.name ?? message.key}: a DAW would show its menu`);
      break;
    case "state":
      state.keep(message.bytes);
      break;
    case "notice":
      notice(message.text);
      break;
  }
}

/** Reloads this page once a server answers at its address again. */
function awaitServer(): void {
  fetch("/").then(
    () => location.reload(),
    () => setTimeout(awaitServer, 1000),
  );
}

player.onMessage = (message) => {
  if (message.type === "frame") reference?.publish(message.key, message.frame);
  else setProblems("worklet", [{ title: "The reference engine failed", text: message.text }]);
};
socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => receive(decodeMessage(new Uint8Array(data)));
socket.onclose = ({ code }) => {
  void player.context.suspend();
  activity.textContent = "";
  if (code === replacedByAnotherTab) {
    setProblems("server", [
      { title: "Another tab has the plugin", text: "Reload this one to take it back." },
    ]);
  } else {
    setProblems("server", [{ title: "The server has stopped", text: "This page reloads when it is back." }]);
    setTimeout(awaitServer, 1000);
  }
};
addEventListener("pagehide", () => reference?.keep());
listenTo(window);

document.body.append(
  el("header", title, mode, activity),
  el("main", stage.element, keys.element),
  el(
    "aside",
    { "aria-label": "Host" },
    sound.element,
    track.element,
    automation.element,
    state.element,
    log.element,
  ),
);
