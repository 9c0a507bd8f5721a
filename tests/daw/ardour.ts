// Drives Ardour 7, which hosts the VST3. It is a GTK 2 program, and an X error on a plugin's connection
// kills it. A changed value reaches the plugin only in a `process` call.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../support/folders.js";
import { type Daw, editFile, type InstalledPlugin, type Settings, sampleRate, xml } from "./daw.js";
import type { Desktop } from "./desktop.js";
import { readEditor } from "./editor-window.js";

const libraryFolder = "/usr/lib/ardour7";
const superclocksPerSecond = 282_240_000;

const sessionFile = (desktop: Desktop): string => join(desktop.work, "s", "s.ardour");

async function runLua(desktop: Desktop, step: "create" | "check", settings: Settings): Promise<void> {
  const verdictFile = join(desktop.work, "verdict");
  rmSync(verdictFile, { force: true });
  const script = join(import.meta.dirname, "ardour-session.lua");
  const values = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
  const exited = await desktop.attempt("ardour7-lua", [script, desktop.work, step, sampleRate, ...values]);
  const verdict = existsSync(verdictFile) ? readFileSync(verdictFile, "utf8") : "Ardour crashed or hung";
  if (verdict !== "ok") throw desktop.failure(`${verdict} (step "${step}").`);
  if (exited === undefined) throw desktop.failure(`Ardour crashed or hung on exit (step "${step}").`);
}

/** Saves a session with the plugin on the stereo track "Test". */
async function createSession(desktop: Desktop, plugin: InstalledPlugin, settings: Settings): Promise<void> {
  // A scan counts only if it is from a later second than the binary.
  await desktop.run("find", [plugin.vst3, "-exec", "touch", "-d", "1 minute ago", "{}", "+"]);
  // Ardour only reads the scanner's cache, and the scanner exits with 0 even when it fails.
  await desktop.run(join(libraryFolder, "ardour-vst3-scanner"), [plugin.vst3], {
    LD_LIBRARY_PATH: libraryFolder,
  });
  const cache = join(desktop.home, ".cache", "ardour7", "vst");
  if (!readdirSync(cache).some((file) => readFileSync(join(cache, file), "utf8").includes("<VST3Info"))) {
    throw desktop.failure(`Ardour's scanner rejected ${plugin.vst3}.`);
  }
  await runLua(desktop, "create", settings);
}

/** Ardour saves its own copy of each parameter. Without it, only the plugin's state brings the values back. */
function forgetValues(desktop: Desktop): void {
  editFile(sessionFile(desktop), [
    [
      /^.*(<Port id=.* value=|<Controllable .* parameter=).*$/gm,
      (line) => (line.includes("<Port") ? "" : line.replace(/ value="[^"]*"/, "")),
    ],
  ]);
}

/** No first-run wizard, memory-lock warning or audio dialog; closing a window destroys its editor. */
function writePreferences(desktop: Desktop): void {
  writeFiles(join(desktop.home, ".config", "ardour7"), {
    ".a7": "",
    "instant.xml": "<instant><no-memory-warning/></instant>",
    ui_config: '<Ardour><UI><Option name="plugin-gui-behavior" value="PluginGUIDestroyAny"/></UI></Ardour>',
    config: `<Ardour>
      <Config>
        <Option name="try-autostart-engine" value="1"/>
        <Option name="hide-dummy-backend" value="0"/>
        <Option name="discover-plugins-on-start" value="0"/>
      </Config>
      <Extra><AudioMIDISetup><EngineStates>
        <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device="" output-device=""
          sample-rate="${sampleRate}" buffer-size="1024" input-latency="0" output-latency="0" active="1"
          use-buffered-io="0" midi-option="No MIDI I/O" lru="${Math.floor(Date.now() / 1000)}"/>
      </EngineStates></AudioMIDISetup></Extra>
    </Ardour>`,
  });
}

export const ardour: Daw = {
  name: "Ardour",

  async render(desktop, plugin, settings, input) {
    await createSession(desktop, plugin, settings);

    // Headless Lua cannot import audio, so the file, a region without fades and the range go into the XML.
    const length = `a${(input.frames * superclocksPerSecond) / sampleRate}`;
    const path = xml(input.path);
    const source = (channel: number): string =>
      `<Source type="audio" id="90000${channel + 1}" channel="${channel}" name="${path}" origin="${path}" flags=""/>`;
    const region = `<Region id="900003" name="in" type="audio" start="a0" length="${length}@a0" channels="2"
      source-0="900001" source-1="900002" master-source-0="900001" master-source-1="900002"
      fade-in-active="0" fade-out-active="0"/>`;
    const range = `<Location id="900004" name="session" start="a0" end="${length}" flags="IsSessionRange" locked="0"/>`;
    editFile(sessionFile(desktop), [
      [/<Sources\/>/, () => `<Sources>${source(0)}${source(1)}</Sources>`],
      [/<Playlist .*\/>/, (tag) => `${tag.slice(0, -2)}>${region}</Playlist>`],
      [/<Locations\/>/, () => `<Locations>${range}</Locations>`],
      [/id-counter="\d+"/, () => 'id-counter="900010"'],
    ]);
    forgetValues(desktop);
    await runLua(desktop, "check", settings);

    const output = join(desktop.work, "out.wav");
    const args = ["-b", "float", "-s", sampleRate, "-o", output, join(desktop.work, "s"), "s"];
    // On a busy machine Ardour 7.3's exporter corrupts its heap in about one run of six, with no plugin in
    // the session too. A plugin that crashes it every time still fails.
    for (let attempt = 0; attempt < 6; attempt++) {
      rmSync(output, { force: true });
      if ((await desktop.attempt("ardour7-export", args)) !== undefined) return output;
    }
    throw desktop.failure("Ardour's export failed or hung, six times over.");
  },

  async openEditor(desktop, plugin, settings, check) {
    await createSession(desktop, plugin, settings);
    forgetValues(desktop);

    const session = readFileSync(sessionFile(desktop), "utf8");
    const route = /<Route .* id="(\d+)" name="Test"/.exec(session)?.[1];
    const processor = /<Processor id="(\d+)".* type="vst3"/.exec(session)?.[1];
    const window = `<Window name="P-${route}-${processor}" visible="1" custom-ui="1"/>`;
    editFile(sessionFile(desktop), [[/<\/Session>/, (end) => `<Extra><UI>${window}</UI></Extra>${end}`]]);
    writePreferences(desktop);

    await desktop.startDisplay();
    desktop.start("ardour", ["--no-announcements", "--no-splash", sessionFile(desktop)]);
    const text = await readEditor(desktop, "[VST3]", check);

    const mainWindow = await desktop.waitForWindow("s - Ardour");
    const savedAt = (): number => statSync(sessionFile(desktop)).mtimeMs;
    const before = savedAt();
    await desktop.repeatUntil(
      "Ardour to save with the editor closed",
      () => desktop.input(`windowactivate --sync ${mainWindow} key ctrl+s`),
      () => savedAt() !== before,
    );
    return text;
  },
};
