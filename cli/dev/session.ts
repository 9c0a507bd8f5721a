import { dirname, join, resolve, sep } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { WebSocket } from "ws";
import { editorSizes, layoutsOf, notePorts } from "../../builder/config/defaults.js";
import { loadProject, type Project } from "../../builder/config/load.js";
import { buildProject } from "../../builder/index.js";
import { type BuildControl, createProgressDisplay } from "../../builder/progress.js";
import { buildTool } from "../../builder/tools.js";
import type { Page } from "../../builder/ui.js";
import { errorStyle, style } from "../../common/colors.js";
import {
  type PageMessage,
  type Problem,
  replacedByAnotherTab,
  type ServerMessage,
  workletRoute,
} from "../../web-ui/dev/messages.js";
import { decodeMessage, encodeMessage } from "../../web-ui/dev/wire.js";
import { bundleEditor, bundleWorklet, type Files, type Worklet, withReporter } from "./bundles.js";
import { describeFault } from "./editor-fault.js";
import { Engine } from "./engine.js";
import { Job } from "./job.js";
import { PageServer } from "./page-server.js";
import { Saves } from "./saves.js";
import type { Site } from "./server.js";
import { Watcher } from "./watcher.js";

const nativeSource = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|inc|inl|ipp|cmake)$|CMakeLists\.txt$/;
/** Another bundler's server must have seen a save before the page asks it for the file again. */
const otherWatcherMs = 300;

/** Keeps the builds in step with the project's files, and one browser tab in step with the builds. */
export class Session implements Site {
  readonly #watcher: Watcher;
  readonly #progress = createProgressDisplay();
  readonly #stopping = new AbortController();
  readonly #jobs = {
    config: this.#job(() => this.#loadConfig()),
    editor: this.#job(() => this.#buildEditor()),
    worklet: this.#job(() => this.#buildWorklet()),
    engine: this.#job(() => this.#buildEngine()),
  };
  readonly #engine = new Engine({
    report: (report) => this.#send(report),
    audio: (block) => this.#audio?.send(block),
    healthChanged: () => this.#sendStatus(),
  });
  readonly #pageServer = new PageServer({
    output: (text) => text.trim() && this.#progress.onWarning(text.trimEnd()),
    cameUp: () => this.#jobs.editor.request(),
    healthChanged: () => this.#sendStatus(),
  });
  readonly #saves = new Saves();
  #editorFault: Problem | undefined;
  #retry: NodeJS.Timeout | undefined;
  #project: Project | undefined;
  /** The project that the tab knows. It lags behind a changed config until the engine has caught up. */
  #shown: Project | undefined;
  #page: Page | undefined;
  #worklet: Worklet | undefined;
  #addon: string | undefined;
  #activity = "";
  #printed = new Set<string>();
  #control: WebSocket | undefined;
  #audio: WebSocket | undefined;

  constructor(
    private readonly dir: string,
    private readonly isReference: boolean,
    private readonly hostFiles: Files,
  ) {
    this.#watcher = new Watcher(dir, (path) => this.#changed(path), this.#progress.onWarning);
  }

  start(): void {
    this.#jobs.config.request();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#watcher.close();
    clearTimeout(this.#retry);
    const pageServerStopped = this.#pageServer.stop();
    for (const job of Object.values(this.#jobs)) await job.stop();
    await Promise.all([this.#engine.stop(), pageServerStopped]);
    this.#progress.clear();
  }

  file(path: string): Uint8Array | undefined {
    if (this.#worklet && path === workletRoute(this.#worklet.processor)) return this.#worklet.script;
    const file = this.hostFiles.get(path) ?? this.#page?.files.get(path);
    return file && path === "/index.html" ? withReporter(file) : file;
  }

  allowedOrigins(path: string): readonly string[] {
    // The host's page outlives changes of the config, and so must be able to frame any `devUrl`.
    if (this.hostFiles.has(path)) return ["http:", "https:"];
    return this.#project?.config.editor?.allowedOrigins ?? [];
  }

  connectControl(socket: WebSocket): void {
    this.#control?.close(replacedByAnotherTab);
    this.#control = socket;
    socket.on("message", (data: Buffer) => {
      if (socket !== this.#control) return;
      try {
        const message = decodeMessage<PageMessage>(data);
        if (message.type === "restart") this.#jobs.engine.request();
        else if (message.type === "editorFault") this.#setEditorFault(message.text);
        else this.#engine.send(message);
      } catch {
        socket.close(1007, "Not a message of trimpot dev");
      }
    });
    socket.on("close", () => socket === this.#control && this.#engine.send({ type: "attach" }));
    if (this.#shown) this.#show(this.#shown);
    this.#sendWorklet();
    this.#reloadEditor();
    this.#sendStatus();
  }

  connectAudio(socket: WebSocket): void {
    this.#audio?.close();
    this.#audio = socket;
    socket.on("message", (block: Buffer) => socket === this.#audio && this.#engine.process(block));
  }

  #job(work: () => Promise<void>): Job {
    return new Job(work, () => {
      if (this.#stopping.signal.aborted) return;
      this.#watchInputs();
      this.#sendStatus();
    });
  }

  #send(message: ServerMessage): void {
    this.#control?.send(encodeMessage(message));
  }

  #problems(): Problem[] {
    const { config, editor, worklet, engine } = this.#jobs;
    // A plugin's build also loads the config and bundles the editor, and would only repeat their errors.
    const isEngineErrorMoot = config.error || editor.error || this.#activity !== "";
    const failures: [string, Error | undefined][] = [
      ["The config has an error", config.error],
      ["The editor did not build", editor.error],
      ["The reference engine did not build", worklet.error],
      ["The engine did not build", isEngineErrorMoot ? undefined : engine.error],
    ];
    const problems = failures.flatMap(([title, error]): Problem[] =>
      error ? [{ title, text: stripVTControlCharacters(error.message) }] : [],
    );
    for (const { problem } of [this.#engine, this.#pageServer]) if (problem) problems.push(problem);
    // Another bundler's page takes a new config at once, and `connect` rejects it until the engine has too.
    const isFaultMoot = problems.length > 0 || this.#shown !== this.#project;
    return this.#editorFault && !isFaultMoot ? [this.#editorFault] : problems;
  }

  /** The first error of a page is the cause of the rest. */
  #setEditorFault(text: string): void {
    this.#editorFault = text ? (this.#editorFault ?? describeFault(text, this.#page)) : undefined;
    this.#sendStatus();
  }

  #sendStatus(): void {
    const problems = this.#problems();
    this.#send({ type: "status", activity: this.#activity, problems });
    const texts = problems.map(({ title, text }) => `${errorStyle.red(`${title}:`)}\n${text}`);
    for (const text of texts) if (!this.#printed.has(text)) this.#progress.onWarning(text);
    this.#printed = new Set(texts);
  }

  #sendWorklet(): void {
    if (this.#shown && this.#worklet) this.#send({ type: "worklet", processor: this.#worklet.processor });
  }

  #show(project: Project): void {
    this.#shown = project;
    this.#editorFault = undefined;
    const { config } = project;
    this.#send({
      type: "project",
      config,
      isReference: this.isReference,
      takesAudio: layoutsOf(config).some(({ inputs }) => inputs > 0),
      takesNotes: notePorts(config).input,
      sizes: config.editor && editorSizes(config.editor),
    });
    this.#engine.send({ type: "attach" });
  }

  /** An editor is loaded only with the engine that was built from the same config. */
  #reloadEditor(): void {
    const isReady =
      this.#shown && this.#shown === this.#project && (this.isReference || this.#engine.isRunning);
    const editor = this.#shown?.config.editor;
    const hasPage = editor?.devUrl ? this.#pageServer.isUp : this.#page || !editor;
    if (isReady && hasPage) this.#send({ type: "reloadEditor" });
  }

  #watchInputs(): void {
    const { build = {}, editor } = this.#project?.config ?? {};
    const inProject = (paths: readonly (string | undefined)[] = []): string[] =>
      paths.flatMap((path) => (path === undefined ? [] : [resolve(this.dir, path)]));
    const dist = inProject([editor?.dist]);
    this.#watcher.include(
      [...inProject(build.includeDirs), ...dist],
      [
        ...inProject([...(build.sources ?? []), build.cmake]),
        ...dist.flatMap((folder) => [folder, dirname(folder)]).filter((path) => path !== this.dir),
        ...[this.#project, this.#page, this.#worklet].flatMap((built) => built?.inputs ?? []),
      ],
    );
  }

  /** What has failed is tried again after any change, since the file that it lacked may have come. */
  #changed(path: string): void {
    const { config, editor, worklet, engine } = this.#jobs;
    if (!this.#project || config.error || this.#project.inputs.includes(path)) {
      config.request();
      return;
    }
    const { dist, devUrl, buildCommand } = this.#project.config.editor ?? {};
    const isInDist = dist !== undefined && (path + sep).startsWith(resolve(this.dir, dist) + sep);
    if (devUrl) {
      this.#pageServer.follow(this.#project);
      // A hot update does not start a page again that has failed to.
      clearTimeout(this.#retry);
      if (this.#editorFault) this.#retry = setTimeout(() => editor.request(), otherWatcherMs);
    } else if (buildCommand) {
      if (!isInDist && this.#saves.includes(path, editor.isRunning)) editor.request();
    } else if (editor.error || isInDist || this.#page?.inputs.includes(path)) editor.request();
    if (this.isReference) {
      if (worklet.error || this.#worklet?.inputs.includes(path)) worklet.request();
    } else if (engine.error || nativeSource.test(path)) engine.request();
  }

  async #loadConfig(): Promise<void> {
    this.#project = await loadProject(this.dir);
    if (this.#stopping.signal.aborted) return;
    this.#pageServer.follow(this.#project);
    this.#jobs.editor.request();
    if (this.isReference || !this.#worklet) this.#jobs.worklet.request();
    if (!this.isReference) this.#jobs.engine.request();
    if (this.isReference || !this.#engine.isRunning) this.#show(this.#project);
  }

  async #buildEditor(): Promise<void> {
    if (!this.#project) return;
    this.#page = await bundleEditor(this.#project, { signal: this.#stopping.signal });
    if (this.#page?.warnings) this.#progress.onWarning(this.#page.warnings);
    this.#reloadEditor();
  }

  async #buildWorklet(): Promise<void> {
    this.#worklet = await bundleWorklet(this.dir, this.isReference ? "reference" : "remote");
    this.#sendWorklet();
  }

  async #buildEngine(): Promise<void> {
    const project = this.#project;
    if (!project || this.isReference) return;
    const startedAt = performance.now();
    const setActivity = (text: string): void => {
      this.#activity = text;
      this.#sendStatus();
    };
    const control: BuildControl = {
      signal: this.#stopping.signal,
      onWarning: this.#progress.onWarning,
      onProgress: (progress) => {
        this.#progress.onProgress(progress);
        setActivity(`${progress.step}…${progress.total ? ` ${progress.done}/${progress.total}` : ""}`);
      },
    };
    try {
      setActivity("Building…");
      // The engine's process would build the addon too, but out of the page's sight.
      this.#addon ??= await buildTool("trimpot_addon", control);
      this.#engine.warmUp();
      const outDir = join(this.dir, ".trimpot", "dev");
      const { clap, config } = await buildProject(this.dir, {
        formats: ["clap"],
        outDir,
        servedElsewhere: true,
        ...control,
      });
      if (!(await this.#engine.start(clap, config))) return;
    } finally {
      this.#progress.clear();
      this.#activity = "";
    }
    if (this.#shown === project) this.#engine.send({ type: "attach" });
    else this.#show(project);
    this.#reloadEditor();
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
    console.log(`${style.green("Running")} ${project.config.name} ${style.dim(`(${seconds} s)`)}`);
  }
}
