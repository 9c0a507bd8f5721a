// Drives Qtractor 0.9, which hosts the CLAP. It restores values from `clap.state` alone, passes only the
// main audio ports, and never calls `on_main_thread`.
import type { ChildProcess } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../support/folders.js";
import { type Daw, editFile, type InstalledPlugin, type Settings, sampleRate, xml } from "./daw.js";
import type { Desktop } from "./desktop.js";
import { readEditor } from "./editor-window.js";

const read = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** A session with the plugin on the stereo track "Test". */
class Session {
  readonly #file: string;
  readonly #dummySequencer: string;
  #qtractor?: ChildProcess;
  mainWindow = 0;

  constructor(
    readonly desktop: Desktop,
    readonly plugin: InstalledPlugin,
  ) {
    this.#file = join(desktop.work, "s.qtr");
    this.#dummySequencer = join(desktop.work, "seq.so");
  }

  get editorTitle(): string {
    return `${this.plugin.name} - Test`;
  }

  /** Writes the session, and starts a display and a JACK server for it. */
  async create(clip = ""): Promise<void> {
    const { desktop, plugin } = this;
    const scan = await desktop.run("sh", [
      "-c",
      'echo "CLAP:$0" | /usr/lib/*/qtractor/qtractor_plugin_scan',
      plugin.clap,
    ]);
    if (!scan.includes(`CLAP|${plugin.name}|`))
      throw desktop.failure(`Qtractor's scanner rejected ${plugin.clap}.`);

    // Unless the track is monitored, `process` is not called while the transport is stopped.
    writeFileSync(
      this.#file,
      `<!DOCTYPE qtractorSession>
      <session name="s">
        <properties><directory>${xml(desktop.work)}</directory><sample-rate>${sampleRate}</sample-rate></properties>
        <devices><audio-engine>
          <audio-bus name="Master" mode="duplex"><channels>2</channels></audio-bus>
        </audio-engine></devices>
        <tracks><track name="Test" type="audio">
          <properties><input-bus>Master</input-bus><output-bus>Master</output-bus></properties>
          <state><monitor>1</monitor></state>
          <clips>${clip}</clips>
          <plugins><plugin type="CLAP">
            <filename>${xml(plugin.clap)}</filename><index>0</index><activated>1</activated>
          </plugin></plugins>
        </track></tracks>
      </session>`,
    );
    // Without an ALSA sequencer, Qtractor does not start its audio engine either.
    await desktop.run("cc", [
      "-shared",
      "-fPIC",
      "-o",
      this.#dummySequencer,
      join(import.meta.dirname, "dummy-seq.c"),
    ]);
    await desktop.startDisplay();

    // Qtractor allows one instance for each user name, and JACK only a few server names on a machine.
    const name = `daw${desktop.env.DISPLAY?.slice(1)}`;
    Object.assign(desktop.env, { USER: name, JACK_DEFAULT_SERVER: name });
    desktop.start("jackd", `-n ${name} --no-realtime -d dummy -r ${sampleRate} -p 1024`.split(" "));
    await desktop.waitFor("JACK to start", () => desktop.attempt("jack_lsp", []));
  }

  /** Starts Qtractor with fresh settings, so that its layout is always the same. F5 exports float WAV. */
  async open(exportFrames = 0): Promise<void> {
    const { desktop } = this;
    writeFiles(join(desktop.home, ".config", "rncbc.org"), {
      "Qtractor.conf": String.raw`[Options]
Display\StdoutCapture=false
Display\DisplayFormat=0
Logging\MessagesLog=true
Logging\MessagesLogPath=${desktop.work}/messages
Midi\DriftCorrect=false
Audio\ExportExt=wav
Audio\ExportFormat=3
[Default]
PresetDir=${desktop.work}
ExportRangeType=4
ExportRangeEnd=${exportFrames}
[Shortcuts]
qtractorMainForm\trackExportAudioAction=F5
`,
    });
    this.#qtractor = desktop.start("qtractor", [this.#file], {
      LD_PRELOAD: this.#dummySequencer,
      QT_QPA_PLATFORM: "xcb",
    });
    this.mainWindow = await desktop.waitForWindow(this.#file);
    await desktop.waitFor("Qtractor's audio engine", async () =>
      (await desktop.attempt("jack_lsp", []))?.includes("Master/out_1"),
    );
    await desktop.waitFor("Qtractor to load the plugin", async () =>
      (await this.save()).includes('<plugin type="CLAP"'),
    );
  }

  async save(): Promise<string> {
    rmSync(this.#file);
    this.#qtractor?.kill("SIGUSR1");
    await this.desktop.waitFor("Qtractor to save", () => read(this.#file).includes("</session>"));
    return read(this.#file);
  }

  /** Saves first, or Qtractor asks whether to. */
  async close(): Promise<void> {
    await this.save();
    if (!this.#qtractor || !(await this.desktop.stop(this.#qtractor))) {
      throw this.desktop.failure("Qtractor crashed or hung on closing.");
    }
  }

  /** Opens the plugin's editor, or with Shift held Qtractor's own form for it. */
  async doubleClickPlugin(): Promise<void> {
    const { desktop } = this;
    await desktop.repeatUntil(
      "the plugin's window",
      () => desktop.input(`mousemove --window ${this.mainWindow} 185 182 click --repeat 2 --delay 60 1`),
      () => desktop.findWindow(this.editorTitle),
    );
  }

  /**
   * Qtractor drops values that are given in a session file, so they are loaded as a preset. A preset's type
   * id differs in every process, so Qtractor writes one first.
   */
  async set(settings: Settings): Promise<void> {
    if (Object.keys(settings).length === 0) return;
    const { desktop } = this;
    const preset = join(desktop.work, `${this.plugin.name.replace(/[\s|.-]+/g, "_")}-args.qtx`);
    // A file that exists is overwritten without a dialog.
    writeFileSync(preset, "");
    await desktop.input("keydown shift");
    await this.doubleClickPlugin();
    await desktop.input("keyup shift");
    const form = await desktop.waitForFocus(this.editorTitle);
    await desktop.input("key ctrl+a a r g s Tab Tab space");
    await desktop.waitFor("the preset file", () => read(preset).includes("</preset>"));

    // Given an index that it does not know, Qtractor goes by the name.
    const params = Object.entries(settings).map(
      ([name, value], i) => `<param index="${1e6 + i}" name="${xml(name)}">${value}</param>`,
    );
    editFile(preset, [[/(?<=<preset [^>]*>).*(?=<\/preset>)/s, () => `<params>${params.join("")}</params>`]]);
    // Stepping to "(default)" and back loads the file.
    await desktop.repeatUntil(
      `${JSON.stringify(settings)} after loading the preset`,
      () => desktop.input(`mousemove --window ${form} 120 16 click 1 key Down Up`),
      () => this.hasValues(settings),
    );
    await desktop.input("key Escape");
    await desktop.waitFor("the form to close", async () => !(await desktop.findWindow(this.editorTitle)));
  }

  /** Saves, and says whether the plugin reported these values. */
  async hasValues(settings: Settings): Promise<boolean> {
    const saved = [...(await this.save()).matchAll(/<param [^>]*name="([^"]*)"[^>]*>([^<]*)</g)];
    return Object.entries(settings).every(([name, value]) =>
      saved.some(
        (param) => param[1] === name && Math.abs(Number(param[2]) - value) <= 1e-4 * (1 + Math.abs(value)),
      ),
    );
  }
}

export const qtractor: Daw = {
  name: "Qtractor",

  async render(desktop, plugin, settings, input) {
    // Qtractor fades out a clip's last block, so the clip is padded and only its start is exported.
    const padding = 4096;
    const padded = join(desktop.work, "padded.wav");
    await desktop.run("sox", ["-V1", input.path, padded, "pad", 0, `${padding}s`]);
    const session = new Session(desktop, plugin);
    await session.create(`<clip name="in">
      <properties><start>0</start><offset>0</offset><length>${input.frames + padding}</length></properties>
      <audio-clip><filename>${xml(padded)}</filename></audio-clip>
    </clip>`);
    await session.open();
    await session.set(settings);
    await session.close();

    await session.open(input.frames);
    await desktop.waitFor(`${JSON.stringify(settings)} after reopening`, () => session.hasValues(settings));
    await desktop.input(`windowactivate --sync ${session.mainWindow} key F5`);
    await desktop.waitForFocus("Export Audio");
    // From the End field, tab to the Master bus and select it.
    await desktop.input("key alt+d Tab space Return");
    await desktop.waitFor("the export", () => /export.*complete/.test(read(join(desktop.work, "messages"))));
    await session.close();
    return join(desktop.work, "s-export-1.wav");
  },

  async openEditor(desktop, plugin, settings, check) {
    const session = new Session(desktop, plugin);
    await session.create();
    await session.open();
    await session.set(settings);
    await session.doubleClickPlugin();
    const text = await readEditor(desktop, session.editorTitle, check);
    await session.close();
    return text;
  },
};
