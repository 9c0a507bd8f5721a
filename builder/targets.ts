import { homedir } from "node:os";
import { join } from "node:path";

/** All that the build knows about one operating system that plugins are built for. */
export interface Target {
  /** The compilers, unless the environment names others. */
  compilers(): { c: string; cxx: string };
  /** The Debian packages that hold them. */
  readonly compilerPackages: readonly string[];
  /** Further CMake variables, for Trimpot's libraries and the plugin alike. */
  readonly cmakeVariables: Readonly<Record<string, string>>;
  /** Where the plugins go, under the project's folder. */
  readonly distFolder: string;
  /** What a plugin's name cannot keep when it becomes a file name. */
  readonly notInFileNames: RegExp;
  /** What a name without such characters comes to, when a host opens it as a folder. */
  folderName(name: string): string;
  /** The binary's path under a VST3 bundle's `Contents/`, given CMake's name for the processor. */
  vst3Binary(name: string, processor: string): string;
  /** Where hosts look for this user's plugins, and for the presets that come with them. */
  installFolders(): { clap: string; vst3: string; vst3Presets: string };
  /** What the people who get an archive need to know. */
  installNotes(hasEditor: boolean): string[];
  /** What they need to know about its folder `VST3 Presets`. */
  readonly presetNotes: readonly string[];
}

const onWindows = process.platform === "win32";
const crossToWindows: Target["cmakeVariables"] = {
  CMAKE_SYSTEM_NAME: "Windows",
  CMAKE_SYSTEM_PROCESSOR: "x86_64",
};

/** The place just after the name of a device, such as "Aux". */
const afterWindowsDevice = /(?<=^(?:con|prn|aux|nul|com\d|lpt\d))(?= *(?:\.|$))/iu;

export const targets = {
  linux: {
    compilers: () => ({ c: process.env.CC || "cc", cxx: process.env.CXX || "c++" }),
    compilerPackages: ["g++"],
    cmakeVariables: {},
    distFolder: "dist",
    notInFileNames: /[/\p{Cc}]|^\./gu,
    folderName: (name) => name,
    vst3Binary: (name, processor) => `${processor}-linux/${name}.so`,
    installFolders: () => ({
      clap: join(homedir(), ".clap"),
      vst3: join(homedir(), ".vst3"),
      vst3Presets: join(homedir(), ".vst3", "presets"),
    }),
    installNotes: (hasEditor) => [
      "Copy the .clap file to ~/.clap/ and the .vst3 folder to ~/.vst3/, then rescan in your DAW.",
      ...(hasEditor ? ["The editor needs WebKitGTK 4.1 (on Debian and Ubuntu: libwebkit2gtk-4.1-0)."] : []),
    ],
    presetNotes: [
      'To see the presets in a VST3 host, copy the folder inside "VST3 Presets" to /usr/local/share/vst3/presets/.',
      "When you update, delete this plugin's folder there first.",
      "~/.vst3/presets/ works too, but your own presets are there: add to it, and replace nothing of yours.",
    ],
  },
  windows: {
    // In a cross build, CC and CXX name the compilers of the machine that builds.
    compilers: () =>
      onWindows
        ? { c: process.env.CC || "gcc", cxx: process.env.CXX || "g++" }
        : { c: "x86_64-w64-mingw32-gcc-posix", cxx: "x86_64-w64-mingw32-g++-posix" },
    compilerPackages: ["g++-mingw-w64-x86-64-posix"],
    cmakeVariables: onWindows ? {} : crossToWindows,
    distFolder: join("dist", "windows"),
    notInFileNames: new RegExp(String.raw`[<>:"/\\|?*\p{Cc}]|^\.|${afterWindowsDevice.source}`, "giu"),
    // Windows drops the dot of "Acme Inc.", but Node would keep it.
    folderName: (name) => name.replace(/[. ]+$/, "").replace(afterWindowsDevice, "_") || "_",
    vst3Binary: (name, processor) =>
      `${/^a(arch|rm)64$/i.test(processor) ? "arm64" : "x86_64"}-win/${name}.vst3`,
    installFolders() {
      const common = join(
        process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"),
        "Programs",
        "Common",
      );
      const roaming = process.env.APPDATA || join(homedir(), "AppData", "Roaming");
      return {
        clap: join(common, "CLAP"),
        vst3: join(common, "VST3"),
        vst3Presets: join(roaming, "VST3 Presets"),
      };
    },
    installNotes: (hasEditor) => [
      "Copy the .clap file to C:\\Program Files\\Common Files\\CLAP\\ and the .vst3 folder to",
      "C:\\Program Files\\Common Files\\VST3\\, then rescan in your DAW.",
      ...(hasEditor
        ? ["The editor needs the Microsoft Edge WebView2 Runtime, which is part of Windows 11."]
        : []),
    ],
    presetNotes: [
      'To see the presets in a VST3 host, copy the folder "VST3 Presets" to C:\\ProgramData\\.',
      "When you update, delete this plugin's folder there first. Your own presets are elsewhere.",
    ],
  },
} as const satisfies Record<string, Target>;

export type TargetName = keyof typeof targets;

export const defaultTarget: TargetName = onWindows ? "windows" : "linux";
